import io

import pytest
from django.core.management import CommandError, call_command

from submissions.services.grades.standings import standing_of
from tests.support.site import ADDS_INSTEAD, exercise_files, hand_in, make_assignment, make_sheet, question_of


def regrade(*arguments):
    output = io.StringIO()
    call_command("regrade", *map(str, arguments), stdout=output)
    return output.getvalue()


def test_preview_apply_and_undo_from_a_corrected_folder(course, student, tmp_path):
    assignment = make_assignment(course, exercise_files(ADDS_INSTEAD))
    before = hand_in(student, assignment).grading.score
    for name, content in exercise_files().items():
        (tmp_path / name).write_bytes(content)

    output = regrade(assignment.pk, "--exercise", tmp_path, "--reason", "Minus was plus.")
    assert "1/1" in output
    assert "1 up, 0 down" in output
    scores = [standing_of(question_of(assignment), student).score]
    for action in ("--apply", "--undo"):
        regrade(assignment.pk, action)
        scores.append(standing_of(question_of(assignment), student).score)
    assert scores == [before, 100, before]


def test_one_question_of_a_sheet_is_regraded_alone(course, student):
    sheet = make_sheet(course, {"1": exercise_files(), "2(a)": exercise_files()})
    for question in sheet.questions.all():
        hand_in(student, question)
    assert "--question '2(a)' --apply" in regrade(sheet.pk, "--question=2(a)", "--reason=r")
    assert [question.regrades.count() for question in sheet.questions.all()] == [0, 1]


def test_new_cases_for_a_version_whose_suite_names_no_release(assignment, student):
    hand_in(student, assignment)
    assert "0 up, 0 down, 1 the same" in regrade(assignment.pk, "--new-cases", "--reason=New cases.", "--apply")
    assert question_of(assignment).version.number == 2
    with pytest.raises(CommandError, match="made by this release"):
        regrade(assignment.pk, "--new-cases", "--reason=Again.")


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ([], "No regrade is open"),
        (["--question=7"], "no question 7. Its questions are: 1."),
        (["--undo"], "No regrade is applied"),
        (["--counted"], "needs --reason"),
        (["--reason=r", "--student=nobody"], "Not in this course: nobody"),
        (["--reason=r", "--on-version=9"], "no version 9"),
    ],
)
def test_a_wrong_call_is_explained(assignment, arguments, told):
    with pytest.raises(CommandError, match=told):
        regrade(assignment.pk, *arguments)
