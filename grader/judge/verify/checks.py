"""Checks an exercise before students meet it."""

import re
from collections.abc import Iterator
from dataclasses import replace

from grader.diagnostics import Diagnostic, Severity, Unusable, error, warning
from grader.evaluation.translator import Translator
from grader.exercise.languages import SCHEME, language_name
from grader.exercise.model import GIVEN_FILE, REFERENCE_FILE, Exercise
from grader.exercise.programs import running_own_programs
from grader.exercise.settings import COMPUTED, MARKED
from grader.exercise.suites import draw_suite, oracle_for
from grader.judge.answers.program.availability import unavailable_languages
from grader.judge.grading import grade
from grader.judge.running.marking import Marking
from grader.judge.verify.census import Census, shortened
from grader.judge.verify.computed import verify_computed
from grader.judge.verify.dead_blocks import about_dead_blocks
from grader.judge.verify.failures import about_failures, search_for_failures
from grader.judge.verify.labs import about_the_lab
from grader.judge.verify.reference import about_the_reference
from grader.judge.verify.solutions import grade_solutions
from grader.judge.verify.trivial import TRIVIAL_BOUND, trivial_scores
from grader.judge.verify.undefined_functions import about_undefined_functions
from grader.judge.verify.untested import about_untested_parts
from grader.messages import message
from grader.report.model import Mutants, Verification
from grader.suite.audit import audit_mutants
from grader.suite.model import Suite

FEW_SURVIVORS = 0.05
_JOINED_NIL = re.compile(r"\b(?:[0-9]+nil|nil[0-9]+|nilnil)")  # `+` joins texts, and `nil` is one


def verify(exercise: Exercise, seed: int = 0, *, suite: Suite | None = None, sandbox: str = "auto") -> Verification:
    """It is `ok` when no diagnostic is an error."""
    if exercise.settings.ask == MARKED:
        return Verification(ok=True)
    if exercise.settings.ask in COMPUTED:
        return verify_computed(exercise, seed, suite)
    try:
        with running_own_programs(sandbox):
            return _verified(exercise, seed, suite, sandbox)
    except Unusable as unusable:
        return Verification(False, unusable.diagnostics)


def _verified(exercise: Exercise, seed: int, suite: Suite | None, sandbox: str) -> Verification:
    found = list(about_the_reference(exercise))
    census = Census()
    oracle = oracle_for(exercise).watched_by(census.note)
    try:
        # A suite does not say what was left out of it, so even one that is given is drawn again.
        drawn = draw_suite(exercise, oracle, suite.seed if suite else seed)
        suite = suite or drawn
        audit = audit_mutants(oracle, suite)
        untested = list(about_untested_parts(oracle, suite, {*exercise.examples, *exercise.hidden_inputs}))
    except Unusable as unusable:
        found += [*unusable.diagnostics, *about_failures(oracle, census)]
        return Verification(False, tuple(dict.fromkeys(found)), left_out=census.omissions())
    search_for_failures(oracle, suite.seed)
    faults = [*about_undefined_functions(exercise, suite), *about_failures(oracle, census), *untested]
    faults += about_dead_blocks(oracle, suite)
    found += [replace(fault, file=REFERENCE_FILE) for fault in faults]
    # A lab's rules meet in so many ways that a search of this size always leaves a few out.
    are_few = oracle.lab.takes_whole_programs and len(audit.survivors) <= FEW_SURVIVORS * audit.total
    survivors = tuple(
        replace(survivor.diagnostic(), severity=Severity.WARNING if are_few else Severity.ERROR, file=REFERENCE_FILE)
        for survivor in audit.survivors
    )
    marking = Marking(exercise, suite)
    unavailable = unavailable_languages(exercise, sandbox)
    solutions, complaints = grade_solutions(exercise, suite, sandbox, unavailable)
    trivial = trivial_scores(marking)
    found += [
        *survivors,
        *_about_the_suite(marking),
        *_about_the_given(marking),
        *about_the_lab(marking, census),
        *complaints,
    ]
    for each in trivial:
        if each.score >= TRIVIAL_BOUND:
            found.append(error("trivial-scores", message("verify.trivial", what=each.submission, score=each.score)))
    for language, why in unavailable.items():
        what = message("verify.unavailable", language=language_name(language))
        found.append(warning("language-unavailable", what, None, why))
    ok = all(diagnostic.severity is not Severity.ERROR for diagnostic in found)
    mutants = Mutants(audit.total, audit.killed, audit.equivalent, survivors)
    return Verification(ok, tuple(found), mutants, solutions, trivial, census.omissions())


def _about_the_suite(marking: Marking) -> Iterator[Diagnostic]:
    settings, cases = marking.exercise.settings, marking.suite.cases
    takes_programs = bool(set(settings.accept) - {SCHEME})
    examples = marking.exercise.examples
    if not examples:
        yield warning("no-examples", message("verify.no-examples"))
    elif not any(case.input in examples and case.expected is not None for case in cases):
        run = Translator(marking.exercise.reference, inherit=settings.inherit).run(examples[0])
        why = [run.problem.message] if run.problem else []
        yield error("no-examples", message("verify.examples-rejected", input=run.input), None, *why)
    if joined := [case for case in cases if _JOINED_NIL.search(case.expected or "") and "nil" not in case.input]:
        case = min(joined, key=lambda each: len(each.input))
        yield error(
            "nil-in-answer", message("verify.nil-joined", input=case.input, answer=shortened(case.expected or ""))
        )
    if not any(case.expected is not None for case in marking.hidden):
        yield warning("nothing-hidden", message("verify.nothing-hidden"))
    if takes_programs and marking.answers_with_rejection_words:
        case = marking.answers_with_rejection_words[0]
        yield error("answer-rejects", message("verify.answer-rejects", input=case.input, answer=case.expected or ""))
    if settings.end_marker:
        for text in (text for text in (*settings.examples, *settings.inputs) if settings.end_marker in text):
            yield warning("marker-in-input", message("verify.marker-in-input", input=text, marker=settings.end_marker))


def _about_the_given(marking: Marking) -> Iterator[Diagnostic]:
    exercise = marking.exercise
    if GIVEN_FILE in exercise.files and exercise.given is None:
        yield warning("given-unreadable", message("verify.given-unreadable"), file=GIVEN_FILE)
    if exercise.given and SCHEME in exercise.settings.accept:
        report = grade(exercise, marking.suite, {GIVEN_FILE: exercise.files[GIVEN_FILE]})  # in the exercise's form
        if report.passed == report.total and all(requirement.holds for requirement in report.requirements):
            if exercise.extended:
                yield error("given-is-right", message("given.nothing-missing"), file=GIVEN_FILE)
            else:
                yield warning("given-is-right", message("verify.given-is-right"), file=GIVEN_FILE)
    if exercise.extended and SCHEME in exercise.settings.accept:
        report = grade(exercise, marking.suite, {REFERENCE_FILE: exercise.files[REFERENCE_FILE]})
        if report.passed < report.total:
            why = (each.message for each in report.diagnostics if each.severity is not Severity.NOTE)
            yield error("given-differs", message("given.differs"), None, *why, file=GIVEN_FILE)
