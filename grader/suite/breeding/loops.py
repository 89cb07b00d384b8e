"""Puts a counter's update under a test of that counter. Chance alone hardly ever makes a loop that runs and ends."""

from collections import Counter
from random import Random

from grader.suite.breeding.changes import Change, Trials
from grader.suite.breeding.edits import Edits, NewPart
from grader.suite.breeding.population import Population
from grader.suite.breeding.program import BredProgram

COMPARISONS, STEPS = {"<", ">", "<=", ">=", "!=", "<>", "#", "lt", "gt"}, {"+", "-", "*"}
LOOP_WORDS, ODDS_OF_A_LOOP = {"while", "for", "repeat", "until", "loop", "do"}, 10
UPDATES_TRIED, TESTS_TRIED = 5, 10
MOST_FAILURES, MOST_LOOPS = 60, 4  # for one kind of block, which may be no loop at all


class CountingLoops:
    def __init__(self, edits: Edits, trials: Trials, random: Random) -> None:
        self._edits, self._trials, self._random = edits, trials, random
        self._failures: Counter[int] = Counter()
        self._loops: Counter[int] = Counter()

    def now_and_then(self, population: Population) -> BredProgram | None:
        """More often until there is one."""
        if self._random.random() >= (0.04 if self._loops else 0.12):
            return None
        hosts = [program for program in population.fittest if program.assignments]
        return (
            self._with_a_loop(min(self._random.choices(hosts, k=2), key=lambda each: len(each.text))) if hosts else None
        )

    def _with_a_loop(self, parent: BredProgram) -> BredProgram | None:
        node, name = self._random.choice(parent.assignments)
        anatomy, statement = parent.anatomy, parent.derivation.steps[node]
        blocks = [
            each
            for each in anatomy.blocks
            if anatomy.shapes.head(each) == statement.symbol and self._is_worth_trying(each)
            if self._edits.short_part(each, name, 1, COMPARISONS)
        ]
        update = self._with_an_update(parent, statement.production, name) if blocks else None
        if update is None:
            return None
        host = update.program(is_live=True)
        index = next(at for at in update.new if host.derivation.steps[at].production == statement.production)
        odds = [
            ODDS_OF_A_LOOP if LOOP_WORDS & {word.lower() for word in anatomy.shapes.body(each)} else 1
            for each in blocks
        ]
        for block in self._random.choices(blocks, odds, k=TESTS_TRIED):
            part, body = self._edits.short_part(block, name, 1, COMPARISONS) or (None, None)
            if part and body:
                change = self._trials.answered(
                    host, NewPart(index, part.replaced(body, host.derivation.subtree(index)).steps, body)
                )
                # Run once, it would leave the answer as it is.
                if change and change.moves_the_answer and self._trials.is_live(change):
                    self._loops[block] += 1
                    return change.program(is_live=True)
                self._failures[block] += 1
        return None

    def _is_worth_trying(self, block: int) -> bool:
        return self._loops[block] < MOST_LOOPS and self._failures[block] < MOST_FAILURES * (1 + self._loops[block])

    def _with_an_update(self, parent: BredProgram, assignment: int, name: str) -> Change | None:
        for _ in range(UPDATES_TRIED):
            if part := self._edits.short_part(assignment, name, 2, STEPS):
                edit = self._edits.to(parent.derivation, assignment, part[0].steps)
                change = self._trials.answered(parent, edit)
                if change and change.moves_the_answer and change.growth >= 0:
                    return change
        return None
