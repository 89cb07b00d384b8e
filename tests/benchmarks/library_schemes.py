"""The whole grading of the library's schemes, and of random slips in them, with aimed inputs, proofs and repairs."""

import statistics
from collections.abc import Iterator

from grader.report.model import Proof, Report, Verdict
from tests.benchmarks.figures import Figure, Under
from tests.support.engine.library import exercise_named, graded_by_rules, short_names, solutions_of
from tests.support.engine.slips import graded_slips, repairs_among

SINGLE_SLIPS, DOUBLE_SLIPS = range(10_000, 10_600), range(10_000, 10_200)  # seeds that no test uses
RIGHT, WRONG = (Under(0.2), Under(1.0)), (Under(0.3), Under(2.0))


def measure() -> Iterator[Figure]:
    reports = [report for name in short_names() for report in _reports(name)]
    accepted = [report for report in reports if report.verdict is Verdict.ACCEPTED]
    proved = sum(report.proof is Proof.PROVED for report in accepted)
    yield from _times(f"the library's {len(accepted)} right schemes ({proved} proved)", accepted, RIGHT)
    wrong = [report for report in reports if report.verdict is not Verdict.ACCEPTED]
    repaired = sum(report.staff.repair is not None for report in wrong)
    yield from _times(f"its {len(wrong)} wrong schemes ({repaired} repaired)", wrong, WRONG)
    for count, seeds, targets in (1, SINGLE_SLIPS, WRONG), (2, DOUBLE_SLIPS, (None, WRONG[1])):
        slips = graded_slips(seeds, count)
        repaired, placed = repairs_among(slips)
        kind = "one slip" if count == 1 else "two slips"
        title = f"{len(slips)} with {kind} ({repaired} repaired, {placed} at the right lines)"
        yield from _times(title, [report for _, report in slips], targets)


def _times(title: str, reports: list[Report], targets: tuple[Under | None, Under | None]) -> Iterator[Figure]:
    seconds = [report.seconds for report in reports]
    yield Figure(f"{title}: median", statistics.median(seconds), targets[0])
    yield Figure(f"{title}: p95", statistics.quantiles(seconds, n=20, method="inclusive")[-1], targets[1])


def _reports(name: str) -> Iterator[Report]:
    """Each scheme is graded once, so nothing that was worked out for it can serve again."""
    graded_by_rules(name, exercise_named(name).files["reference.sdt"])  # a worker has met the exercise before
    for solution in (each for each in solutions_of(name) if each.language == "scheme"):
        report = graded_by_rules(name, solution.files)
        if report.verdict is not solution.verdict:
            raise RuntimeError(f"{name}/{solution.name} got {report.verdict}\n{report.staff.fault}")
        yield report
