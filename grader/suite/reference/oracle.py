"""The reference as the judge of inputs: what each one's answer is, and whether it is fair to ask."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import replace
from types import MappingProxyType

from grader.compare.modes import Context, comparison, distinct_signs_of
from grader.diagnostics import Diagnostic, Span, Unusable, error
from grader.evaluation.run import Run, Status
from grader.evaluation.translator import Translator
from grader.grammar.budget import OverBudget
from grader.grammar.lalr import lalr_table
from grader.grammar.parser import GaveUp, Parse, Rejected, parser_for
from grader.grammar.tree import Node
from grader.messages import Message, message
from grader.notation.scheme import Scheme
from grader.suite.derivations.model import Derivation
from grader.suite.layout.free import FreeLayout
from grader.suite.model import Case, Pool
from grader.suite.reference.constants import may_fail, may_reject
from grader.suite.reference.fairness import Spelling
from grader.suite.reference.lab import Lab
from grader.suite.reference.left_out import LeftOut, Reason
from grader.suite.reference.malformed import Malformed, syntax_error_of
from grader.suite.reference.observation import Bounds, Observation
from grader.suite.reference.precision import Inexact, TooFine, as_double, as_float, as_printed, may_use_reals, unrounded
from grader.values.limits import Limits
from grader.values.printing import clip

OUTPUT = "output"
COST_OF_A_RUN = 10  # beside that of its characters
COST_OF_A_MODEL = 120
BY_VALUE = ("tokens", "unordered", "renaming")  # the comparisons that allow for floating point
MOST_TOKENS_RETRIED = 16  # a longer input shows nothing new on its other trees, and takes far longer
PLAIN_LIMITS = Limits(depth=900)  # a function of a Python program can call itself no deeper
ROOM_FOR_TOKENS = 0.6  # of the length of an input that is yet to be laid out
USUAL_BOUNDS, NO_LAB = Bounds(), Lab()
LONGEST_QUOTED = 200


class Oracle:
    def __init__(
        self,
        reference: Scheme,
        result: str = OUTPUT,
        compare: str = "tokens",
        inherit: Mapping[str, str] = MappingProxyType({}),
        end_marker: str | None = None,
        bounds: Bounds = USUAL_BOUNDS,
        lab: Lab = NO_LAB,
    ) -> None:
        self.reference, self.result, self.compare, self.inherit, self.bounds = (
            reference,
            result,
            compare,
            inherit,
            bounds,
        )
        self.spelling = Spelling(reference.grammar, end_marker)
        self._parser = parser_for(reference.grammar)
        self.lab = lab
        self.layout: FreeLayout | None = None
        # A program's buffer also holds the end marker, the line end and a NUL.
        self.longest_plain = bounds.length - min(4, bounds.length // 25)
        if lab.has_free_layout:
            self.layout = FreeLayout(
                reference.grammar, self.spelling, self.longest_plain, has_end_marker=end_marker != ""
            )
            self.longest_plain = round(ROOM_FOR_TOKENS * self.longest_plain)
        # With no rules and no model, only the instructor's tests have answers.
        has_rules = any(each.statements for each in reference.alternatives)
        self.has_answers = bool(has_rules or lab.model) or not any(map(self._is_answered_by_a_test, lab.tests))
        self._comparison = comparison(compare)
        self._distinct_signs = distinct_signs_of(reference)
        self._has_conflicts = bool(lalr_table(reference.grammar).conflicts)
        may_stop = may_fail(reference) or lab.model or (lab.errors and may_reject(reference))
        self._malformed = Malformed(reference, self.spelling, lab.errors, self._trouble_with if may_stop else None)
        self._translator = Translator(reference, inherit=inherit, limits=PLAIN_LIMITS)
        is_rounded = compare in BY_VALUE and may_use_reals(reference) and not lab.model
        roundings = (unrounded, as_float, as_double) if is_rounded else ()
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
        runs = (3 if self._rounded else 2) * (COST_OF_A_RUN + length)
        return runs + general_parsing + (COST_OF_A_MODEL if self.lab.model else 0)

    def case(self, text: str, pool: Pool, kind: str) -> Case | None:
        """None where the input is unfair, the reference fails on it, or its trees give different answers."""
        observation = self.observe(text) if self.layout is None or self.layout.fits(text) else None
        if observation is None or (observation.expected is not None and not self.has_answers):
            return None
        return observation.case(pool, kind)

    def plain(self, text: str) -> str:
        """Equal for inputs that differ only in their layout, where that is free."""
        return self.layout.plain(text) if self.layout else text

    def as_plain(self, chosen: Observation) -> Observation:
        """A chosen input in the form of those that are searched for, if that is fair."""
        return (self.layout and self.observe(self.layout.plain(chosen.input))) or chosen

    def tidy(self, text: str) -> str:
        """As a case may have it."""
        return self.layout.tidy(self.spelling.tokens(text)) if self.layout else text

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
        if len(text) > self.bounds.length or (self.layout and self.layout.has_too_long_a_line(text)):
            return LeftOut(text, Reason.SIZE)
        if self.spelling.holds_marker(text):
            return LeftOut(text, Reason.END_MARKER)
        try:
            parse = self._parser.parse(text)
        except GaveUp:
            return LeftOut(text, Reason.MANY_TREES)
        except Rejected as rejection:
            return self._malformed.examine(text, self.plain(text), rejection.offset)
        derivation = Derivation.of(parse.tree)
        if not self.spelling.is_plain(self.plain(text), derivation.tokens):
            return LeftOut(text, Reason.BLANKS)
        if len(derivation.nodes) > self.bounds.depth and derivation.depth > self.bounds.depth:
            return LeftOut(text, Reason.SIZE, derivation)
        try:
            run, rounded = self._exact_and_rounded(parse.tree, text)
        except TooFine:
            return LeftOut(text, Reason.REALS, derivation)
        if reason := self._reason_against(run):
            return LeftOut(text, reason, derivation, self._problem(run))
        observation = self._observation(run, parse, derivation)
        if not all(self._agrees(observation, each) for each in rounded):
            return LeftOut(text, Reason.REALS, derivation)
        return (parse.ambiguous and self._against_other_trees(observation)) or self._by_the_model(observation)

    def _observation(self, run: Run, parse: Parse, derivation: Derivation) -> Observation:
        return Observation(
            run.input,
            self.answer(run),
            parse.tree,
            derivation,
            run.generated_names,
            is_ambiguous=parse.ambiguous,
            error=self.semantic_error(run),
            broken_rule=run.problem.span if run.problem else None,
        )

    def observe_chosen(self, text: str) -> Observation:
        """For an input that the instructor chose, which is fair by that choice. A test's own output stands."""
        if text not in self.lab.tests:
            return self.worked_out(text)
        try:
            return self.lab.with_its_output(self.worked_out(text), is_worked_out=self.has_answers)
        except Unusable:
            found = Observation(text, "")
            with suppress(Rejected):
                tree = self._parser.parse(text).tree
                found = Observation(text, "", tree, Derivation.of(tree))
            return self.lab.with_its_output(found, is_worked_out=False)

    def worked_out(self, text: str) -> Observation:
        """What the reference and the model make of a chosen input. Raises Unusable if either fails on it."""
        try:
            parse = self._parser.parse(text)
        except GaveUp as gave_up:
            raise _fails_on(text, gave_up.message) from None
        except Rejected:
            return Observation(text, error=syntax_error_of(self.reference.grammar, text, self.lab.errors))
        tree = parse.tree
        run = self._translator.run_tree(tree, text)
        if run.limit:
            run = Translator(self.reference, inherit=self.inherit).run_tree(tree, text)
        if problem := self._problem(run):
            raise _fails_on(text, problem.message, problem.span)
        observation = self._observation(run, parse, Derivation.of(tree))
        if self.lab.model is None or observation.expected is None:
            return observation
        by_the_model = self.lab.model.run(text, is_chosen=True)
        if by_the_model.answer is None:
            raise Unusable(
                error(
                    "model-fails", message("labs.model-fails", input=clip(text, LONGEST_QUOTED), why=by_the_model.fault)
                )
            )
        return replace(observation, expected=by_the_model.answer)

    def _is_answered_by_a_test(self, text: str) -> bool:
        with suppress(Rejected):
            return bool(self._parser.parse(text) and self.lab.tests[text].strip())
        return False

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

    def semantic_error(self, run: Run) -> str:
        return "" if run.error_text is None else self.lab.errors.semantic_error(run.error_text)

    def is_right(self, observation: Observation, run: Run) -> bool:
        """For a run of the reference or of a mutant. Beside a model, its rules only say what is rejected."""
        if self.fails(run) or (observation.tree and observation.error != self.semantic_error(run)):
            return False
        if self.lab.model:
            return run.rejects == (observation.expected is None)
        return self.same(observation, self.answer(run))

    def same(self, case: Case | Observation, answer: str | None) -> bool:
        """Whether the answer is the case's. None is a rejection."""
        if case.expected is None or answer is None:
            return case.expected is None and answer is None
        if self.lab.checker:
            return answer == case.expected or self.lab.checker(case.input, case.expected, answer).is_right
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
                if not self.is_right(observation, run):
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

    def _trouble_with(self, tree: Node) -> LeftOut | None:
        """Whatever would stop a program on the sentence. Any rejection will do, unless errors have their texts."""
        run = self._translator.run_tree(tree)
        if self._reason_against(run) or (self.lab.errors and run.rejects):
            return LeftOut(run.input, Reason.EARLY_FAILURE, problem=run.problem)
        found = self._by_the_model(Observation(run.input, self.answer(run)))
        return found if isinstance(found, LeftOut) else None

    def _by_the_model(self, observation: Observation) -> Observation | LeftOut:
        return self.lab.answered(observation, self.plain(observation.input), self.bounds)


def _answer(run: Run, result: str) -> str | None:
    if run.status is not Status.OK:
        return None
    return run.output.removesuffix("\n") if result == OUTPUT else run.attributes.get(result)


def _fails_on(text: str, why: Message, span: Span | None = None) -> Unusable:
    return Unusable(error("reference-fails", message("suite.reference-fails", input=text, why=why), span))
