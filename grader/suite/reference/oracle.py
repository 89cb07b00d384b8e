"""The reference as the judge of inputs: what each one's answer is, and whether it is fair to ask."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from types import MappingProxyType

from grader.compare.modes import Context, comparison, distinct_signs_of
from grader.diagnostics import Diagnostic, Span, Unusable, error
from grader.evaluation.run import Run, Status
from grader.evaluation.translator import Translator
from grader.grammar.budget import OverBudget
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
from grader.suite.reference.left_out import LeftOut, Reason
from grader.suite.reference.precision import Inexact, TooFine, as_double, as_float, as_printed, may_use_reals, unrounded
from grader.values.limits import Limits

OUTPUT = "output"
COST_OF_A_RUN = 10  # beside that of its characters
BY_VALUE = ("tokens", "unordered", "renaming")  # the comparisons that allow for floating point
MOST_TOKENS_RETRIED = 16  # a longer input shows nothing new on its other trees, and takes far longer
PLAIN_LIMITS = Limits(depth=900)  # a function of a Python program can call itself no deeper


@dataclass(frozen=True)
class Bounds:
    """What a plain textbook program can take."""

    length: int = 200  # characters of an input
    depth: int = 250  # of its parse tree, which is that of a recursive-descent parser's calls
    integer: int = 2**31 - 1  # the magnitude of any intermediate integer


@dataclass(frozen=True, eq=False)
class Observation:
    """What the reference makes of an input. One that its rules reject has a tree, but no answer."""

    input: str
    expected: str | None = None
    tree: Node | None = None
    derivation: Derivation | None = None
    generated_names: tuple[str, ...] = ()
    stops_at: int | None = None  # the offset of a syntax error
    is_ambiguous: bool = False  # it has other trees, which all give this answer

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
        self._translator = Translator(reference, inherit=inherit, limits=PLAIN_LIMITS)
        roundings = (unrounded, as_float, as_double) if compare in BY_VALUE and may_use_reals(reference) else ()
        self._rounded = [Translator(reference, "tree", inherit, PLAIN_LIMITS, rounding) for rounding in roundings]
        self._watcher: Callable[[Observation | LeftOut], None] | None = None

    def watched_by(self, watcher: Callable[[Observation | LeftOut], None]) -> "Oracle":
        """A twin that tells the watcher of each input that it examines."""
        twin = copy(self)
        twin._watcher = watcher
        return twin

    def cost(self, text: str) -> int:
        """About how long `observe` takes, in characters of a mutant's run. Searches count this and never the time."""
        length = min(len(text), self.bounds.length)
        general_parsing = length**2 // 16 if self._has_conflicts else 0
        return (3 if self._rounded else 2) * (COST_OF_A_RUN + length) + general_parsing

    def case(self, text: str, pool: Pool, kind: str) -> Case | None:
        """None where the input is unfair, the reference fails on it, or its trees give different answers."""
        observation = self.observe(text)
        return observation.case(pool, kind) if observation else None

    def observe(self, text: str) -> Observation | None:
        found = self.examine(text)
        return found if isinstance(found, Observation) else None

    def examine(self, text: str) -> Observation | LeftOut:
        """As `observe`, with the reason where the input is left out."""
        found = self._examine(text)
        if self._watcher:
            self._watcher(found)
        return found

    def _examine(self, text: str) -> Observation | LeftOut:
        if len(text) > self.bounds.length:
            return LeftOut(text, Reason.SIZE)
        if self.spelling.holds_marker(text):
            return LeftOut(text, Reason.END_MARKER)
        try:
            parse = self._parser.parse(text)
        except GaveUp:
            return LeftOut(text, Reason.MANY_TREES)
        except Rejected as rejection:
            if not self.spelling.is_fair_to_reject(text):
                return LeftOut(text, Reason.LEXING)
            if not self._gets_as_far_as(text[: rejection.offset]):
                return LeftOut(text, Reason.EARLY_FAILURE)
            return Observation(text, stops_at=rejection.offset)
        derivation = Derivation.of(parse.tree)
        if not self.spelling.is_plain(text, derivation.tokens):
            return LeftOut(text, Reason.BLANKS)
        if len(derivation.nodes) > self.bounds.depth and derivation.depth > self.bounds.depth:
            return LeftOut(text, Reason.SIZE, derivation)
        try:
            run, rounded = self._exact_and_rounded(parse.tree, text)
        except TooFine:
            return LeftOut(text, Reason.REALS, derivation)
        if reason := self._reason_against(run):
            return LeftOut(text, reason, derivation, self._problem(run))
        observation = Observation(
            text, self.answer(run), parse.tree, derivation, run.generated_names, is_ambiguous=parse.ambiguous
        )
        if not all(self._agrees(observation, each) for each in rounded):
            return LeftOut(text, Reason.REALS, derivation)
        return (parse.ambiguous and self._against_other_trees(observation)) or observation

    def observe_chosen(self, text: str) -> Observation:
        """For an input that the instructor chose, which is fair by that choice. The reference must not fail on it."""
        try:
            parse = self._parser.parse(text)
        except GaveUp as gave_up:
            raise _fails_on(text, gave_up.message) from None
        except Rejected:
            return Observation(text)
        tree = parse.tree
        run = self._translator.run_tree(tree, text)
        if run.limit:
            run = Translator(self.reference, inherit=self.inherit).run_tree(tree, text)
        if problem := self._problem(run):
            raise _fails_on(text, problem.message, problem.span)
        return Observation(
            text, self.answer(run), tree, Derivation.of(tree), run.generated_names, is_ambiguous=parse.ambiguous
        )

    def wrong_on_another_tree(self, translator: Translator, run: Run, result: str) -> Run | None:
        """For a scheme that is right on the tree that the parser prefers: its run on a tree where it is wrong.

        It owes the answer on every tree only where the reference has several too, and they agree.
        """
        if not (run.ambiguous and self._has_conflicts) or len(self.spelling.tokens(run.input)) > MOST_TOKENS_RETRIED:
            return None
        observation = self.observe(run.input)
        if observation and observation.is_ambiguous and self.same(observation, _answer(run, result)):
            with suppress(OverBudget):
                for other in translator.run_other_trees(run.input):
                    if not other.limit and not self.same(observation, _answer(other, result)):
                        return other
        return None

    def annotated(self, tree: Node, text: str) -> Run:
        return self._translator.run_tree(tree, text, annotate=True)

    def fails(self, run: Run) -> bool:
        """Whether the run neither answers nor rejects."""
        return not run.rejects and self.answer(run) is None

    def answer(self, run: Run) -> str | None:
        return _answer(run, self.result)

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

    def _reason_against(self, run: Run) -> Reason | None:
        """What goes wrong after an overflow is put down to the overflow."""
        if run.largest_integer > self.bounds.integer:
            return Reason.INTEGERS
        if not self.fails(run):
            return None
        if run.limit:
            return Reason.LIMITS
        return Reason.DIVISION if run.problem and run.problem.code == "arithmetic" else Reason.FAILURE

    def _problem(self, run: Run) -> Diagnostic | None:
        if not self.fails(run):
            return None
        return run.problem or error("no-result", message("suite.no-result", result=self.result))

    def _against_other_trees(self, observation: Observation) -> LeftOut | None:
        text, derivation = observation.input, observation.derivation
        try:
            for run in self._translator.run_other_trees(text):
                if reason := self._reason_against(run):
                    return LeftOut(text, reason, derivation, self._problem(run))
                if not self.same(observation, self.answer(run)):
                    return LeftOut(
                        text, Reason.TREES_DIFFER, derivation, answers=(observation.expected, self.answer(run))
                    )
        except OverBudget:
            return LeftOut(text, Reason.MANY_TREES, derivation)
        return None

    def _agrees(self, observation: Observation, rounded: Run) -> bool:
        answer = self.answer(rounded)
        printings = [None] if answer is None else as_printed(answer)
        return not self.fails(rounded) and all(self.same(observation, printed) for printed in printings)

    def _gets_as_far_as(self, prefix: str) -> bool:
        """A program computes as it parses: in `1/0+` it divides by zero before it meets the syntax error."""
        tree = self._completer.completed(prefix) if self._completer else None
        return tree is None or not self._reason_against(self._translator.run_tree(tree, prefix))


def _answer(run: Run, result: str) -> str | None:
    if run.status is not Status.OK:
        return None
    return run.output.removesuffix("\n") if result == OUTPUT else run.attributes.get(result)


def _fails_on(text: str, why: Message, span: Span | None = None) -> Unusable:
    return Unusable(error("reference-fails", message("suite.reference-fails", input=text, why=why), span))
