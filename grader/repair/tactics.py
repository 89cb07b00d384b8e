"""Where to look in a failing scheme, and for what kind of edit first."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

from grader.notation.scheme import Scheme
from grader.repair.edits import whole_rules, within_rules
from grader.repair.edits.added_parts import added_parts
from grader.repair.edits.declarations import other_patterns, other_precedences
from grader.repair.edits.flaws import mended_flaws
from grader.repair.edits.grammars import GrammarEditor
from grader.repair.edits.model import Edit
from grader.repair.edits.names import misspellings
from grader.repair.edits.productions import new_productions
from grader.repair.edits.repeats import repeated_edits
from grader.repair.edits.site import Site
from grader.repair.edits.stock import Stock
from grader.repair.tryouts.tryout import Tryout


@dataclass(frozen=True)
class Tactic:
    """Edits of one kind, in one production or in the grammar."""

    delay: float  # the smaller, the sooner it is tried
    edits: Callable[[], Iterable[Edit]]
    witnesses: list[int]  # failing cases; an edit that helps none of them is given up
    cases: list[int]  # all that the edits bear on
    may_finish: bool = True  # whether every failing case is among those
    is_sure: bool = False  # whether one of its edits is needed, whatever else is


# Small edits come first: they are the likeliest, and of two repairs the smaller is wanted.
OF_RULES: tuple[tuple[float, Callable[[Site], Iterable[Edit]]], ...] = (
    (-0.6, misspellings),
    (-0.3, partial(whole_rules.missing_rules, values=whole_rules.likely_values)),
    (-0.1, within_rules.dropped_parts),
    (0.0, within_rules.small_edits),
    (0.4, whole_rules.moved_rules),
    (1.2, added_parts),
    (1.3, partial(whole_rules.missing_rules, values=whole_rules.longer_values)),
    (1.5, whole_rules.missing_effects),
    (1.7, partial(whole_rules.rewritten_rules, values=whole_rules.likely_values)),
    (1.9, whole_rules.rewritten_effects),
    (4.5, partial(whole_rules.rewritten_rules, values=whole_rules.longer_values)),
)
REPEATED = 2.4
UNLESS_IT_FINISHES = 1.0


def tactics_for(tryout: Tryout, sites: list[Site], stock: Stock, lines: list[str]) -> Iterator[Tactic]:
    cases, failing, misparsed = tryout.sample.cases, tryout.failing, tryout.misparsed
    yield from _of_the_grammar(tryout, stock, lines)
    if any(map(tryout.sample.is_sentence, misparsed)):
        return
    # Only a rule that rejects can stand in for the grammar.
    extra = 2.0 if misparsed else 0.0
    is_flawed = any(site.flaws for site in sites if tryout.using(site.index))
    every = list(range(len(cases)))
    for site in sites:
        users = tryout.using(site.index)
        own = [number for number in users if number in failing]
        if failing and not own:
            continue
        may_finish, witnesses = len(own) == len(failing), _witnesses(tryout, own)
        delay = extra + 1 - tryout.suspicion(site.index) + UNLESS_IT_FINISHES * (not may_finish)
        if site.flaws:
            yield Tactic(extra - 0.7 + delay / 10, partial(mended_flaws, site), witnesses[:1], users, may_finish, True)
        delay += 0.0 if not is_flawed else -0.3 if site.flaws else 0.7
        if failing:
            yield Tactic(delay + REPEATED, partial(repeated_edits, site), witnesses[:1], every)
        # A requirement that alone fails gives no sign of getting nearer, so only small edits are worth trying.
        for more, edits in (each for each in OF_RULES if failing or each[0] < 1):
            yield Tactic(delay + more, partial(edits, site), witnesses[: 2 if more < 1 else 1], users, may_finish)
    yield Tactic(extra + 1, partial(within_rules.edits_of_functions, tryout.scheme, stock), failing[:1], every)


def _of_the_grammar(tryout: Tryout, stock: Stock, lines: list[str]) -> Iterator[Tactic]:
    sample, misparsed = tryout.sample, tryout.misparsed
    editor = GrammarEditor(tryout.scheme, stock)
    rejected = [number for number in misparsed if sample.is_sentence(number)]
    let_through = [number for number in misparsed if number not in rejected]
    witnesses = list(dict.fromkeys([*rejected[:2], *let_through[:1]])) or tryout.failing[:1]

    def tactic(delay: float, edits: Callable[[], Iterable[Edit]]) -> Tactic:
        return Tactic(delay, edits, witnesses, list(range(len(sample.cases))))

    def parses_better(scheme: Scheme) -> bool:
        parses = sample.parses(scheme.grammar)
        right = [
            number
            for number in range(len(sample.cases))
            if tryout.parses[number].tree is None and number not in rejected
        ]
        return any(parses[number].tree for number in rejected[:2]) and not any(parses[number].tree for number in right)

    if not misparsed:
        yield tactic(2.2, editor.with_other_symbols)
        yield tactic(1.0, partial(other_precedences, tryout.scheme, lines))
        yield tactic(4.0, lambda: chain(editor.with_new_terminals(), editor.with_new_nonterminals()))
        return
    yield tactic(-0.6, partial(other_patterns, tryout.scheme, stock.reference, lines))
    yield tactic(-0.5, editor.with_other_symbols)
    yield tactic(-0.3, editor.with_new_terminals)
    yield tactic(0.2, editor.with_new_nonterminals)
    if rejected:
        yield tactic(0.0, partial(new_productions, editor, stock, sample.examiner.exercise.settings, parses_better))


def _witnesses(tryout: Tryout, failing: list[int]) -> list[int]:
    """The smallest, and the smallest that lacks one of its productions, in case a second slip lies in that."""
    ordered = sorted(failing, key=lambda number: (len(tryout.parses[number].productions), tryout.parses[number].size))
    if not ordered:
        return []
    first = tryout.parses[ordered[0]].productions
    others = [number for number in ordered if not first <= tryout.parses[number].productions]
    return [ordered[0], *(others or ordered[1:])[:1]]
