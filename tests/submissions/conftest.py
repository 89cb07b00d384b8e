import pytest
from django.utils import translation

from submissions.models import Course, Role
from tests.support.site import make_assignment, make_member, question_of


@pytest.fixture(autouse=True)
def english():
    """A request in Chinese leaves that language active in the thread, for the next test to meet."""
    translation.deactivate()


@pytest.fixture
def course(db):
    return Course.objects.create(title="Compilers", time_zone="America/New_York")


@pytest.fixture
def instructor(course):
    return make_member(course, "instructor", Role.INSTRUCTOR)


@pytest.fixture
def assistant(course):
    return make_member(course, "assistant", Role.ASSISTANT)


@pytest.fixture
def student(course):
    return make_member(course, "student")


@pytest.fixture
def classmate(course):
    return make_member(course, "classmate")


@pytest.fixture
def assignment(course):
    return make_assignment(course)


@pytest.fixture
def question(assignment):
    return question_of(assignment)
