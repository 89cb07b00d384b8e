"""No page or response gives a student a hidden input, the reference, or another student's work."""

import html
from datetime import timedelta

import pytest
from django.utils import timezone

from grader.suite.model import Pool
from submissions.models import Assignment, FeedbackLevel
from submissions.services.authoring.versions import stored_suite
from submissions.services.courses.access import Access
from submissions.services.marking.hand_marks import Marking, save_mark
from submissions.services.marking.rubric import add_item
from submissions.services.submitting.hand_ins import receive_hand_in
from tests.support.homework import PRODUCTS, TWO_ANSWERS
from tests.support.routes import everything_fetched, everything_reachable
from tests.support.site import (
    ADDS_INSTEAD,
    MARKED_FILES,
    RIGHT,
    client_of,
    exercise_files,
    hand_in,
    make_assignment,
    make_sheet,
    post,
    question_of,
)

SECRET_RULE = RIGHT.replace("E.val = num.val", "E.val = num.val; E.onlyinreference = 1")
ECHOES = "E -> E1 + num { E.val = E1.val || '+' || num.val } | E1 - num { E.val = E1.val || '-' || num.val }\n" + (
    "E -> num { E.val = num.val }"
)
PROGRAMS = {
    "echo": "print(input())",
    "crash": "raise ValueError(input())",
    "wrong on long inputs": "text = input()\nprint(text if len(text) > 30 else 0)",
}


def leaked(of, text):
    """Of a question, or of an assignment that has one."""
    cases = stored_suite((question_of(of) if isinstance(of, Assignment) else of).version).cases
    shown = [case.input for case in cases if case.pool != Pool.HIDDEN]
    # A short input such as 12 turns up by chance, in a date or inside an input that may be shown.
    telling = [case.input for case in cases if case.pool == Pool.HIDDEN and len(case.input) > 6]
    telling = [hidden for hidden in telling if not any(hidden in other for other in shown)]
    assert len(telling) > 10
    return [hidden for hidden in telling if hidden in text]


@pytest.mark.parametrize("level", FeedbackLevel.values)
def test_no_hidden_input_and_no_other_work_at_any_level(course, student, classmate, level):
    assignment = make_assignment(course, exercise_files(SECRET_RULE), feedback_before=level)
    hand_in(classmate, assignment, RIGHT + "// the classmate's own words")
    for text in (ADDS_INSTEAD, ECHOES, RIGHT):
        hand_in(student, assignment, text)
    text = everything_reachable(client_of(student))
    assert "Wrong answer" in text
    assert leaked(assignment, text) == []
    for secret in ("classmate", "onlyinreference"):
        assert secret not in text


@pytest.mark.needs("sandbox", "python")
@pytest.mark.parametrize("program", PROGRAMS.values(), ids=PROGRAMS)
def test_a_program_cannot_print_a_hidden_input_to_its_author(assignment, student, program):
    assert hand_in(student, assignment, program, "main.py").grading.score < 100
    assert leaked(assignment, everything_reachable(client_of(student))) == []


def test_no_hidden_input_on_the_way_to_confirming_a_document(course, student):
    assignment, client = make_assignment(course, exercise_files(SECRET_RULE)), client_of(student)
    address = post(student, assignment, {"hw.md": f"{TWO_ANSWERS}\nExercise 3\n\n{PRODUCTS}".encode()}).url
    pages = [client.get(address, {"answer": number}) for number in (1, 2, 3)]
    pages += [client.post(address, {"text": text, "check": "on"}) for text in (ECHOES, "E -> num { E.val = 1 / 0 }")]
    text = html.unescape("".join(page.text for page in pages))
    assert text.count('id="read-as"') >= 4
    assert leaked(assignment, text) == []
    assert "onlyinreference" not in text


def test_no_route_of_a_sheet_gives_away_its_answers_or_anothers_marks(course, student, classmate, assistant):
    answer = {"answer.md": b"Only in the model answer."}
    exercises = {"1": exercise_files(SECRET_RULE) | answer, "2": MARKED_FILES | answer}
    sheet = make_sheet(course, exercises, releases_answers=True, closes_at=timezone.now() + timedelta(days=1))
    scheme, prose = sheet.questions.all()
    post(classmate, prose, text="The classmate's own words.")
    item = add_item(prose, "An item that only another has.", 1, assistant.user)
    save_mark(prose.submissions.get(), Marking([item.pk], comment="For the classmate."), assistant.user)
    whole = receive_hand_in(Access(student), sheet, {"hw.md": f"## 1\n{ADDS_INSTEAD}\n## 2\nMy words.\n".encode()})
    post(student, prose, text="My words.")
    own = hand_in(student, scheme, ADDS_INSTEAD), prose.submissions.get(member=student)

    text = "".join(everything_fetched(each, hand_in_id=whole.pk, member_id=classmate.pk) for each in own)
    assert "Confirm your answers" in text and "My words." in text
    assert leaked(scheme, text) == []
    for secret in ("classmate", "onlyinreference", "Only in the model answer", "only another has"):
        assert secret not in text


def test_staff_do_see_the_hidden_inputs(assignment, student, assistant):
    submission = hand_in(student, assignment, ADDS_INSTEAD)
    page = client_of(assistant).get(f"/submissions/{submission.pk}/cases/")
    assert len(leaked(assignment, html.unescape(page.content.decode()))) > 10


def test_guessing_an_address_does_not_help(assignment, student, classmate):
    own, other = hand_in(student, assignment), hand_in(classmate, assignment)
    file = other.files.get().pk
    client = client_of(student)
    for address in ("", "result/", f"files/{file}/"):
        assert client.get(f"/submissions/{other.pk}/{address}").status_code == 404
    assert client.get(f"/submissions/{own.pk}/files/{file}/").status_code == 404
    assert client.get(f"/submissions/{own.pk}/cases/").status_code == 403
