"""Grades a program."""

from dataclasses import replace

from grader.judge.answers.program.descent import inspect_program
from grader.judge.answers.program.runner import runner_for
from grader.judge.explain.patterns import name_patterns
from grader.judge.explain.remarks import remarks_on, remarks_on_program
from grader.judge.intake.work import Work
from grader.judge.running.examination import examine
from grader.judge.running.marking import Marking
from grader.judge.running.reporting import optional, refusal, report_on
from grader.report.model import Diagnosis, Report
from grader.sandbox.base import Sandbox


def grade_program(submission: Work, marking: Marking, sandbox: Sandbox) -> Report:
    limits = marking.exercise.settings.limits.for_sandbox
    with sandbox.open(submission.language, submission.texts, limits) as session:
        build = session.build
        if not build.ok:
            return replace(refusal(build.diagnostics, marking.suite), toolchain=build.toolchain)
        runner = runner_for(session, marking, submission.texts)
        examination = examine(runner, marking)
    report, shown = report_on(examination, marking), examination.shown
    staff, diagnosis = report.staff, Diagnosis()
    diagnostics = [*build.diagnostics, *remarks_on(shown)]
    faults: list[str] = []
    with optional(faults):
        diagnostics += remarks_on_program(shown, marking, runner.feeding)
        if shown.smallest:
            diagnosis = Diagnosis(name_patterns(shown.evidence, marking))
    with optional(faults):
        procedures, flags = inspect_program(submission, marking)
        staff = replace(staff, procedures=procedures, flags=flags)
    staff = replace(staff, fault="\n".join(faults))
    return replace(report, diagnostics=tuple(diagnostics), diagnosis=diagnosis, staff=staff, toolchain=build.toolchain)
