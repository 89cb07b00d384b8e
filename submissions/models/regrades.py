from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from submissions.models.accounts import User
from submissions.models.base import Dated, Immutable
from submissions.models.questions import ExerciseVersion, Question
from submissions.models.work import Grading, Submission


class Regrade(Dated):
    """A set of new gradings, made by its jobs. They change no grade until it is applied."""

    class State(models.TextChoices):
        OPEN = "open", _("Not applied")
        APPLIED = "applied", _("Applied")
        UNDONE = "undone", _("Undone")
        CANCELLED = "cancelled", _("Cancelled")

    question = models.ForeignKey(Question, models.PROTECT, related_name="regrades")
    version = models.ForeignKey(ExerciseVersion, models.PROTECT, related_name="+")
    replaced_version = models.ForeignKey(ExerciseVersion, models.PROTECT, null=True, related_name="+")
    state = models.CharField(max_length=16, choices=State, default=State.OPEN)
    scope = models.JSONField(default=dict)
    reason = models.TextField(_("reason"))  # students read it
    never_lower = models.BooleanField(_("never lower a score"), default=False)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    applied_at = models.DateTimeField(null=True)
    last_grading_id = models.BigIntegerField(default=0)  # the newest when it was applied
    undone_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"regrade {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("regrade", args=[self.question, self.pk])


class GradeChange(Immutable):
    """What applying a regrade did to one submission, so that it can be undone."""

    regrade = models.ForeignKey(Regrade, models.CASCADE, related_name="changes", db_index=False)
    submission = models.ForeignKey(Submission, models.CASCADE, related_name="changes")
    before = models.ForeignKey(Grading, models.PROTECT, null=True, related_name="+")
    after = models.ForeignKey(Grading, models.PROTECT, related_name="+")

    class Meta:
        # Given an index on the regrade alone, PostgreSQL reads all of a new regrade's changes for each submission.
        indexes = [models.Index(fields=["regrade", "submission"], name="changes_by_regrade")]

    def __str__(self) -> str:
        return f"{self.before} -> {self.after}"
