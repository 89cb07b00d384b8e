"""How a class is doing on its assignments."""

from dataclasses import dataclass
from statistics import fmean, median

from django.db.models import Count, Q

from submissions.models import Course, Question, Role
from submissions.presentation.charts import Chart, score_distribution, submissions_over_time
from submissions.services.courses.class_list import Listed, listed
from submissions.services.dashboard.mistakes import (
    HardProduction,
    Mistake,
    common_mistakes,
    failings,
    hardest_productions,
)
from submissions.services.grades.class_grades import grades
from submissions.services.grades.gradebook import students_of, students_work
from submissions.services.queue.state import set_aside, unanswered, unmarked


@dataclass(frozen=True)
class Dashboard:
    students: int
    not_submitted: list[Listed]
    submissions: int
    full_scores: int
    mean: float | None
    median: float | None
    distribution: Chart
    over_time: Chart
    hardest: list[HardProduction]
    mistakes: list[Mistake]

    @property
    def submitted(self) -> int:
        return self.students - len(self.not_submitted)


def overview(course: Course) -> dict[str, object]:
    """Each assignment with how many students have handed it in, and how much waits for the staff."""
    by_a_student = Q(questions__submissions__member__role=Role.STUDENT, questions__submissions__member__active=True)
    return {
        "assignments": course.assignments.annotate(
            handed_in=Count("questions__submissions__member", filter=by_a_student, distinct=True)
        ).order_by("pk"),
        "students": students_of(course).count(),
        "waiting": set_aside(course).count() + unmarked(course).count() + unanswered(course).count(),
    }


def dashboard(question: Question) -> Dashboard:
    students = listed(students_of(question.assignment.course))
    found = grades([question], students)
    scores = [grade.score for grade in found.values() if grade.score is not None]
    times = list(students_work(question).values_list("created_at", flat=True))
    failed = failings(question)
    return Dashboard(
        students=len(students),
        not_submitted=[student for student in students if not found[question.pk, student.pk].handed_in],
        submissions=len(times),
        full_scores=scores.count(100),
        mean=round(fmean(scores), 1) if scores else None,
        median=round(median(scores), 1) if scores else None,
        distribution=score_distribution(scores),
        over_time=submissions_over_time(times, question.assignment.due_at, question.assignment.course.zone),
        hardest=hardest_productions(failed, question.version_in_force),
        mistakes=common_mistakes(failed),
    )
