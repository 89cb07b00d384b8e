"""Edits that mend what is wrong on its face. They are worth going on from even if no case gets better."""

from collections.abc import Iterator
from itertools import islice

from grader.notation.actions import Assign
from grader.repair.edits.analogy import fitting_values
from grader.repair.edits.model import Edit
from grader.repair.edits.names import misspellings
from grader.repair.edits.site import Site
from grader.repair.edits.within_rules import other_references

MOST_RULES = 8


def mended_flaws(site: Site) -> Iterator[Edit]:
    for edit in (*misspellings(site), *other_references(site)) if site.flaws else ():
        part = edit.parts[0]
        if site.is_unknown(part) and edit.items:
            yield edit
        elif any(part is target for target in site.misdirected) and isinstance(edit.new, Assign):
            yield from [edit] if set(edit.new.targets) & set(site.unset) else []
    for at, rule in site.rules.items() if not site.lacking else ():
        if isinstance(rule, Assign) and any(rule.targets[0] is target for target in site.misdirected):
            yield site.dropping(at)
    for target in site.lacking if not site.misdirected else ():
        at = site.place_for(target)
        yield from (
            site.adding(at, Assign((target,), value)) for value in islice(fitting_values(site, target), MOST_RULES)
        )
