"""Marking by hand. Amounts are per cents of what a marker gives, so they follow a change of the question's points."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from submissions.models.accounts import User
from submissions.models.base import Dated
from submissions.models.questions import Question
from submissions.models.work import Submission


class RubricItem(Dated):
    """It adds its amount if the question has `rubric_adds`, and otherwise takes it off."""

    question = models.ForeignKey(Question, models.CASCADE, related_name="rubric_items")
    text = models.CharField(_("description"), max_length=300)
    amount = models.FloatField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text


class Mark(models.Model):
    """What a marker gave one attempt: the points kept for a marker, or all of them if its grading is by hand."""

    submission = models.OneToOneField(Submission, models.CASCADE, primary_key=True, related_name="mark")
    items = models.ManyToManyField(RubricItem, related_name="marks")
    adjustment = models.FloatField(default=0)
    comment = models.TextField(blank=True)
    score = models.FloatField()  # what the items and the adjustment come to
    revision = models.PositiveIntegerField(default=1)
    marked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    marked_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.submission}: {self.score}"


class MarkerClaim(Dated):
    """The attempt that a marker has open, which is handed to no other for a while."""

    submission = models.OneToOneField(Submission, models.CASCADE, primary_key=True, related_name="claim")
    marker = models.ForeignKey(User, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return f"{self.marker}: {self.submission}"


class GroupScore(Dated):
    """It stands in for the grader's score on attempts with the same mistake."""

    question = models.ForeignKey(Question, models.CASCADE, related_name="group_scores")
    score = models.FloatField()
    lowers = models.BooleanField(default=False)  # or else an attempt keeps the grader's score where that is higher
    comment = models.TextField()
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.question}: {self.score}"
