from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from submissions.presentation.charts import score_distribution, submissions_over_time
from submissions.services.regrades import regrading
from tests.support.site import (
    ADDS_INSTEAD,
    RIGHT,
    client_of,
    hand_in,
    make_assignment,
    make_member,
    question_of,
    run_jobs,
)

ADDS_TOO = ADDS_INSTEAD.replace("E", "Sum")
OFF_BY_ONE = RIGHT.replace("E.val = num.val", "E.val = num.val + 1")


@pytest.fixture
def busy(course, assignment):
    answers = {"a": [ADDS_INSTEAD, ADDS_INSTEAD, RIGHT], "b": [ADDS_TOO], "c": [OFF_BY_ONE], "d": []}
    for number, (name, texts) in enumerate(answers.items()):
        member = make_member(course, f"student-{name}", student_number=f"00{number}")
        for text in texts:
            hand_in(member, assignment, text)
    return assignment


def test_the_dashboard_counts_students_and_groups_their_mistakes(busy, assistant):
    hand_in(assistant, busy, OFF_BY_ONE)
    response = client_of(assistant).get(busy.get_absolute_url() + "dashboard/")
    board = response.context["board"]
    assert (board.submitted, board.students, board.submissions, board.full_scores) == (3, 4, 5, 1)
    assert [str(member) for member in board.not_submitted] == ["student-d"]
    assert [(mistake.students, mistake.submissions) for mistake in board.mistakes] == [(2, 3), (1, 1)]
    assert f">{board.mistakes[0].report.counterexample.input}<" in response.text
    assert board.hardest[0].production == "E -> E - num"


def test_submissions_can_be_narrowed(busy, assistant):
    def found(**query):
        response = client_of(assistant).get(busy.get_absolute_url() + "submissions/", query)
        return [(str(submission.member)[-1], submission.number) for submission in response.context["page"]]

    assert len(found()) == 5
    assert found(verdict="accepted") == [("a", 3)]
    assert found(search="001") == [("b", 1)]
    assert found(like=question_of(busy).submissions.order_by("pk").first().pk) == [("b", 1), ("a", 2), ("a", 1)]


def test_the_gradebook_weighs_searches_and_sorts(course, busy, assistant):
    hand_in(course.members.get(user__username="student-d"), make_assignment(course, points=250))
    make_assignment(course, published=False)

    def rows(**query):
        response = client_of(assistant).get(course.get_absolute_url() + "gradebook/", query)
        return [(str(row.member)[-1], [cell.points for cell in row.cells]) for row in response.context["page"]]

    assert rows(order="-total")[:2] == [("d", [None, 250]), ("a", [100, None])]
    assert rows(order=busy.pk)[0][0] == "d"
    assert [name for name, _ in rows(search="STUDENT-c")] == ["c"]


def test_a_students_page_lists_every_attempt_and_their_extension(course, busy, instructor):
    member = course.members.get(user__username="student-a")
    busy.extensions.create(member=member, extra_attempts=1)
    page = client_of(instructor).get(f"{course.get_absolute_url()}gradebook/{member.pk}/").text
    assert [submission.get_absolute_url() in page for submission in member.submissions.all()] == [True] * 3
    assert "Extension" in page and "<b>100</b> / 100" in page


def test_the_number_of_queries_does_not_grow(course, busy, instructor):
    client = client_of(instructor)

    def queries():
        regrade = regrading.start(question_of(busy).version, regrading.RegradeScope(), "r", None)
        run_jobs()
        pages = [busy.get_absolute_url() + page for page in ("dashboard/", "submissions/")]
        pages += [course.get_absolute_url() + page for page in ("", "gradebook/")] + [regrade.get_absolute_url()]
        with CaptureQueriesContext(connection) as captured:
            assert [client.get(page).status_code for page in pages] == [200] * len(pages)
        count = len(captured)
        regrading.cancel(regrade, None)
        return count

    few = queries()
    for number in range(5):
        hand_in(make_member(course, f"more-{number}"), busy, ADDS_INSTEAD)
    assert queries() == few


def test_only_a_full_score_falls_in_the_last_bar():
    assert [bar.count for bar in score_distribution([0, 9.99, 10, 99.99, 100], 3).bars] == [2, 1, *[0] * 7, 1, 1]


def test_days_are_the_courses_days():
    first = datetime(2026, 3, 1, 17, tzinfo=UTC)  # already 2 March in Shanghai
    times = [first, first + timedelta(days=29)]
    chart = submissions_over_time(times, first + timedelta(days=14, hours=23), ZoneInfo("Asia/Shanghai"))
    assert [bar.label for bar in chart.bars if bar.count] == ["03-02", "03-31"]
    assert chart.mark == 50


@pytest.mark.parametrize(
    ("day", "hours"), [(datetime(2026, 3, 8, 5, tzinfo=UTC), 23), (datetime(2026, 11, 1, 4, tzinfo=UTC), 25)]
)
def test_uploads_are_charted_by_the_clock_on_a_day_when_it_changes(day, hours):
    zone = ZoneInfo("America/New_York")
    times = [day + timedelta(minutes=30 * step) for step in range(2 * hours)]
    by_the_clock = [sum(moment.astimezone(zone).hour == hour for moment in times) for hour in range(24)]
    assert [bar.count for bar in submissions_over_time(times, None, zone).bars] == by_the_clock
