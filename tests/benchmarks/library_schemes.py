"""The whole grading of each scheme among the library's solutions, right or wrong, with its aimed inputs and proof."""

import statistics
from collections.abc import Iterator

from grader.exercise.library import library_names
from grader.exercise.suites import make_suite
from grader.judge import grade
from grader.report.model import Proof, Report, Verdict
from tests.benchmarks.figures import Figure, Under
from tests.support.engine.library import exercise_named, solutions_of


def measure() -> Iterator[Figure]:
    reports = [report for name in library_names() for report in _reports(name)]
    accepted = [report for report in reports if report.verdict is Verdict.ACCEPTED]
    proved = sum(report.proof is Proof.PROVED for report in accepted)
    titles = f"the library's {len(reports)} schemes", f"the {len(accepted)} that are accepted ({proved} proved)"
    for title, own in zip(titles, (reports, accepted), strict=True):
        seconds = [report.seconds for report in own]
        yield Figure(f"{title}: median", statistics.median(seconds), Under(0.2))
        yield Figure(f"{title}: p95", statistics.quantiles(seconds, n=20, method="inclusive")[-1], Under(1.0))


def _reports(name: str) -> Iterator[Report]:
    """Each scheme is graded once, so nothing that was worked out for it can serve again."""
    exercise = exercise_named(name)
    suite = make_suite(exercise, 0)
    grade(exercise, suite, {"reference.sdt": exercise.files["reference.sdt"]})  # a worker has met the exercise before
    for solution in (each for each in solutions_of(name) if each.language == "scheme"):
        report = grade(exercise, suite, solution.files)
        if report.verdict is not solution.verdict:
            raise RuntimeError(f"{name}/{solution.name} got {report.verdict}\n{report.staff.fault}")
        yield report
