"""The short cases that edits are tried on, and how near to right a reply is."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from grader.diagnostics import Unusable
from grader.grammar.budget import SearchBudget
from grader.grammar.model import Grammar
from grader.grammar.parser import Parser, Rejected
from grader.grammar.tree import Node, preorder
from grader.repair.examiner import Examiner, Reply
from grader.suite.model import Case

VALID, INVALID, FAILED = 32, 24, 3  # how many of each are taken, the shortest first
LEAST_VALID, LONGEST = 12, 40  # longer inputs are taken only to have that many
PARSER_STEPS = 2000
RIGHT = 1.0
_NUMBER = re.compile(r"[-\d./]+")
_UNTELLING = re.compile(r"\s|(?<=[a-zA-Z])\d+")  # blanks, and the numbers of temporaries and labels

# Work is counted in units of about a microsecond.
WORK_A_PRODUCTION, WORK_A_CHARACTER, WORK_A_COMPARISON = 45, 6, 15
WORK_A_CHECKER = 1000  # a run in the sandbox takes longer still, but fewer would find no repair


class Parsed(NamedTuple):
    tree: Node | None
    productions: frozenset[int] = frozenset()
    size: int = 0


class Parses:
    """The sample's trees under one grammar, each made when it is first asked for."""

    def __init__(self, grammar: Grammar, sample: "Sample") -> None:
        self.grammar, self._sample = grammar, sample
        self._found: dict[int, Parsed] = {}
        sample.budget.spend(WORK_A_PRODUCTION * len(grammar.productions))
        try:
            self._parser: Parser | None = Parser(grammar)
        except Unusable:
            self._parser = None

    def __getitem__(self, number: int) -> Parsed:
        if number not in self._found:
            self._found[number] = self._parse(self._sample.cases[number].input)
        return self._found[number]

    def _parse(self, text: str) -> Parsed:
        self._sample.budget.spend(WORK_A_CHARACTER * (len(text) + 10))
        try:
            parse = self._parser.parse(text, PARSER_STEPS) if self._parser else None
        except Rejected:
            parse = None
        if parse is None:
            return Parsed(None)
        used = [node.production for node in preorder(parse.tree) if isinstance(node, Node)]
        return Parsed(parse.tree, frozenset(used), len(used))


class Sample:
    def __init__(self, examiner: Examiner, failed: Sequence[Case], budget: SearchBudget) -> None:
        self.examiner, self.budget = examiner, budget
        shown = sorted(examiner.shown, key=lambda case: len(case.input))
        valid = [case for case in shown if case.expected is not None]
        short = [case for at, case in enumerate(valid[:VALID]) if at < LEAST_VALID or len(case.input) <= LONGEST]
        taken = [*short, *[case for case in shown if case.expected is None][:INVALID]]
        taken += sorted(failed, key=lambda case: len(case.input))[:FAILED]
        self.cases = sorted({case.input: case for case in taken}.values(), key=lambda case: len(case.input))
        self.is_exact = False  # whether quick runs have missed a failure, so that only the real evaluator will do
        self._marks: dict[tuple[int, str | None], float] = {}
        self._latest: Parses | None = None

    def parses(self, grammar: Grammar) -> Parses:
        """Edits with one grammar come in a row."""
        if self._latest is None or self._latest.grammar != grammar:
            self._latest = Parses(grammar, self)
        return self._latest

    def is_sentence(self, number: int) -> bool:
        """Of the reference's grammar, though a rule may reject it."""
        return self.cases[number].expected is not None or self._of_the_reference[number].tree is not None

    @cached_property
    def _of_the_reference(self) -> Parses:
        return Parses(self.examiner.exercise.reference.grammar, self)

    def mark(self, number: int, reply: Reply) -> float:
        """From 0 to RIGHT. A run that gets further, or an answer that is more like the right one, is nearer."""
        if reply.is_fault:
            return 0.3 - 0.2 / (1 + reply.steps / 10)
        if (mark := self._marks.get((number, reply.answer))) is None:
            case = self.cases[number]
            self.budget.spend(WORK_A_COMPARISON + self._work_of_comparing(reply.answer or ""))
            is_right = self.examiner.is_right(case, reply.answer)
            mark = self._marks[number, reply.answer] = RIGHT if is_right else _nearness(case.expected, reply.answer)
        return mark

    def _work_of_comparing(self, answer: str) -> int:
        if self.examiner.exercise.checker:
            return WORK_A_CHECKER
        return len(answer) * (4 if self.examiner.exercise.settings.compare == "execution" else 1)


def _nearness(expected: str | None, actual: str | None) -> float:
    if expected is None or actual is None:
        return 0.35
    one, other = _UNTELLING.sub("", expected), _UNTELLING.sub("", actual)
    if _NUMBER.fullmatch(one):
        return 0.5 if _NUMBER.fullmatch(other) else 0.4
    shared = _alike_at_first(one, other) + _alike_at_first(one[::-1], other[::-1])
    return 0.4 + 0.4 * min(shared, len(one), len(other)) / max(len(one), len(other), 1)


def _alike_at_first(one: str, other: str) -> int:
    return next((at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other)))
