"""What a computed question adds to the page of an assignment and to that of a submission."""

from typing import Any

from grader.exercise.settings import COMPUTED, DEPENDENCIES, TREE
from grader.report.feedback import distinct
from submissions.forms.computed import ComputedForm
from submissions.models import Question, Submission
from submissions.presentation.computed import answer_view, scheme_view, solved_view
from submissions.services.authoring.versions import exercise_of
from submissions.services.courses.access import Access
from submissions.services.grades.policy import Terms
from submissions.services.grades.visibility import Feedback, shows_solution
from submissions.services.submitting.composing import last_work, own_input, stamp_of, stored_work, work_in

WIDE = (TREE, DEPENDENCIES)  # a tree needs the whole page


def asking(access: Access, question: Question, terms: Terms, sent: ComputedForm | None) -> dict[str, Any]:
    """`sent` is a form that was refused. Its answer comes back, under the stamp of the question as it now is."""
    exercise, text = exercise_of(question.version_in_force), own_input(question, access.member)
    context: dict[str, Any] = {"scheme": scheme_view(exercise), "is_wide": exercise.settings.ask in WIDE}
    if text is None:
        return context
    stamp, work = stamp_of(exercise, text), last_work(question, access.member, text)
    return context | {
        "form": ComputedForm(exercise.settings.ask, initial={"stamp": stamp}),
        "errors": [error for errors in sent.errors.values() for error in errors] if sent else [],
        "answer": answer_view(
            exercise,
            text,
            (sent and work_in(exercise, sent.answer)) or work,
            draft_key=f"{question.pk}:{access.member.pk}:{stamp}",
        ),
        "solution": solved_view(exercise, text) if shows_solution(access, question.assignment, terms) else "",
    }


def answered(access: Access, submission: Submission, terms: Terms, feedback: Feedback | None) -> dict[str, Any]:
    """Empty for any other question. Work on paper comes with the input that its author was given."""
    question, grading = submission.question, submission.grading
    exercise = exercise_of(grading.version if grading else question.version_in_force)
    if exercise.settings.ask not in COMPUTED:
        return {}
    work = stored_work(exercise, submission.graded_files())
    if work is None:
        exercise = exercise_of(question.version_in_force)
    text = work.input if work else own_input(question, submission.member) if exercise.settings.ask in COMPUTED else None
    if text is None:
        return {}
    places = feedback.wrong_places if feedback else ()
    return {
        "input": text,
        "is_wide": work and work.ask in WIDE,
        "scheme": scheme_view(exercise),
        "answer": answer_view(exercise, text, work, places, is_final=True) if work else "",
        "places": distinct(places),
        "solution": solved_view(exercise, text) if shows_solution(access, question.assignment, terms) else "",
    }
