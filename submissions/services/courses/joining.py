"""Joining a course by its code."""

import unicodedata

from django.db import transaction
from django.utils.translation import gettext as _

from submissions.models import Course, Member, User
from submissions.services.errors import Refused


def course_with_code(code: str) -> Course | None:
    code = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", code))).upper()
    return Course.objects.filter(join_code=code).first() if code else None


@transaction.atomic
def join(course: Course, user: User, student_number: str) -> Member:
    Course.objects.select_for_update(no_key=True).get(pk=course.pk)
    if member := course.members.filter(user=user).first():
        if not member.active:
            raise Refused(_("You were removed from this course. Ask the instructor to add you again."))
        return member
    if student_number and course.members.filter(student_number__iexact=student_number).exists():
        raise Refused(_("That student number is already in this course. Ask the instructor for your invitation link."))
    return course.members.create(user=user, student_number=student_number)
