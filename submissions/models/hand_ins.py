import uuid

from django.db import models
from django.urls import reverse

from submissions.models.accounts import User
from submissions.models.assignments import Assignment
from submissions.models.base import Dated, Immutable
from submissions.models.courses import Member


class HandIn(Dated):
    """One upload for a whole sheet, whose parts become submissions. `created_at` is the time of upload.

    A student confirms the parts of their own. One from a class's zip is split by a worker, and nobody confirms it.
    """

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="hand_ins")
    member = models.ForeignKey(Member, models.CASCADE, null=True, related_name="+")  # empty until its student is known
    imported_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    label = models.TextField(blank=True)  # what the class's zip calls it
    token = models.UUIDField(default=uuid.uuid4)  # its submissions have it too
    digest = models.CharField(max_length=64)
    proposals = models.JSONField(null=True)  # for the student to confirm
    outcomes = models.JSONField(null=True)  # what became of each question, by its id; empty until it is handed in

    def __str__(self) -> str:
        return f"hand-in {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("confirm-hand-in", args=[self.assignment_id, self.pk])

    def uploads(self) -> dict[str, bytes]:
        return {name: bytes(content) for name, content in self.files.order_by("pk").values_list("name", "content")}


class HandInFile(Immutable):
    hand_in = models.ForeignKey(HandIn, models.CASCADE, related_name="files")
    name = models.TextField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name
