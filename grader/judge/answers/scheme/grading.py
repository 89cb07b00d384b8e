"""Grades a translation scheme."""

from collections.abc import Iterator
from dataclasses import replace

from grader.analysis.analyze import analyze
from grader.analysis.requirements import unmet
from grader.diagnostics import Diagnostic, error
from grader.evaluation.run import Annotated, Instance
from grader.judge.answers.scheme.runner import SchemeRunner
from grader.judge.explain.first_wrong_value import WrongValueSite, find_first_wrong_value
from grader.judge.explain.outline import same_scheme
from grader.judge.explain.patterns import name_patterns
from grader.judge.explain.remarks import remarks_on
from grader.judge.running.examination import Shown, examine
from grader.judge.running.marking import Marking
from grader.judge.running.mistakes import signature
from grader.judge.running.reporting import optional, report_on
from grader.messages import message
from grader.notation.printer import normal_form
from grader.notation.scheme import Scheme
from grader.report.model import Diagnosis, Report, Requirement, Verdict
from grader.suite.reference.oracle import OUTPUT

LONGEST_DRAWN = 60  # characters of an input; a larger tree explains nothing


def grade_scheme(scheme: Scheme, name: str, marking: Marking) -> Report:
    exercise, settings = marking.exercise, marking.exercise.settings
    runner = SchemeRunner(scheme, marking)
    analysis = analyze(scheme, inherit=settings.inherit, result=None if runner.result == OUTPUT else runner.result)
    reasons = {wanted: unmet(wanted, scheme, analysis, exercise.reference) for wanted in settings.require}
    examination = examine(runner, marking)
    report = report_on(examination, marking, tuple(Requirement(wanted, not why) for wanted, why in reasons.items()))
    found = [*filter(None, reasons.values()), *analysis.diagnostics, *runner.notes]
    found += _new(found, remarks_on(examination.shown))
    if exercise.given and same_scheme(scheme, exercise.given):
        found.insert(0, error("given-scheme", message("judge.given-scheme")))
        staff = replace(report.staff, signature=signature("given-scheme"))
        report = replace(report, verdict=Verdict.REQUIREMENT_FAILED, score=0.0, staff=staff)
    diagnostics = tuple(replace(diagnostic, file=name) for diagnostic in found)
    return _explained(
        replace(report, read_as=normal_form(scheme), diagnostics=diagnostics), examination.shown, runner, marking
    )


def _new(known: list[Diagnostic], remarks: Iterator[Diagnostic]) -> list[Diagnostic]:
    """Leaves out a fault met on a run that the analysis has already reported."""
    codes = {diagnostic.code for diagnostic in known}
    return [remark for remark in remarks if remark.code not in codes]


def _explained(report: Report, shown: Shown, runner: SchemeRunner, marking: Marking) -> Report:
    if shown.smallest is None:
        return report
    faults: list[str] = []
    diagnosis, finding = Diagnosis(), None
    with optional(faults):
        diagnosis = Diagnosis(name_patterns(shown.evidence, marking))
    with optional(faults):
        run = runner.translator.run(shown.smallest.case.input, annotate=True)
        if run.annotated and not run.limit:
            finding = find_first_wrong_value(marking.exercise, runner.translator, run, shown.outcomes)
            diagnosis = replace(diagnosis, departure=finding.departure if finding else None)
            if len(run.input) <= LONGEST_DRAWN:
                diagnosis = replace(diagnosis, tree_svg=_drawn(run.annotated, finding))
    suspects = (finding.production,) if finding else report.staff.suspect_productions
    staff = replace(report.staff, suspect_productions=suspects, fault="\n".join(faults))
    return replace(report, diagnosis=diagnosis, staff=staff)


def _drawn(annotated: Annotated, finding: WrongValueSite | None) -> str:
    from grader.drawing.annotated_tree import annotated_tree_svg

    return annotated_tree_svg(annotated, finding.marked if finding and isinstance(finding.marked, Instance) else None)
