"""A wrong answer beside the expected one, on the student's page and on the dashboard."""

from django.urls import reverse

from tests.support.site import RIGHT, client_of, exercise_files, hand_in, make_question

WORDS = " ".join(f"w{number}" for number in range(60))


def test_a_long_answer_is_marked_at_its_first_difference(course, student, instructor):
    reference = f'S -> a {{ print("{WORDS}") }} | b S'
    question = make_question(course, {"exercise.toml": b'title = "T"\ncases = 10', "reference.sdt": reference.encode()})
    submission = hand_in(student, question, reference.replace("w40", "<b>"))
    own = client_of(student).get(submission.get_absolute_url()).content.decode()
    dashboard = client_of(instructor).get(reverse("dashboard", args=[question.assignment.pk])).content.decode()
    for page in (own, dashboard):
        assert "w39 <mark>w40</mark> w41" in page and "w39 <mark>&lt;</mark>b&gt; w41" in page
        assert "The first difference is on line 1" in page


def test_a_right_answer_before_a_fault_is_said_to_be_so(course, student):
    question = make_question(course, exercise_files())
    submission = hand_in(student, question, "S -> E { print(E.val); print(E.other) }\n" + RIGHT)
    assert "What it printed is right" in client_of(student).get(submission.get_absolute_url()).content.decode()
