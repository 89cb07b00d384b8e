from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from submissions.services.courses.access import Access
from submissions.services.grades.standings import standing_of
from submissions.services.grading import MOST_TRIES
from submissions.services.submitting.submit import Upload, submit
from tests.support.site import client_of, hand_in, make_assignment, question_of, run_jobs


def act_on(assignment, student, by, action, **fields):
    address = f"{assignment.get_absolute_url()}students/{student.pk}/"
    prefix = "override" if action == "override" else "extension"
    return client_of(by).post(address, {"action": action} | {f"{prefix}-{name}": fields[name] for name in fields})


def page(member, of, below=""):
    return client_of(member).get(of.get_absolute_url() + below).text


def test_an_override_is_shown_with_its_reason_logged_and_removed(course, assignment, student, assistant):
    hand_in(student, assignment)
    act_on(assignment, student, assistant, "override", score=42.5, reason="Worked with <b>another</b>.")
    assert standing_of(question_of(assignment), student).score == 42.5
    assert "Worked with &lt;b&gt;another" in page(student, assignment)
    act_on(assignment, student, assistant, "remove-override")
    log = page(assistant, course, "audit/")
    assert log.index("Score 42.5 → 100") < log.index("Score 100 → 42.5")


@pytest.mark.parametrize("fields", [{"score": 101, "reason": "r"}, {"score": "nan", "reason": "r"}, {"score": 50}])
def test_an_override_needs_a_score_in_range_and_a_reason(assignment, student, assistant, fields):
    assert "errorlist" in act_on(assignment, student, assistant, "override", **fields).text
    assert not question_of(assignment).overrides.exists()


def test_an_extension_is_typed_in_the_courses_time_zone(course, student, assistant):
    assignment = make_assignment(course, due_at=datetime(2030, 6, 1, tzinfo=UTC))
    act_on(assignment, student, assistant, "extend", due_at="2030-07-01T23:59", extra_attempts=0)
    assert standing_of(question_of(assignment), student).terms.due_at == datetime(2030, 7, 2, 3, 59, tzinfo=UTC)
    assert "1 Jul 2030, 23:59" in page(student, assignment)
    act_on(assignment, student, assistant, "remove-extension")
    assert standing_of(question_of(assignment), student).terms.due_at == assignment.due_at


def test_handwritten_work_is_marked_and_still_pays_its_late_penalty(course, student, assistant):
    assignment = make_assignment(course, due_at=timezone.now() - timedelta(hours=1), late_penalty=10)
    submission = submit(Access(student), question_of(assignment), Upload({}, {"page.pdf": b"%PDF"}))
    assert submission.get_absolute_url() in page(assistant, course, "queue/")
    client_of(assistant).post(submission.get_absolute_url() + "mark/", {"mark-score": 80})
    assert standing_of(question_of(assignment), student).score == 72
    assert "Marked by hand" in page(student, submission)
    assert submission.get_absolute_url() not in page(assistant, course, "queue/")


def test_a_request_for_a_regrade_is_asked_once_and_answered(course, assignment, student, assistant):
    submission = hand_in(student, assignment)
    for _ in range(2):
        client_of(student).post(submission.get_absolute_url() + "ask/", {"request-text": "Please look again."})
    assert page(assistant, course, "queue/").count("Please look again.") == 1
    client_of(assistant).post(submission.get_absolute_url() + "reply/", {"reply-text": "It stands."})
    client_of(assistant).post(submission.get_absolute_url() + "comment/", {"comment-text": "Neat grammar."})
    assert "Please look again." not in page(assistant, course, "queue/")
    assert "It stands." in page(student, submission)
    assert "Neat grammar." in page(student, submission)


def test_staff_see_what_was_set_aside_and_can_try_it_again(course, assignment, student, assistant):
    submission = hand_in(student, assignment, graded=False)
    submission.jobs.update(tries=MOST_TRIES)
    run_jobs()
    assert "1 submission needs your attention" in page(assistant, course)
    assert "Set aside" in page(assistant, submission)
    client_of(assistant).post(submission.get_absolute_url() + "try-again/")
    run_jobs()
    assert standing_of(question_of(assignment), student).score == 100


def test_a_marker_sees_the_photo_and_is_led_to_the_next(assignment, student, classmate, assistant):
    first, second = (
        submit(Access(each), question_of(assignment), Upload({}, {"page.jpg": b"x"})) for each in (student, classmate)
    )
    address = first.get_absolute_url()
    page = client_of(assistant).get(address).text
    assert f'<img src="{address}files/{first.files.get().pk}/"' in page
    assert client_of(assistant).post(f"{address}marking/", {"action": "skip"}).url.startswith(second.get_absolute_url())


def test_an_extension_that_closes_before_it_is_due_comes_back_with_the_reason(assignment, student, assistant):
    times = {"due_at": "2030-07-02T00:00", "closes_at": "2030-07-01T00:00"}
    form = act_on(assignment, student, assistant, "extend", extra_attempts=0, **times).context["extension_form"]
    assert form.errors == {"closes_at": ["It cannot close before it is due."]}
    assert not assignment.extensions.exists()
