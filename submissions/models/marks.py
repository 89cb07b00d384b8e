from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from submissions.models.accounts import User
from submissions.models.assignments import Assignment
from submissions.models.base import Dated, Immutable
from submissions.models.courses import Course, Member
from submissions.models.questions import Question
from submissions.models.work import Submission


class Override(Dated):
    """A student's final score for a question, set by staff. No late penalty or regrade changes it."""

    question = models.ForeignKey(Question, models.PROTECT, related_name="overrides")
    member = models.ForeignKey(Member, models.PROTECT, related_name="overrides")
    score = models.FloatField(_("score"), validators=[MinValueValidator(0), MaxValueValidator(100)])
    reason = models.TextField(_("reason"))
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["question", "member"], name="one_override_a_student")]

    def __str__(self) -> str:
        return f"{self.member}: {self.score}"


class Comment(Immutable):
    submission = models.ForeignKey(Submission, models.CASCADE, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    text = models.TextField(_("comment"))
    # Its place in the work, if it has one: a file, and a line or a page of that.
    file = models.TextField(blank=True, default="")
    line = models.PositiveIntegerField(null=True)
    page = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text


class RegradeRequest(Dated):
    submission = models.ForeignKey(Submission, models.CASCADE, related_name="regrade_requests")
    text = models.TextField(_("reason"))
    reply = models.TextField(_("reply"), blank=True)
    answered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    answered_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.text


class AuditEntry(Immutable):
    """Something that changed a grade. `what` is a message id with its arguments."""

    course = models.ForeignKey(Course, models.PROTECT, related_name="audit_entries")
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # empty from the command line
    assignment = models.ForeignKey(Assignment, models.SET_NULL, null=True, related_name="+")
    question = models.ForeignKey(Question, models.SET_NULL, null=True, related_name="+")  # if only one is concerned
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    what = models.JSONField()

    def __str__(self) -> str:
        return str(self.what)
