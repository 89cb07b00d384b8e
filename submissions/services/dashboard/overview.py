"""How a class is doing on its assignments."""

from dataclasses import dataclass
from datetime import datetime
from statistics import fmean, median

from django.db.models import Count, Q, QuerySet, Subquery

from submissions.models import Course, Member, Question, Role, Submission
from submissions.services.courses.access import overseen
from submissions.services.courses.class_list import Listed, listed, matching, students_of
from submissions.services.dashboard.mistakes import (
    MISTAKE,
    HardProduction,
    Mistake,
    common_mistakes,
    failings,
    hardest_productions,
)
from submissions.services.grades.class_grades import grades
from submissions.services.grades.gradebook import students_work
from submissions.services.marking.pending import set_aside, unanswered, unmarked


@dataclass(frozen=True)
class Dashboard:
    students: int
    not_submitted: list[Listed]
    scores: list[float]
    to_mark: int
    upload_times: list[datetime]
    hardest: list[HardProduction]
    mistakes: list[Mistake]

    @property
    def submitted(self) -> int:
        return self.students - len(self.not_submitted)

    @property
    def submissions(self) -> int:
        return len(self.upload_times)

    @property
    def full_scores(self) -> int:
        return self.scores.count(100)

    @property
    def mean(self) -> float | None:
        return fmean(self.scores) if self.scores else None

    @property
    def median(self) -> float | None:
        return median(self.scores) if self.scores else None


def overview(course: Course, viewer: Member | None = None) -> dict[str, object]:
    """Each assignment with how many students have handed it in, and how much waits for the staff."""
    by_a_student = Q(questions__submissions__member__role=Role.STUDENT, questions__submissions__member__active=True)
    by_a_student &= overseen(viewer, "questions__submissions__member__")
    return {
        "assignments": course.assignments.annotate(
            handed_in=Count("questions__submissions__member", filter=by_a_student, distinct=True)
        ).order_by("pk"),
        "students": students_of(course, viewer).count(),
        "waiting": sum(waiting(course, viewer).count() for waiting in (set_aside, unmarked, unanswered)),
    }


def dashboard(question: Question, viewer: Member | None = None) -> Dashboard:
    students = listed(students_of(question.assignment.course, viewer))
    found = grades([question], students)
    scores = [grade.score for grade in found.values() if grade.score is not None]
    times = list(students_work(question).filter(overseen(viewer, "member__")).values_list("created_at", flat=True))
    failed = failings(question, viewer)
    return Dashboard(
        students=len(students),
        not_submitted=[student for student in students if not found[question.pk, student.pk].handed_in],
        scores=scores,
        to_mark=sum(bool(grade.awaited.to_mark) for grade in found.values()),
        upload_times=times,
        hardest=hardest_productions(failed, question.version_in_force),
        mistakes=common_mistakes(failed),
    )


def find_submissions(
    question: Question, viewer: Member, search: str, verdict: str, like: int | None
) -> QuerySet[Submission]:
    """The newest first. `like` is a submission whose mistake they share."""
    theirs = question.submissions.filter(overseen(viewer, "member__"))
    found = theirs.filter(matching(search, "member__"))
    if verdict:
        found = found.filter(grading__verdict=verdict)
    if like is not None:
        example = theirs.filter(pk=like).values(mistake=MISTAKE)
        found = found.alias(mistake=MISTAKE).filter(mistake=Subquery(example))
    return found.select_related("member__user", "grading").order_by("-created_at", "-pk")
