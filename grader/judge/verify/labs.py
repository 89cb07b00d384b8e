"""What only a lab can get wrong: its model, its checker, its tests, its errors and its comments."""

import re
from collections.abc import Iterator
from statistics import median_low

from grader.compare.tokens import NO_CONTEXT, same_tokens
from grader.diagnostics import Diagnostic, Unusable, error, note, warning
from grader.exercise.checker import ruling_of
from grader.exercise.model import REFERENCE_FILE
from grader.exercise.own_tests import OwnTest
from grader.exercise.settings import FREE
from grader.exercise.suites import oracle_for
from grader.grammar.patterns import matches, shortest_text
from grader.judge.running.marking import Marking
from grader.judge.verify.census import Census, shortened
from grader.judge.verify.solutions import quoted_answer
from grader.messages import message
from grader.notation.actions import Call, walk
from grader.suite.inputs.corpus import Corpus
from grader.suite.model import Case, Pool
from grader.suite.reference.left_out import Reason
from grader.suite.reference.observation import Observation
from grader.suite.reference.oracle import Oracle

RANDOM_PROGRAMS = 50
FEW_PROGRAMS = 20
CHECKED = 12  # cases on which the checker is given wrong answers
NONSENSE = ("", "no answer at all ?")


def about_the_lab(marking: Marking, census: Census) -> Iterator[Diagnostic]:
    oracle = oracle_for(marking.exercise)
    yield from _about_the_tests(marking, oracle)
    yield from _about_the_checker(marking)
    yield from _about_the_errors(marking, oracle)
    yield from _about_the_comments(marking, oracle)
    if marking.exercise.model:
        yield from _about_the_model(marking, oracle, census)


def _about_the_tests(marking: Marking, oracle: Oracle) -> Iterator[Diagnostic]:
    for test in marking.exercise.tests:
        try:
            found = oracle.worked_out(test.input)
        except Unusable as unusable:
            why = (each.message for each in unusable.diagnostics)
            yield warning("test-unconfirmed", message("labs.test-unconfirmed", path=test.path), None, *why)
            continue
        if not _agree(test, found, oracle):
            worked_out = quoted_answer(
                shortened(answer) if (answer := found.error or found.expected) is not None else None
            )
            what = message("labs.test-differs", path=test.path, output=shortened(test.output), other=worked_out)
            yield error("test-differs", what)
    if not oracle.has_answers:
        yield warning("only-tests", message("labs.only-tests"))


def _agree(test: OwnTest, found: Observation, oracle: Oracle) -> bool:
    if found.error:
        return any(same_tokens(found.error, line, NO_CONTEXT) for line in test.output.split("\n"))
    if found.expected is None:
        return oracle.lab.with_its_output(found).expected is None
    return not oracle.has_answers or oracle.same(found, test.output)


def _about_the_checker(marking: Marking) -> Iterator[Diagnostic]:
    checker = marking.exercise.checker
    if checker is None:
        return
    answered = sorted(
        ((case.input, case.expected) for case in marking.suite.cases if case.expected), key=lambda each: len(each[0])
    )
    for text, answer in answered:
        if not (ruling := ruling_of(checker, text, answer, answer)).is_right:
            what = message("labs.checker-refuses", input=shortened(text), answer=shortened(answer), why=ruling.reason)
            yield error("checker-refuses", what)
            return
    tried = [
        (text, junk, ruling_of(checker, text, answer, junk)) for text, answer in answered[:CHECKED] for junk in NONSENSE
    ]
    for text, junk, ruling in [each for each in tried if each[2].is_fault][:1]:
        yield error(
            "checker-fails", message("labs.checker-fails", input=shortened(text), answer=junk, why=ruling.reason)
        )
    if tried and all(ruling.is_right for _, _, ruling in tried):
        yield error("checker-passes-all", message("labs.checker-passes-all"))


