"""What staff have said of an attempt, as far as a member may see it."""

from dataclasses import dataclass

from grader.report.model import Verdict
from submissions.models import Comment, FeedbackLevel, GroupScore, Submission
from submissions.services.courses.access import Access
from submissions.services.grades.policy import Terms
from submissions.services.grades.visibility import allows
from submissions.services.marking.hand_marks import ShownMark, mark_of


@dataclass(frozen=True)
class Remarks:
    mark: ShownMark | None = None
    notes: tuple[Comment, ...] = ()  # those at a place in the work
    group: GroupScore | None = None
    group_points: float | None = None  # if the group's score stands in for the grader's


def remarks_on(access: Access, submission: Submission, terms: Terms) -> Remarks:
    """They tell the score, so they are shown when that is."""
    question, group = submission.question, submission.group_score
    if not allows(access, question.assignment, terms, FeedbackLevel.SCORE):
        return Remarks()
    if submission.grading and submission.grading.verdict == Verdict.ACCEPTED:
        group = None  # a regrade has found that its mistake was none
    graders = submission.grading and submission.grading.score
    stands_in = group and (group.lowers or group.score > (graders or 0))
    points = round(group.score * question.graders_out_of / 100, 2) if group and stands_in else None
    notes = tuple(submission.comments.exclude(file="").select_related("author"))
    return Remarks(mark_of(submission), notes, group, points)
