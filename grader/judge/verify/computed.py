"""Checks an exercise whose reference is the question."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from grader.analysis.attributes import attributes_of
from grader.analysis.order.tree_graph import tree_graph
from grader.diagnostics import Diagnostic, Severity, Unusable, error, note, warning
from grader.exercise.computed import asked_results
from grader.exercise.fragment import assumed, whole_scheme
from grader.exercise.model import Exercise
from grader.exercise.settings import DEPENDENCIES, PRINTED, PROPERTIES, TREE
from grader.exercise.suites import make_suite
from grader.grammar.budget import OverBudget
from grader.grammar.lexer import lexer_for
from grader.judge.answers.asked import COMPUTED_KINDS
from grader.judge.answers.computed.working import tree_of
from grader.judge.answers.output.answer import in_any_order, printing_calls
from grader.judge.grading import grade
from grader.judge.verify.reference import about_the_reference
from grader.judge.verify.solutions import grade_solutions
from grader.messages import message
from grader.notation.scheme import Form
from grader.report.model import TrivialScore, Verification
from grader.suite.derivations.shapes import Shapes
from grader.suite.model import Suite
from grader.suite.reference.oracle import OUTPUT

SOLVED, FEW_INPUTS, MANY_ATTRIBUTES = 20, 10, 50
# What a question about properties may well be about.
ASKED_ABOUT = ("circular", "mixed-attribute", "inherited-too-late", "reads-right", "synthesized-too-early")
OF_A_FRAGMENT = ("undefined-attribute", "undeclared-token")
UNUSED_KEYS = ("accept", "require", "credit", "examples", "inputs", "cases", "answers", "checker", "tests", "weights")


def verify_computed(exercise: Exercise, seed: int, suite: Suite | None) -> Verification:
    found = list(about_the_scheme(exercise))
    ask = exercise.settings.ask
    try:
        suite = suite or make_suite(exercise, seed)
        inputs = [case.input for case in suite.cases[:SOLVED]] or [""]
        right = [COMPUTED_KINDS[ask].solve(exercise, text) for text in inputs]
    except Unusable as unusable:
        return Verification(False, (*unusable.diagnostics, *found))
    except OverBudget:
        return Verification(False, (error("too-complex", message("analysis.circularity-undecided")), *found))
    for work in right:
        if grade(exercise, suite, {"answer.json": work.model_dump_json().encode()}).score != 100:
            found.append(error("unfit-scheme", message("computed.right-fails", input=work.input)))
            break
    blank = {"tree": {"symbol": exercise.reference.grammar.start}} if ask == TREE else {}
    empty = json.dumps({"ask": ask, "input": inputs[0], **blank})
    score = grade(exercise, suite, {"answer.json": empty.encode()}).score
    solutions, complaints = grade_solutions(exercise, suite, "auto", ())
    found += [*(_about_the_pool(exercise, suite) if suite.cases else ()), *complaints]
    ok = all(each.severity is not Severity.ERROR for each in found)
    return Verification(
        ok, tuple(found), solutions=solutions, trivial=(TrivialScore(message("computed.empty"), score or 0),)
    )


def about_the_scheme(exercise: Exercise) -> Iterator[Diagnostic]:
    scheme, settings = exercise.reference, exercise.settings
    unrequired = replace(exercise, settings=settings.model_copy(update={"require": ()}))
    for (symbol, name), is_inherited in assumed(exercise).items():
        said = message(f"computed.taken-as-{'inherited' if is_inherited else 'synthesized'}", name=f"{symbol}.{name}")
        yield warning("assumed-attribute", said)
    expected = (*ASKED_ABOUT, *(OF_A_FRAGMENT if whole_scheme(exercise) != scheme else ()))
    for each in about_the_reference(unrequired):
        if settings.ask != PROPERTIES or each.code not in expected:
            # These two kinds never run it, so it need not be able to run.
            is_harmless = {PROPERTIES: each.code != "unknown-symbol", DEPENDENCIES: each.code == "undeclared-token"}
            is_lenient = each.severity is Severity.ERROR and is_harmless.get(settings.ask)
            yield replace(each, severity=Severity.WARNING) if is_lenient and each not in exercise.remarks else each
    if keys := tuple(f"`{key}`" for key in UNUSED_KEYS if key in settings.model_fields_set):
        yield note("unused-keys", message("computed.unused-keys", keys=keys, ask=settings.ask))
    attributes = attributes_of(scheme).values()
    if settings.ask == TREE and not any(each.inherited or each.synthesized for each in attributes):
        yield warning("no-attributes", message("computed.only-a-tree"))
    prints = settings.ask == PRINTED and OUTPUT in asked_results(exercise) and printing_calls(exercise)
    if (
        prints
        and scheme.form is Form.DEFINITION
        and any(each.inherited for each in attributes)
        and not in_any_order(exercise)
    ):
        yield warning("effect-order", message("computed.open-order"))


def _about_the_pool(exercise: Exercise, suite: Suite) -> Iterator[Diagnostic]:
    scheme, settings, cases = exercise.reference, exercise.settings, suite.cases
    first = cases[0].input
    if (
        settings.ask != PRINTED
        and (count := len(tree_graph(scheme, tree_of(exercise, first)).sources)) > MANY_ATTRIBUTES
    ):
        yield warning("large-inputs", message("computed.much-work", input=first, count=count))
    used = {production for case in cases for production in case.productions}
    if unused := tuple(
        f"`{scheme.grammar.productions[n]}`" for n in Shapes(scheme.grammar).productions if n not in used
    ):
        yield note("untested", message("computed.unused-productions", productions=unused))
    if settings.input.fixed is not None:
        return
    size = len(lexer_for(scheme.grammar).scan(first)) - 1
    yield note("inputs", message("computed.pool", count=len(cases), size=size, input=first))
    if settings.input.size not in (None, size):
        yield warning("other-size", message("computed.other-size", wanted=settings.input.size or 0, size=size))
    if len(cases) < FEW_INPUTS:
        yield warning("few-inputs", message("computed.few-inputs"))
    ((answer, times),) = Counter(case.expected for case in cases).most_common(1)
    if settings.ask == PRINTED and len(cases) > 1 and times >= len(cases) / 2:
        yield warning(
            "trivial-scores", message("computed.one-answer", answer=answer or "", times=times, count=len(cases))
        )
