"""The reference as the judge of inputs: what each one's answer is, and whether it is fair to ask."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from types import MappingProxyType

from grader.compare.modes import Context, comparison, distinct_signs_of
from grader.diagnostics import Span, Unusable, error
from grader.evaluation.run import Run, Status
from grader.evaluation.translator import Translator
from grader.grammar.lalr import lalr_table
from grader.grammar.parser import GaveUp, Rejected, parser_for
from grader.grammar.tree import Node
from grader.messages import Message, message
from grader.notation.scheme import Scheme
from grader.suite.derivations.model import Derivation
from grader.suite.model import Case, Pool
from grader.suite.reference.completion import Completer
from grader.suite.reference.constants import may_fail
from grader.suite.reference.fairness import Spelling
from grader.suite.reference.precision import Inexact, TooFine, as_double, as_float, as_printed, may_use_reals, unrounded

OUTPUT = "output"
COST_OF_A_RUN = 10  # beside that of its characters
BY_VALUE = ("tokens", "unordered", "renaming")  # the comparisons that allow for floating point


@dataclass(frozen=True)
class Bounds:
    """What a plain textbook program can take."""

    length: int = 200  # characters of an input
    depth: int = 250  # of its parse tree, which is that of a recursive-descent parser's calls
    integer: int = 2**31 - 1  # the magnitude of any intermediate integer


@dataclass(frozen=True, eq=False)
class Observation:
    """What the reference makes of an input. One that a `condition:` rejects has a tree, but no answer."""

    input: str
    expected: str | None = None
    tree: Node | None = None
    derivation: Derivation | None = None
    generated_names: tuple[str, ...] = ()
    stops_at: int | None = None  # the offset of a syntax error

    @property
    def productions(self) -> frozenset[int]:
        return self.derivation.productions if self.derivation else frozenset()

    def case(self, pool: Pool, kind: str) -> Case:
        productions = tuple(sorted(self.productions))
        return Case(self.input, self.expected, pool, str(kind), productions, self.generated_names)


class Oracle:
    def __init__(
        self,
        reference: Scheme,
        result: str = OUTPUT,
        compare: str = "tokens",
        inherit: Mapping[str, str] = MappingProxyType({}),
        end_marker: str | None = None,
        bounds: Bounds = Bounds(),
    ) -> None:
        self.reference, self.result, self.compare, self.inherit, self.bounds = (
            reference,
            result,
            compare,
            inherit,
            bounds,
        )
        self.spelling = Spelling(reference.grammar, end_marker)
        self._comparison = comparison(compare)
        self._distinct_signs = distinct_signs_of(reference)
        self._parser = parser_for(reference.grammar)
        self._has_conflicts = bool(lalr_table(reference.grammar).conflicts)
        self._completer = Completer(reference.grammar, self.spelling) if may_fail(reference) else None
        self._translator = Translator(reference, inherit=inherit)
        roundings = (unrounded, as_float, as_double) if compare in BY_VALUE and may_use_reals(reference) else ()
        self._rounded = [Translator(reference, inherit=inherit, rounding=rounding) for rounding in roundings]

    def cost(self, text: str) -> int:
        """About how long `observe` takes, in characters of a mutant's run. Searches count this and never the time."""
        length = min(len(text), self.bounds.length)
        general_parsing = length**2 // 16 if self._has_conflicts else 0
        return (3 if self._rounded else 2) * (COST_OF_A_RUN + length) + general_parsing

    def case(self, text: str, pool: Pool, kind: str) -> Case | None:
        """None where the input is unfair, or the reference fails or is ambiguous on it."""
        observation = self.observe(text)
        return observation.case(pool, kind) if observation else None

    def observe(self, text: str) -> Observation | None:
        if len(text) > self.bounds.length or self.spelling.holds_marker(text):
            return None
        try:
            parse = self._parser.parse(text)
        except GaveUp:
            return None
        except Rejected as rejection:
            is_fair = self.spelling.is_fair_to_reject(text) and self._gets_as_far_as(text[: rejection.offset])
            return Observation(text, stops_at=rejection.offset) if is_fair else None
        derivation = Derivation.of(parse.tree)
        if parse.ambiguous or not self.spelling.is_plain(text, derivation.tokens):
            return None
        if len(derivation.nodes) > self.bounds.depth and derivation.depth > self.bounds.depth:
            return None
        try:
            run, rounded = self._exact_and_rounded(parse.tree, text)
        except TooFine:
            return None
        if not self._is_within_bounds(run):
            return None
        observation = Observation(text, self.answer(run), parse.tree, derivation, run.generated_names)
        return observation if all(self._agrees(observation, each) for each in rounded) else None

    def observe_chosen(self, text: str) -> Observation:
        """For an input that the instructor chose, which is fair by that choice. The reference must not fail on it."""
        try:
            tree = self._parser.parse(text).tree
        except GaveUp as gave_up:
            raise _fails_on(text, gave_up.message) from None
        except Rejected:
            return Observation(text)
        run = self._translator.run_tree(tree, text)
        if self.fails(run):
            why = run.problem.message if run.problem else message("suite.no-result", result=self.result)
            raise _fails_on(text, why, run.problem.span if run.problem else None)
        return Observation(text, self.answer(run), tree, Derivation.of(tree), run.generated_names)

    def annotated(self, tree: Node, text: str) -> Run:
        return self._translator.run_tree(tree, text, annotate=True)

    def fails(self, run: Run) -> bool:
        """Whether the run neither answers nor rejects."""
        return run.status is Status.ERROR or (run.status is Status.OK and self.answer(run) is None)

    def answer(self, run: Run) -> str | None:
        if run.status is not Status.OK:
            return None
        return run.output.removesuffix("\n") if self.result == OUTPUT else run.attributes.get(self.result)

    def same(self, case: Case | Observation, answer: str | None) -> bool:
        """Whether the answer is the case's. None is a rejection."""
        if case.expected is None or answer is None:
            return case.expected is None and answer is None
        return self._comparison(case.expected, answer, Context(case.input, case.generated_names, self._distinct_signs))

    def _exact_and_rounded(self, tree: Node, text: str) -> tuple[Run, list[Run]]:
        if self._rounded:
            with suppress(Inexact):
                run = self._rounded[0].run_tree(tree, text)
                return run, [run]
        rounded = [translator.run_tree(tree, text) for translator in self._rounded[1:]]
        return self._translator.run_tree(tree, text), rounded

    def _is_within_bounds(self, run: Run) -> bool:
        return not self.fails(run) and run.largest_integer <= self.bounds.integer

    def _agrees(self, observation: Observation, rounded: Run) -> bool:
        answer = self.answer(rounded)
        printings = [None] if answer is None else as_printed(answer)
        return not self.fails(rounded) and all(self.same(observation, printed) for printed in printings)

    def _gets_as_far_as(self, prefix: str) -> bool:
        """A program computes as it parses: in `1/0+` it divides by zero before it meets the syntax error."""
        tree = self._completer.completed(prefix) if self._completer else None
        return tree is None or self._is_within_bounds(self._translator.run_tree(tree, prefix))


def _fails_on(text: str, why: Message, span: Span | None = None) -> Unusable:
    return Unusable(error("reference-fails", message("suite.reference-fails", input=text, why=why), span))
