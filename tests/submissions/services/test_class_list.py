from submissions.models import Member, Role, User
from submissions.services.courses.class_list import listed


def test_the_listed_agree_with_the_members(student):
    course = student.course
    for username, name, role, active in [
        ("nameless", "", Role.STUDENT, True),
        ("named", "示例学生", Role.STUDENT, True),
        ("gone", "", Role.STUDENT, False),
        ("assistant", "", Role.ASSISTANT, True),
    ]:
        user = User.objects.create(username=username, name=name)
        Member.objects.create(course=course, user=user, role=role, active=active, student_number=f"no-{username}")
    members = course.members.filter(pk__gt=student.pk).order_by("pk")
    found = listed(members)
    assert [(each.pk, each.student_number) for each in found] == list(members.values_list("pk", "student_number"))
    assert list(map(str, found)) == list(map(str, members)) == ["nameless", "示例学生", "gone", "assistant"]
