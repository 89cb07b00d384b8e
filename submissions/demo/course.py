"""Makes the sample course, and leaves its submissions for the workers to grade."""

import json
import random
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from grader.exercise.model import exercise_files
from grader.judge.answers.program.availability import unavailable
from submissions.demo.sheet import answer_sheet, make_sheet
from submissions.demo.students import enrol_students, hand_in_work
from submissions.models import Assignment, Course, Member, Question, Role, User
from submissions.services.accounts.passwords import random_password
from submissions.services.authoring.assignments import create_assignment
from submissions.services.authoring.credit import with_default_credit
from submissions.services.courses.setup import new_join_code
from submissions.services.marking.conversation import ask_for_regrade
from submissions.services.marking.extensions import set_extension

TITLE = "Compilers (sample course, invented students)"
# Each exercise, with the days from now to its due time and the share of the class that has handed it in.
EXERCISES = {"left-to-right-sums": (5, 0.85), "binary-fractions": (-3, 0.95), "counting-as": (12, 0.4)}
LOGINS = settings.DATA_FOLDER / "demo-logins.json"


def demo_logins() -> dict[str, str]:
    logins: dict[str, str] = json.loads(LOGINS.read_text()) if LOGINS.exists() else {}
    return logins


@transaction.atomic
def fill_demo_course() -> None:
    if User.objects.filter(username__in=[Role.INSTRUCTOR, Role.STUDENT]).exists():
        return
    course = Course.objects.create(title=TITLE, term="Autumn", join_code=new_join_code())
    logins = {role.value: random_password() for role in (Role.INSTRUCTOR, Role.STUDENT)}
    instructor, student = (_member(course, role, password) for role, password in logins.items())
    chance = random.Random(5)
    students = enrol_students(course, chance)
    # These grade in moments, so the course is ready within seconds.
    suffixes = (".sdt",) if unavailable(settings.SANDBOX, ["python"]) else (".sdt", ".py")
    for name, (days, share) in EXERCISES.items():
        assignment = create_assignment(course, with_default_credit(exercise_files(name)), None, name)
        question = _published(assignment, days).questions.get()
        hand_in_work(question, chance.sample(students, round(share * len(students))), chance, suffixes)
    past = course.assignments.earliest("due_at").questions.get()
    _add_staff_work(past, instructor.user)
    hand_in_work(past, [student], chance, suffixes)
    answer_sheet(_published(make_sheet(course), 8), chance.sample(students, 8), instructor.user, chance)
    LOGINS.touch(mode=0o600)
    LOGINS.write_text(json.dumps(logins))


def _member(course: Course, role: str, password: str) -> Member:
    user = User.objects.create_user(
        role, password=password, name=f"Sample {role}", may_create_courses=role == Role.INSTRUCTOR
    )
    return course.members.create(user=user, role=role, student_number="2600000" if role == Role.STUDENT else "")


def _published(assignment: Assignment, due_in_days: int) -> Assignment:
    assignment.due_at = timezone.now().replace(hour=23, minute=59, second=0, microsecond=0) + timedelta(due_in_days)
    assignment.opens_at = assignment.due_at - timedelta(days=16)
    assignment.published, assignment.late_penalty, assignment.accepts_handwritten = True, 10, True
    assignment.save()
    return assignment


def _add_staff_work(question: Question, instructor: User) -> None:
    first, *_, last = question.submissions.order_by("created_at")
    terms = {
        "due_at": timezone.now() + timedelta(days=2),
        "closes_at": None,
        "extra_attempts": 0,
        "reason": "Was ill for a week.",
    }
    set_extension(question.assignment, last.member, terms, instructor)
    ask_for_regrade(first, "Should a point with no bits after it be accepted?", first.member.user)
    last.comments.create(author=instructor, text="Compare the weight of the first bit with the example.")
