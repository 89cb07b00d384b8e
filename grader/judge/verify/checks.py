"""Checks an exercise before students meet it."""

from collections.abc import Iterator
from dataclasses import replace

from grader.analysis.analyze import analyze
from grader.analysis.requirements import unmet
from grader.diagnostics import Diagnostic, Severity, Unusable, error, note, warning
from grader.exercise.languages import SCHEME, language_name
from grader.exercise.model import GIVEN_FILE, REFERENCE_FILE, Exercise
from grader.exercise.suites import make_suite, oracle_for
from grader.judge.answers.program.availability import unavailable_languages
from grader.judge.grading import grade
from grader.judge.running.marking import Marking
from grader.judge.verify.solutions import grade_solutions
from grader.judge.verify.trivial import TRIVIAL_BOUND, trivial_scores
from grader.messages import message
from grader.report.model import Mutants, Verdict, Verification
from grader.suite.audit import audit_mutants
from grader.suite.model import Suite
from grader.suite.reference.oracle import OUTPUT


def verify(exercise: Exercise, seed: int = 0, *, suite: Suite | None = None, sandbox: str = "auto") -> Verification:
    """It is `ok` when no diagnostic is an error."""
    found = [*exercise.remarks, *_about_the_reference(exercise)]
    try:
        suite = suite or make_suite(exercise, seed)
        audit = audit_mutants(oracle_for(exercise), suite)
    except Unusable as unusable:
        return Verification(False, (*found, *unusable.diagnostics))
    survivors = tuple(
        replace(survivor.diagnostic(), severity=Severity.ERROR, file=REFERENCE_FILE) for survivor in audit.survivors
    )
    marking = Marking(exercise, suite)
    unavailable = unavailable_languages(exercise, sandbox)
    solutions, complaints = grade_solutions(exercise, suite, sandbox, unavailable)
    trivial = trivial_scores(marking)
    found += [*survivors, *_about_the_suite(marking), *_about_the_given(marking), *complaints]
    for each in trivial:
        if each.score >= TRIVIAL_BOUND:
            found.append(error("trivial-scores", message("verify.trivial", what=each.submission, score=each.score)))
    for language, why in unavailable.items():
        what = message("verify.unavailable", language=language_name(language))
        found.append(warning("language-unavailable", what, None, why))
    ok = all(diagnostic.severity is not Severity.ERROR for diagnostic in found)
    mutants = Mutants(audit.total, audit.killed, audit.equivalent, survivors)
    return Verification(ok, tuple(found), mutants, solutions, trivial)


def _about_the_reference(exercise: Exercise) -> Iterator[Diagnostic]:
    settings, reference = exercise.settings, exercise.reference
    analysis = analyze(
        reference, inherit=settings.inherit, result=None if settings.result == OUTPUT else settings.result
    )
    for diagnostic in analysis.diagnostics:
        yield replace(diagnostic, file=REFERENCE_FILE)
    # The reference need not be a model answer, but then nothing else shows that there is one.
    has_model = any(
        name.startswith(f"solutions/{Verdict.ACCEPTED}/") and name.endswith(".sdt") for name in exercise.files
    )
    for name in () if has_model else settings.require:
        if why := unmet(name, reference, analysis, reference):
            what = message("verify.reference-unmet", name=name)
            yield warning("reference-unmet", what, why.span, why.message, file=REFERENCE_FILE)
    if settings.require and set(settings.accept) - {SCHEME}:
        yield warning("require-bypassed", message("verify.require-bypassed"))
    for name in sorted(settings.tokens.keys() - {terminal.name for terminal in reference.terminals}):
        yield note("unused-token", message("verify.unused-token", name=name))


def _about_the_suite(marking: Marking) -> Iterator[Diagnostic]:
    settings, cases = marking.exercise.settings, marking.suite.cases
    takes_programs = bool(set(settings.accept) - {SCHEME})
    if not any(case.input in settings.examples and case.expected is not None for case in cases):
        yield warning("no-examples", message("verify.no-examples"))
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
            yield warning("given-is-right", message("verify.given-is-right"), file=GIVEN_FILE)
