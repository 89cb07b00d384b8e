"""The links that an instructor hands out, by which a member sets a password."""

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX

from grader.messages import message
from submissions.models import Course, Member, Role, User
from submissions.services import audit
from submissions.services.accounts.instructors import may_create_courses
from submissions.services.accounts.links import password_link
from submissions.services.courses.access import INSTRUCTORS, require, require_role


def invitation(member: Member, by: User) -> str:
    require_role(by, member.course_id, INSTRUCTORS)
    require(may_hand_out_link(by, member.user))
    audit.record(member.course, by, message("site.link-made"), member=member)
    return password_link(member.user)


def invitations(course: Course, by: User) -> list[tuple[Member, str]]:
    """A link for each member who has no password yet."""
    require_role(by, course.pk, INSTRUCTORS)
    members = course.members.filter(active=True, user__password__startswith=UNUSABLE_PASSWORD_PREFIX)
    members = members.select_related("user").order_by("student_number", "pk")
    audit.record(course, by, message("site.invitations-made"))
    return [(member, password_link(member.user)) for member in members if may_hand_out_link(by, member.user)]


def may_hand_out_link(instructor: User, user: User) -> bool:
    """Whoever holds the link can enter the account, so it must open nothing that this instructor does not run."""
    if may_create_courses(user):
        return False
    own_courses = instructor.memberships.filter(role=Role.INSTRUCTOR, active=True).values("course")
    memberships = user.memberships.all()
    if not user.has_usable_password():
        # It is unclaimed and holds no work there, and a student on two rosters must get an invitation from someone.
        memberships = memberships.exclude(role=Role.STUDENT, submissions=None)
    return not memberships.exclude(course__in=own_courses).exists()
