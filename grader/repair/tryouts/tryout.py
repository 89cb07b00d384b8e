"""A scheme on the sample: which cases it fails, where to look, and what an edit would change."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from math import sqrt

from grader.analysis.names import uses_stack
from grader.diagnostics import Unusable
from grader.notation.scheme import Scheme, Symbol
from grader.repair.edits.model import Edit
from grader.repair.examiner import Reply
from grader.repair.tryouts.quick_runs import Program, QuickRunner
from grader.repair.tryouts.sample import RIGHT, Parses, Sample

LARGEST_QUICK_TREE = 120
USUAL_RULE = 20  # parts
WORK_AN_EDIT, WORK_A_RUN, WORK_A_NODE, WORK_A_STEP, WORK_TO_COMPILE = 35, 8, 2, 2, 12


class Tryout:
    def __init__(self, scheme: Scheme, sample: Sample, parses: Parses | None = None) -> None:
        self.scheme, self.sample = scheme, sample
        self.parses = parses or sample.parses(scheme.grammar)
        self._marks: dict[int, float] = {}
        self._was_exact = sample.is_exact
        self._replies: dict[int, Reply] = {}
        self._latest: tuple[Edit, Tryout] | None = None

    def mark(self, number: int) -> float:
        if self._was_exact != self.sample.is_exact:
            self._marks, self._was_exact = {}, self.sample.is_exact
        if number not in self._marks:
            self._marks[number] = self._mark(number, {})
        return self._marks[number]

    @property
    def failing(self) -> list[int]:
        return [number for number in range(len(self.sample.cases)) if self.mark(number) < RIGHT]

    @property
    def misparsed(self) -> list[int]:
        """The failing cases that no rule can help, or that only a rule which rejects can."""
        return [each for each in self.failing if (self.parses[each].tree is not None) != self.sample.is_sentence(each)]

    @property
    def answers(self) -> tuple[str | None, ...]:
        """So far."""
        return tuple(self._replies[number].answer for number in sorted(self._replies))

    @property
    def passes(self) -> bool:
        return all(self.mark(number) == RIGHT for number in range(len(self.sample.cases)))

    def passes_after(self, edit: Edit, cases: Sequence[int]) -> bool:
        mark = self.marker(edit)
        return all(mark(number) == RIGHT for number in cases)

    def really_passes(self) -> bool:
        """The whole sample, on the real evaluator."""
        cases = enumerate(self.sample.cases)
        return all(self.sample.mark(number, self._exactly(case.input)) == RIGHT for number, case in cases)

    def using(self, production: int) -> list[int]:
        return [number for number in range(len(self.sample.cases)) if production in self.parses[number].productions]

    def suspicion(self, production: int) -> float:
        """Ochiai's coefficient: 1 if just the cases that use the production fail."""
        users, failing = self.using(production), self.failing
        return len(set(users) & set(failing)) / sqrt(len(users) * len(failing) or 1)

    def after(self, edit: Edit) -> "Tryout":
        scheme = edit.applied_to(self.scheme, self.sample.examiner.exercise.settings.reading_form)
        return Tryout(scheme, self.sample, self.parses if edit.items is not None else None)

    def marker(self, edit: Edit) -> Callable[[int], float]:
        """The marks that the scheme would get after the edit."""
        self.sample.budget.spend(WORK_AN_EDIT * self._bulk)
        index, items = edit.production, edit.items
        if index is None or items is None or not self._is_quick or (self._quick.on_demand and _has_inner_rule(items)):
            return self.after(edit).mark
        swapped = {index: self._quick.program(index, items)}

        def mark(number: int) -> float:
            parsed = self.parses[number]
            if index not in parsed.productions:
                return self.mark(number)
            return (
                self._mark(number, swapped)
                if parsed.size <= LARGEST_QUICK_TREE
                else self._after_latest(edit).mark(number)
            )

        return mark

    def _exactly(self, text: str) -> Reply:
        reply = self._exact(text)
        self.sample.budget.spend(WORK_A_RUN * 10 * self._bulk + WORK_A_STEP * reply.steps)
        return reply

    def _after_latest(self, edit: Edit) -> "Tryout":
        if self._latest is None or self._latest[0] is not edit:
            self._latest = edit, self.after(edit)
        return self._latest[1]

    @property
    def _is_quick(self) -> bool:
        return not self.sample.is_exact and not self._uses_stack

    @cached_property
    def _uses_stack(self) -> bool:
        self.sample.budget.spend(WORK_TO_COMPILE * self._size)
        return uses_stack(self.scheme)

    @cached_property
    def _size(self) -> int:
        return sum(len(alternative.flat) for alternative in self.scheme.alternatives) * self._bulk

    @cached_property
    def _bulk(self) -> int:
        """How many times the usual its largest rule costs to compile and to run."""
        sizes = (len(rule.inside) for alternative in self.scheme.alternatives for rule in alternative.statements)
        return max(max(sizes, default=0) // USUAL_RULE, 1)

    @cached_property
    def _quick(self) -> QuickRunner:
        return QuickRunner(self.scheme, self.sample.examiner.exercise)

    @cached_property
    def _exact(self) -> Callable[[str], Reply]:
        self.sample.budget.spend(3 * WORK_TO_COMPILE * self._size)
        try:
            return self.sample.examiner.runner(self.scheme)
        except Unusable:
            return lambda text: Reply(is_fault=True)

    def _mark(self, number: int, swapped: dict[int, Program]) -> float:
        parsed, text = self.parses[number], self.sample.cases[number].input
        if parsed.tree is None:
            return RIGHT if self.sample.cases[number].expected is None else 0.0
        if self._is_quick and parsed.size <= LARGEST_QUICK_TREE:
            reply = self._quick.run(parsed.tree, len(text), swapped)
        else:
            reply = self._exact(text)
        self.sample.budget.spend(WORK_A_RUN + WORK_A_NODE * parsed.size * self._bulk + WORK_A_STEP * reply.steps)
        if not swapped:
            self._replies[number] = reply
        return self.sample.mark(number, reply)


def _has_inner_rule(items: Sequence[object]) -> bool:
    """Which turns a definition into a scheme."""
    return any(isinstance(b, Symbol) and not isinstance(a, Symbol) for a, b in pairwise(items))
