"""Every view of a course's data gets it through here.

Whatever a person may not know of answers 404; a page that their role may not use answers 403.
"""

from collections.abc import Collection
from typing import TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, QueryDict
from django.utils import timezone
from django.views.decorators.http import require_http_methods

from submissions.models import Assignment, Member, Role, Submission, User
from submissions.models.prepared import Prepared
from submissions.services.courses.access import Access
from submissions.services.grades.visibility import is_visible, may_see

ANYONE = tuple(Role)
STAFF = (Role.INSTRUCTOR, Role.ASSISTANT)
INSTRUCTORS = (Role.INSTRUCTOR,)
AS_STUDENT = "as_student"  # the session's list of courses that staff are viewing as a student

Row = TypeVar("Row")
form_page = require_http_methods(["GET", "HEAD", "POST"])


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def user_of(request: HttpRequest) -> User:
    assert isinstance(request.user, User), "LoginRequiredMiddleware guards the view"
    return request.user


def enter_course(request: HttpRequest, course_id: int, roles: Collection[Role]) -> Access:
    member = _found(_membership.first(user_of(request).pk, course_id))
    member.user = user_of(request)
    as_student = member.role != Role.STUDENT and course_id in request.session.get(AS_STUDENT, ())
    access = Access(member, as_student)
    if access.role not in roles:
        raise PermissionDenied
    timezone.activate(member.course.zone)
    return access


def enter_assignment(request: HttpRequest, assignment_id: int, roles: Collection[Role]) -> tuple[Access, Assignment]:
    assignment = _found(_assignment.first(assignment_id))
    access = enter_course(request, assignment.course_id, roles)
    if not is_visible(access, assignment):
        raise Http404
    assignment.course = access.course
    return access, assignment


def enter_submission(request: HttpRequest, submission_id: int, roles: Collection[Role]) -> tuple[Access, Submission]:
    submission = _found(_submission.first(submission_id))
    access = enter_course(request, submission.assignment.course_id, roles)
    if not may_see(access, submission):
        raise Http404
    # Every waiting student's page asks through here again and again, so nothing is read twice.
    submission.assignment.course = access.course
    if submission.member_id == access.member.pk:
        submission.member = access.member
    return access, submission


def _found(row: Row | None) -> Row:
    if row is None:
        raise Http404
    return row


@Prepared
def _membership(user_id: int, course_id: int) -> QuerySet[Member]:
    return Member.objects.filter(user=user_id, course=course_id, active=True).select_related("course")


@Prepared
def _assignment(assignment_id: int) -> QuerySet[Assignment]:
    return Assignment.objects.filter(pk=assignment_id).select_related("version")


@Prepared
def _submission(submission_id: int) -> QuerySet[Submission]:
    return Submission.objects.filter(pk=submission_id).select_related("assignment", "grading")
