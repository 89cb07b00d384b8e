"""Makes the course of the fault tests, in the database that the environment names. Everyone in it is invented."""

import os

import django

PASSWORD = "an invented password"
STUDENTS = ("ada", "bram", "cleo")
SUMS, TO_REGRADE, MISTAKEN = 1, 2, 3  # assignments; the last has the reference of the second's version 2


def make_course():
    from django.contrib.auth.hashers import make_password
    from django.core.management import call_command

    from submissions.models import Course, Question, Role, User
    from tests.support.site import ADDS_INSTEAD, RIGHT, exercise_files, make_assignment, make_member, make_version

    call_command("migrate", verbosity=0)
    course = Course.objects.create(title="Compilers")
    make_member(course, "instructor", Role.INSTRUCTOR)
    for name in STUDENTS:
        make_member(course, name)
    User.objects.update(password=make_password(PASSWORD))
    for reference in (RIGHT, RIGHT, ADDS_INSTEAD):
        make_assignment(course, exercise_files(reference))
    make_version(Question.objects.get(assignment=TO_REGRADE), ADDS_INSTEAD)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "submissions.config.settings"
    django.setup()
    make_course()
