"""Gives a bearing to a new part that has none: by changing its test, or by using a name that it declares or sets."""

from random import Random

from grader.suite.breeding.changes import Change, Trials
from grader.suite.breeding.edits import Edits
from grader.suite.breeding.program import BredProgram

FOLLOW_UPS = 8
LONGEST_TEST = 10  # characters


def woken(first: Change, edits: Edits, trials: Trials, random: Random) -> BredProgram | None:
    """A name may take two steps: a variable is declared, then set, and only then used."""
    asleep, names, index = first.program(is_live=False), first.names, first.edit.index
    tests = edits.small_parts(first.derivation, first.new, LONGEST_TEST) if first.has_a_block else []
    for _ in range(FOLLOW_UPS):
        is_untouched = asleep.derivation is first.derivation
        if tests and is_untouched and (not names or random.random() < 0.5):
            change = trials.answered(asleep, edits.anew(first.derivation, random.choice(tests)), names)
            if change and change.growth > 0 and first.growth + change.growth >= 0:
                return change.program(is_live=True)
        elif names:
            use = edits.to(asleep.derivation, random.choice(asleep.anatomy.uses))
            change = trials.answered(asleep, use, names)
            if change is None or not change.names & names or (moved := change.moved(index)) is None:
                continue
            if first.growth >= 0 and trials.is_live(change) and _needs(change, moved, first, trials):
                return change.program(is_live=True)
            if is_untouched and not change.moves_the_answer:
                asleep, index = change.program(is_live=False), moved
    return None


def _needs(change: Change, index: int, first: Change, trials: Trials) -> bool:
    """Whether the answer would be another without the part that was put in first, and that now stands there."""
    without = change.derivation.replaced(index, first.parent.derivation.subtree(first.edit.index))
    return trials.would_differ(change.found, without) is not False
