"""What a class gets wrong on a question, over all its students' attempts."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Count, Max, TextField, Value
from django.db.models.functions import Cast, Coalesce, NullIf

from grader.report.model import Report
from grader.report.stored import load_report
from submissions.models import ExerciseVersion, Grading, Member, Question
from submissions.services.authoring.versions import exercise_of
from submissions.services.courses.access import overseen
from submissions.services.grades.gradebook import students_work

MOST_MISTAKES = 8
MOST_PRODUCTIONS = 6
# Equal for submissions with the same mistake: those that need the same repair, or have none and fail alike.
MISTAKE = Coalesce(NullIf("grading__repair_signature", Value("")), "grading__signature", output_field=TextField())


@dataclass(frozen=True)
class Mistake:
    students: int
    submissions: int
    example_id: int  # a submission that makes it
    report: Report


@dataclass(frozen=True)
class HardProduction:
    production: str
    students: int


class Failing(NamedTuple):
    """One student's submissions with the same mistake on one version."""

    member_id: int
    version_id: int
    signature: str
    suspects: str  # as text, since there are few different lists and decoding each would take most of the page's time
    submissions: int
    last_grading_id: int


def failings(question: Question, viewer: Member | None = None) -> list[Failing]:
    work = students_work(question).filter(overseen(viewer, "member__"))
    failed = work.annotate(mistake=MISTAKE).filter(grading__score__isnull=False, mistake__gt="")
    suspects = Cast("grading__suspect_productions", TextField())
    alike = failed.values_list("member", "grading__version", "mistake", suspects)
    return list(map(Failing._make, alike.annotate(size=Count("pk"), last=Max("grading_id"))))


def common_mistakes(found: Sequence[Failing]) -> list[Mistake]:
    """Submissions grouped by their mistake, the group with most students first."""
    by_signature = defaultdict(list)
    for failing in found:
        by_signature[failing.signature].append(failing)
    groups = [
        (
            len({failing.member_id for failing in group}),
            sum(failing.submissions for failing in group),
            max(failing.last_grading_id for failing in group),
        )
        for group in by_signature.values()
    ]
    largest = sorted(groups, key=lambda group: (-group[0], -group[1], group[2]))[:MOST_MISTAKES]
    examples = Grading.objects.in_bulk([example for _, _, example in largest])
    return [
        Mistake(students, size, examples[example].submission_id, load_report(examples[example].report))
        for students, size, example in largest
    ]


def hardest_productions(found: Sequence[Failing], version: ExerciseVersion) -> list[HardProduction]:
    """The reference's productions, by how many students had a failure that points at each."""
    by_suspects = defaultdict(set)
    for failing in found:
        if failing.version_id == version.original_id:
            by_suspects[failing.suspects].add(failing.member_id)
    by_production: dict[int, set[int]] = defaultdict(set)
    for suspects, members in by_suspects.items():
        for production in json.loads(suspects):
            by_production[production] |= members
    productions = exercise_of(version).reference.grammar.productions
    hardest = sorted(by_production, key=lambda index: (-len(by_production[index]), index))[:MOST_PRODUCTIONS]
    return [HardProduction(str(productions[index]), len(by_production[index])) for index in hardest]
