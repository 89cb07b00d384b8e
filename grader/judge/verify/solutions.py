"""Grades an exercise's own `solutions/VERDICT/...`, each of which must get the verdict of its folder."""

from collections.abc import Collection, Iterator, Mapping

from grader.diagnostics import Diagnostic, Severity, error
from grader.exercise.model import Exercise
from grader.judge.grading import grade
from grader.messages import Message, message
from grader.report.model import GradedSolution, Report, Verdict
from grader.spelling import POSSIBLE, did_you_mean
from grader.suite.model import Suite

FOLDER = "solutions"
VERDICTS = tuple(verdict.value for verdict in Verdict if verdict is not Verdict.GRADER_ERROR)


def solutions_among(files: Mapping[str, bytes]) -> dict[str, dict[str, bytes]]:
    """The files of each solution, by its path. A solution is a file, or a folder of files."""
    found: dict[str, dict[str, bytes]] = {}
    for path, data in sorted(files.items()):
        parts = path.split("/", 3)
        if parts[0] == FOLDER and len(parts) > 2 and not parts[2].startswith("."):
            found.setdefault("/".join(parts[:3]), {})[parts[-1]] = data
    return found


def grade_solutions(
    exercise: Exercise, suite: Suite, sandbox: str, unavailable: Collection[str]
) -> tuple[tuple[GradedSolution, ...], list[Diagnostic]]:
    graded, complaints = [], []
    for path, files in solutions_among(exercise.files).items():
        folder = path.split("/")[1]
        if folder not in VERDICTS:
            hints = did_you_mean(folder, VERDICTS, POSSIBLE) or (message("exercise.choices", names=VERDICTS),)
            complaints.append(error("unknown-verdict", message("verify.unknown-verdict", name=folder), None, *hints))
            continue
        expected, report = Verdict(folder), grade(exercise, suite, files, sandbox=sandbox)
        if report.language in unavailable:
            graded.append(GradedSolution(path, expected, None))
            continue
        graded.append(GradedSolution(path, expected, report.verdict, report.score))
        if report.verdict is not expected:
            what = message("verify.other-verdict", path=path, verdict=report.verdict.value, expected=folder)
            complaints.append(error("solution-verdict", what, None, *_reasons(report, suite)))
    return tuple(graded), list(dict.fromkeys(complaints))


def _reasons(report: Report, suite: Suite) -> Iterator[Message]:
    if report.verdict is Verdict.ACCEPTED:
        yield message("verify.add-an-input")
    errors = [diagnostic.message for diagnostic in report.diagnostics if diagnostic.severity is Severity.ERROR]
    yield from errors[:1]
    first = [(suite.cases[failure.case], failure) for failure in report.staff.failures[:1]]
    aimed = [(report.staff.aimed, report.staff.aimed)] if report.staff.aimed else []
    for case, failure in first or aimed:
        expected, actual = (quoted_answer(answer) for answer in (case.expected, failure.actual))
        yield message("verify.first-failure", input=case.input, expected=expected, actual=actual)
        yield from filter(None, [failure.detail])


def quoted_answer(answer: str | None) -> str | Message:
    return message("judge.a-rejection") if answer is None else f"`{answer}`"
