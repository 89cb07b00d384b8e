from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django import forms
from django.core import signing
from django.core.files.uploadedfile import UploadedFile
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from submissions.forms.base import MomentField
from submissions.services.lms.roster_file import Person

MOST_ROSTER_MEGABYTES = 5
MOST_ZIP_MEGABYTES = 200


class BoundedFileField(forms.FileField):
    def __init__(self, label: Any, megabytes: int, accept: str) -> None:
        limit = format_lazy(_("At most {megabytes} MB."), megabytes=megabytes)
        super().__init__(label=label, help_text=limit, widget=forms.FileInput({"accept": accept}))
        self.most_bytes = megabytes * 2**20

    def validate(self, value: "UploadedFile[bytes] | None") -> None:
        super().validate(value)
        if value and (value.size or 0) > self.most_bytes:
            raise forms.ValidationError(_("That upload is too large."))


class RosterForm(forms.Form):
    file = BoundedFileField(_("A CSV or xlsx file"), MOST_ROSTER_MEGABYTES, ".csv,.tsv,.txt,.xlsx")


class ConfirmRosterForm(forms.Form):
    """It carries the previewed people, so that exactly those are imported."""

    people = forms.CharField(widget=forms.HiddenInput)
    remove_absent = forms.BooleanField(required=False)

    @classmethod
    def holding(cls, people: Sequence[Person]) -> "ConfirmRosterForm":
        return cls(
            initial={"people": signing.dumps([asdict(person) for person in people], salt="roster", compress=True)}
        )

    def clean_people(self) -> list[Person]:
        try:
            return [Person(**fields) for fields in signing.loads(self.cleaned_data["people"], salt="roster")]
        except signing.BadSignature:
            raise forms.ValidationError("bad signature") from None


class ClassZipForm(forms.Form):
    file = BoundedFileField(_("The zip"), MOST_ZIP_MEGABYTES, ".zip")
    at = MomentField(
        label=_("Count it as handed in at"),
        help_text=_("A zip does not say when work was handed in. What Canvas marks LATE is at least one day late."),
    )
