"""What Run shows, and to whom."""

from datetime import timedelta

import lxml.html
import pytest
from django.urls import reverse
from django.utils import timezone

from submissions.models import FeedbackLevel, Grading, Job, StoredSuite, Submission, TrialRun
from submissions.services.runs.asking import LONGEST_INPUT, RUNS
from tests.support.homework import TWO_ANSWERS
from tests.support.labs import SUMS, make_lab
from tests.support.site import ADDS_INSTEAD, RIGHT, client_of, hand_in, make_assignment, run, run_jobs

programs = pytest.mark.needs("sandbox", "python")


def texts(response, path):
    return [each.text_content().strip() for each in lxml.html.fromstring(response.text).xpath(path)]


def test_a_scheme_on_the_examples_leaves_no_trace_in_the_grades(course, student):
    assignment = make_assignment(course, attempt_limit=1, feedback_before=FeedbackLevel.VERDICT)
    wrong = run(student, assignment, ADDS_INSTEAD)
    assert "Examples that match: 0 of 1" in wrong.text
    assert texts(wrong, "//dd") == ["9-5+2", "6", "16"]
    assert "Examples that match: 1 of 1" in run(student, assignment, files={"a.sdt": RIGHT.encode()}).text
    assert (TrialRun.objects.count(), Submission.objects.count(), Grading.objects.count()) == (1, 0, 0)
    assert hand_in(student, assignment).grading.score == 100


def test_an_own_input_gets_no_verdict_and_no_expected_answer(assignment, student):
    page = run(student, assignment, ADDS_INSTEAD, own_input="700 -\r\n\t23\r\n")
    assert texts(page, "//dd") == ["700 -\n\t23", "723"]
    assert texts(page, "//*[contains(@class, 'verdict')]") == []
    assert texts(run(student, assignment, RIGHT, own_input=""), "//dd")[1] == "syntax error (rejected)"


def test_the_reference_does_not_choose_among_the_trees_of_an_own_input(assignment, student):
    ambiguous = (
        "E -> E1 - E2 { E.val = E1.val - E2.val } | E1 + E2 { E.val = E1.val + E2.val } | num { E.val = num.val }"
    )
    page = run(student, assignment, ambiguous, own_input="8-4-2")
    assert page.context["run"].trial.inputs[0].detail is None
    assert "ambiguous-grammar" in [each.code for each in page.context["run"].trial.diagnostics]


def test_an_error_in_a_scheme_is_shown_at_its_line(assignment, student):
    page = run(student, assignment, f"{RIGHT}E -> ( E1 ) {{ E.val = = }}\n")
    assert "It could not be run" in page.text
    assert texts(page, "//*[contains(@class, 'diagnostic error')]/preceding-sibling::*[1]/*[@class='number']") == ["4"]


@programs
def test_a_program_on_the_examples_of_a_lab(course, student):
    page = run(student, make_lab(course), f"print('Enter a sum:')\n{SUMS}", language="python")
    assert "Examples that match: 3 of 3" in page.text
    assert texts(page, "//pre//mark") == ["6", "30", "line 4: unexpected <"]
    assert "Enter a sum:" in texts(page, "//*[contains(@class, 'diagnostic note')]")[0]


@pytest.mark.parametrize("work", [pytest.param({"a.py": SUMS.encode()}, marks=programs), {"a.sdt": RIGHT.encode()}])
def test_the_error_that_an_own_input_gets_is_the_answer(course, student, work):
    page = run(student, make_lab(course), files=work, own_input="1 +\n\n+ 2")
    assert texts(page, "//dd")[1] == "line 3: unexpected +"


@programs
def test_neither_the_checker_nor_another_case_speaks_of_an_own_input(course, student):
    lab, echo = make_lab(course), {"main.py": b"import sys\nprint(len(sys.stdin.read()))"}
    hidden, other = (run(student, lab, files=echo, own_input=text).text for text in ("31415 +\n1", "31415 +\n2"))
    assert "should be" not in hidden
    assert "27182" not in hidden
    assert hidden.replace("<span>1<", "<span>2<") == other


@programs
@pytest.mark.long
def test_a_checkers_failure_is_not_shown_to_a_student(course, student):
    page = run(student, make_lab(course), "print('crash')", language="python")
    assert "grader-error" in page.text
    assert "onlyinthechecker" not in page.text


