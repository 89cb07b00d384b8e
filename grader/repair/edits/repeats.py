"""One edit made in every rule of the same form, since a slip is often copied to the productions beside it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from grader.analysis.outline import rule_outline
from grader.notation.actions import Attribute, Lexeme, Located, Statement, rebuilt, walk
from grader.repair.edits.added_parts import added_parts
from grader.repair.edits.analogy import skeleton
from grader.repair.edits.model import Edit
from grader.repair.edits.site import Site
from grader.repair.edits.within_rules import dropped_parts, small_edits


def repeated_edits(site: Site) -> Iterator[Edit]:
    """Each group of rules is edited from the production that has its first."""
    groups: dict[object, list[tuple[int, Statement]]] = {}
    for index, alternative in enumerate(site.scheme.alternatives):
        shape = tuple(map(bool, skeleton(alternative, site.scheme)))
        for rule in alternative.statements:
            groups.setdefault((shape, rule_outline(rule)), []).append((index, rule))
    twins = {id(first): rest for (index, first), *rest in groups.values() if rest and index == site.index}
    for edit in chain(dropped_parts(site), small_edits(site), added_parts(site)) if twins else ():
        if edit.old and edit.new and (others := twins.get(id(edit.old))):
            alternatives = list(site.scheme.alternatives)
            for index, rule in ((site.index, edit.old), *others):
                new = _likewise(edit.old, edit.new, rule)
                alternatives[index] = alternatives[index].with_flat(
                    new if item is rule else item for item in alternatives[index].flat
                )
            if all(_positions_exist(each.inside, len(each.symbols)) for each in alternatives):
                scheme, parts = (
                    replace(site.scheme, alternatives=tuple(alternatives)),
                    (*edit.parts, *(r for _, r in others)),
                )
                yield replace(edit, items=None, scheme=scheme, parts=parts, times=len(parts))


def _likewise(old: Statement, new: Statement, twin: Statement) -> Statement:
    """What becomes of the twin, whose attributes stand where those of `old` do."""
    own: dict[Located, Located] = {a: b for a, b in zip(walk(old), walk(twin), strict=True) if isinstance(a, Attribute)}
    return replace(rebuilt(new, own.get), span=twin.span)


def _positions_exist(parts: tuple[Located, ...], symbols: int) -> bool:
    return all(part.position < symbols for part in parts if isinstance(part, Attribute | Lexeme))
