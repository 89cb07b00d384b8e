from django.db import models

from submissions.models.courses import Member
from submissions.models.questions import Question


class GivenInput(models.Model):
    """The input that a student was shown for a computed question. They keep it through new versions."""

    question = models.ForeignKey(Question, models.CASCADE, related_name="given_inputs")
    member = models.ForeignKey(Member, models.CASCADE, related_name="+")
    text = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["question", "member"], name="one_input_a_student")]

    def __str__(self) -> str:
        return self.text