@programs
@pytest.mark.parametrize(
    ("program", "shown"),
    [
        ("print(1)\nprint(1 +* 2)", "It could not be run"),
        ("print('so far')\nprint(1 // 0)", "ZeroDivisionError"),
        pytest.param("print('so far')\nwhile True: pass", "time-limit", marks=pytest.mark.long),
    ],
)
def test_a_program_that_fails(assignment, student, program, shown):
    page = run(student, assignment, program, language="python", own_input="1+2")
    assert shown in page.text
    assert "while" in program or texts(page, "//*[@class='number']") == ["1", "2"]


@programs
def test_a_missing_sandbox_is_our_fault(assignment, student, settings):
    settings.SANDBOX = "none"
    assert "a fault of ours" in run(student, assignment, SUMS, language="python").text


@pytest.mark.long
def test_it_is_offered_after_closing_but_not_before_publishing_or_the_cases(course, student, instructor):
    closed = make_assignment(course, closes_at=timezone.now() - timedelta(days=1))
    assert texts(client_of(student).get(closed.get_absolute_url()), "//*[@id='answer']//button") == [
        "Run on the examples",
        "Run on this input",
    ]
    assert "1 of 1" in run(student, closed, RIGHT).text
    unpublished = make_assignment(course, published=False)
    assert run(student, unpublished, RIGHT, wait=False).status_code == 404
    assert "1 of 1" in run(instructor, unpublished, RIGHT).text
    unprepared = make_assignment(course)
    StoredSuite.objects.filter(version__question__assignment=unprepared).delete()
    assert "Run on" not in client_of(instructor).get(unprepared.get_absolute_url()).text
    assert "once the cases have been made" in run(instructor, unprepared, RIGHT).text


def test_a_run_is_its_authors_alone(course, assignment, student, classmate, instructor):
    run(student, assignment, RIGHT, own_input="4242")
    for member, asked in ((classmate, assignment), (instructor, assignment), (student, make_assignment(course))):
        assert "no run to show" in client_of(member).get(reverse("run", args=[asked.pk])).text


@pytest.mark.parametrize(
    ("asked", "told"),
    [
        ({}, "Type an answer"),
        ({"text": RIGHT, "own_input": "1" * (LONGEST_INPUT + 1)}, "at most"),
        ({"text": RIGHT, "own_input": "1\0"}, "Null characters"),
        ({"text": RIGHT, "language": "cobol"}, "not offered"),
        ({"files": {"homework.md": TWO_ANSWERS.encode()}}, "A document cannot be run"),
    ],
)
def test_what_is_refused(assignment, student, asked, told):
    assert told in run(student, assignment, **asked).text
    assert not Job.objects.exists()


def test_runs_are_limited_for_each_person_and_uploads_go_on(assignment, student, classmate):
    RUNS.take(student.user_id, RUNS.times - 1)
    assert "1 of 1" in run(student, assignment, RIGHT).text
    refused = run(student, assignment, ADDS_INSTEAD).text
    assert "runs in a minute" in refused
    assert "1 of 1" not in refused
    assert "1 of 1" in run(classmate, assignment, RIGHT).text
    assert hand_in(student, assignment).grading.score == 100


def test_without_scripts_it_has_a_page_that_reloads_until_it_is_done(assignment, student):
    client, address = client_of(student), reverse("run", args=[assignment.pk])
    assert "Refresh" in client.post(address, {"text": RIGHT, "on": "examples"}, follow=True)
    run_jobs()
    page = client.get(address)
    assert "Refresh" not in page
    assert "1 of 1" in page.text


@programs
@pytest.mark.long
def test_a_prompt_is_learnt_from_a_single_example(assignment, student):
    page = run(
        student, assignment, "print('Result:', eval(input('Enter a sum: ')))", language="python", own_input="1+2"
    )
    assert texts(page, "//pre//mark") == ["3"]


@programs
def test_a_program_has_its_own_data_files(assignment, student):
    files = {"main.py": b"input()\nprint(open('table.txt').read())", "table.txt": b"6"}
    assert "1 of 1" in run(student, assignment, files=files).text
