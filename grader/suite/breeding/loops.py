"""Puts a counter's update under a test of that counter. Chance alone hardly ever makes a loop that runs and ends."""

from collections import Counter
from random import Random

from grader.suite.breeding.changes import Change, Trials
from grader.suite.breeding.edits import Edits, NewPart
from grader.suite.breeding.program import BredProgram

UPDATES_TRIED, TESTS_TRIED = 5, 10
MOST_FAILURES, MOST_LOOPS = 60, 4  # for one kind of block, which may be no loop at all


class CountingLoops:
    def __init__(self, edits: Edits, trials: Trials, random: Random) -> None:
        self._edits, self._trials, self._random = edits, trials, random
        self._failures: Counter[int] = Counter()
        self._loops: Counter[int] = Counter()

    @property
    def eagerness(self) -> float:
        """The share of edits to spend on it."""
        return 0.04 if self._loops else 0.12

    def with_a_loop(self, parent: BredProgram) -> BredProgram | None:
        node, name = self._random.choice(parent.assignments)
        anatomy, statement = parent.anatomy, parent.derivation.steps[node]
        blocks = [
            each
            for each in anatomy.blocks
            if anatomy.shapes.head(each) == statement.symbol and self._is_worth_trying(each)
            if self._edits.short_part(each, name, 1)
        ]
        update = self._with_an_update(parent, statement.production, name) if blocks else None
        if update is None:
            return None
        host = update.program(is_live=True)
        index = next(at for at in update.new if host.derivation.steps[at].production == statement.production)
        for block in self._random.choices(blocks, k=TESTS_TRIED):
            part, body = self._edits.short_part(block, name, 1) or (None, None)
            if part and body:
                change = self._trials.changed(
                    host, NewPart(index, part.replaced(body, host.derivation.subtree(index)).steps, body)
                )
                # Run once, it would leave the answer as it is.
                if (
                    change
                    and change.found.expected is not None
                    and change.moves_the_answer
                    and self._trials.is_live(change)
                ):
                    self._loops[block] += 1
                    return change.program(is_live=True)
                self._failures[block] += 1
        return None

    def _is_worth_trying(self, block: int) -> bool:
        return self._loops[block] < MOST_LOOPS and self._failures[block] < MOST_FAILURES * (1 + self._loops[block])

    def _with_an_update(self, parent: BredProgram, assignment: int, name: str) -> Change | None:
        for _ in range(UPDATES_TRIED):
            if part := self._edits.short_part(assignment, name, 2):
                edit = self._edits.along(parent.derivation, ((assignment, 0),), part[0].steps)
                change = self._trials.changed(parent, edit)
                if change and change.found.expected is not None and change.moves_the_answer and change.growth >= 0:
                    return change
        return None
