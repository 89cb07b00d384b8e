"""Who is looking at a course, and in which role."""

from dataclasses import dataclass

from submissions.models import Course, Member, Role


@dataclass(frozen=True)
class Access:
    member: Member
    as_student: bool = False  # staff who chose "view as student": every rule then sees a student

    @property
    def course(self) -> Course:
        return self.member.course

    @property
    def role(self) -> Role:
        return Role.STUDENT if self.as_student else Role(self.member.role)

    @property
    def is_staff(self) -> bool:
        return self.role in (Role.INSTRUCTOR, Role.ASSISTANT)

    @property
    def is_instructor(self) -> bool:
        return self.role == Role.INSTRUCTOR