def _about_the_errors(marking: Marking, oracle: Oracle) -> Iterator[Diagnostic]:
    errors, cases = oracle.lab.errors, marking.suite.cases
    for case in cases:
        if errors.names_a_place and case.pool is Pool.EXAMPLE and not case.is_sentence and not case.error:
            yield warning("no-place", message("labs.example-has-no-place", input=shortened(case.input)))
    if not errors.semantic:
        return
    statements = [each for alternative in oracle.reference.alternatives for each in alternative.statements]
    rejecting = [
        each for each in statements if any(isinstance(part, Call) and part.function == "error" for part in walk(each))
    ]
    broken = [oracle.observe_chosen(case.input).broken_rule for case in cases if case.error and case.is_sentence]
    if not broken and not rejecting:
        yield warning("no-semantic-errors", message("labs.no-semantic-errors"))
    for span in [each.span for each in rejecting if each.span]:
        if not any(place and span.contains(place) for place in broken):
            yield warning("never-tested", message("labs.error-never-tested"), span, file=REFERENCE_FILE)


def _about_the_comments(marking: Marking, oracle: Oracle) -> Iterator[Diagnostic]:
    patterns = [pattern for pattern in oracle.reference.ignored if (shortest_text(pattern) or "").strip()]
    for form in oracle.spelling.comments.forms:
        opener, closer = form.opener, form.closer
        two = f"{opener} a {closer} x {opener} b {closer}" if closer else f"{opener} a\nx\n{opener} b"
        better = f"(?s){re.escape(opener)}.*?{re.escape(closer)}" if closer else rf"{re.escape(opener)}[^\n]*"
        for pattern in (each for each in patterns if matches(each, two)):
            what, hint = message("labs.greedy-comment", pattern=pattern), message("labs.lazy-comment", pattern=better)
            yield error("greedy-comment", what, None, hint, file=REFERENCE_FILE)
    if patterns and marking.exercise.settings.input.layout != FREE:
        yield warning("comments-untested", message("labs.comments-need-layout"))
    elif patterns and not oracle.spelling.comments.forms:
        yield warning("comments-untested", message("labs.no-comment-found"))


def _about_the_model(marking: Marking, oracle: Oracle, census: Census) -> Iterator[Diagnostic]:
    """How well the search for programs went. Only a program that got an answer on one line is ever laid out."""
    laid_out = [each.input for each in census.left_out_for(Reason.MODEL_DIES) if each.input != oracle.plain(each.input)]
    if laid_out:
        yield error("model-fails", message("labs.model-fails-on-layout", input=laid_out[0], count=len(laid_out)))
    corpus = Corpus(oracle, f"{marking.suite.seed}/chance")
    by_chance = [corpus.fresh(corpus.random.randint(10, 40)) for _ in range(RANDOM_PROGRAMS)]
    valid = [case for case in marking.suite.cases if case.expected is not None]
    sizes = [len(oracle.spelling.tokens(case.input)) for case in valid] or [0]
    trees = [tree for case in valid if (tree := oracle.observe_chosen(case.input).derivation)]
    yield note(
        "steering",
        message(
            "labs.steering",
            by_chance=sum(bool(each and each.expected is not None) for each in by_chance),
            tried=RANDOM_PROGRAMS,
            valid=len(valid),
            answers=len({case.expected for case in valid}),
            median=median_low(sizes),
            longest=max(sizes),
            depth=max((tree.depth for tree in trees), default=0),
            used=len({production for case in valid for production in case.productions}),
            productions=len(corpus.shapes.productions),
        ),
    )
    if len(valid) < min(FEW_PROGRAMS, marking.exercise.settings.cases // 4):
        yield warning("few-programs", message("labs.few-programs"))
    yield from _about_one_answer(oracle, valid)


def _about_one_answer(oracle: Oracle, valid: list[Case]) -> Iterator[Diagnostic]:
    """A model that cannot find its input says the same of every program. So does that of a lab which only checks."""
    drawn = [case for case in valid if case.input not in oracle.lab.tests]
    if len(drawn) < 2 or len({case.expected for case in drawn}) > 1:
        return
    answer = drawn[0].expected or ""
    trees = {case.input: oracle.observe_chosen(case.input).tree for case in drawn}
    own = {oracle.answer(oracle.annotated(tree, text)) or "" for text, tree in trees.items() if tree}
    only_checks = len(own) == 1 and (oracle.lab.errors or same_tokens(own.pop(), answer, NO_CONTEXT))
    if not only_checks:
        yield warning("one-answer", message("labs.one-answer", answer=shortened(answer.strip())))
