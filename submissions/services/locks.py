"""The locks under which grades change. They are taken in one order: assignment, questions, member, jobs."""

from submissions.models import Assignment, Question


def lock_question(question: Question) -> Question:
    """The question as it now stands. Whoever changes its version, a current grading or an override holds this."""
    return Question.objects.select_for_update(no_key=True).get(pk=question.pk)


def lock_assignment(assignment: Assignment) -> Assignment:
    """The assignment as it now stands, with its questions locked too: what it says holds for them all."""
    locked = Assignment.objects.select_for_update(no_key=True).get(pk=assignment.pk)
    list(locked.questions.select_for_update(no_key=True).order_by("pk"))
    return locked
