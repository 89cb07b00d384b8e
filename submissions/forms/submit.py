import json
import uuid
from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from grader.exercise.languages import SCHEME, typed_file_name
from grader.sandbox.languages import LANGUAGES
from submissions.forms.base import Editor, ManyFilesField
from submissions.presentation.wording import LANGUAGE_NAMES
from submissions.services.submitting.submit import PHOTO_SUFFIXES, Upload

MOST_FILES = 20
MOST_MEGABYTES = 10
MOST_CHARACTERS = 200_000
LIMITS = format_lazy(_("At most {files} files and {megabytes} MB in all."), files=MOST_FILES, megabytes=MOST_MEGABYTES)
EDITOR_MODES = json.dumps({name: language.editor_mode for name, language in LANGUAGES.items()})
HANDWRITTEN_SUFFIXES = (".pdf", *PHOTO_SUFFIXES)


def read_uploads(uploads: Sequence["UploadedFile[bytes]"]) -> dict[str, bytes]:
    if len(uploads) > MOST_FILES or sum(upload.size or 0 for upload in uploads) > MOST_MEGABYTES * 2**20:
        raise forms.ValidationError(format_lazy("{} {}", _("That upload is too large."), LIMITS))
    files = {str(upload.name): upload.read() for upload in uploads}
    if len(files) < len(uploads):
        raise forms.ValidationError(_("Two of those files have the same name. Rename one, or upload a zip."))
    return files


class UploadForm(forms.Form):
    token = forms.UUIDField(initial=uuid.uuid4, widget=forms.HiddenInput)

    def clean_uploads(self) -> dict[str, bytes]:
        return read_uploads(self.cleaned_data["uploads"])


class AnswerForm(UploadForm):
    language = forms.ChoiceField(label=_("Language"), required=False, widget=forms.Select({"data-modes": EDITOR_MODES}))
    text = forms.CharField(
        label=_("Type your answer"), widget=Editor(), required=False, strip=False, max_length=MOST_CHARACTERS
    )
    uploads = ManyFilesField(
        label=_("Or upload files"),
        required=False,
        allow_empty_file=True,
        help_text=format_lazy(
            "{} {}", _("A scheme, a program, a zip, or a Word, PDF, Markdown or LaTeX document."), LIMITS
        ),
    )

    def __init__(self, *args: Any, languages: Sequence[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.languages = languages
        self.fields["language"].choices = [(name, LANGUAGE_NAMES[name]) for name in languages]  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        if not self.errors and not self.cleaned_data["uploads"] and not self.cleaned_data["text"].strip():
            raise forms.ValidationError(_("Type an answer, or choose a file."))
        return self.cleaned_data

    def upload(self) -> Upload:
        """Chosen files win over the editor, which may still hold an earlier attempt."""
        given = self.cleaned_data
        language = given["language"] or next(iter(self.languages), SCHEME)
        files = given["uploads"] or {typed_file_name(language): given["text"].encode()}
        return Upload(files, token=given["token"])


class HandwrittenForm(UploadForm):
    uploads = ManyFilesField(
        label=_("PDF or photos"),
        help_text=LIMITS,
        widget=ManyFilesField.widget(attrs={"accept": ",".join(HANDWRITTEN_SUFFIXES)}),
    )

    def clean_uploads(self) -> dict[str, bytes]:
        files = super().clean_uploads()
        if not all(name.lower().endswith(HANDWRITTEN_SUFFIXES) for name in files):
            raise forms.ValidationError(_("Handwritten work must be a PDF or a photo."))
        return files

    def upload(self) -> Upload:
        return Upload({}, self.cleaned_data["uploads"], self.cleaned_data["token"])


class ConfirmForm(forms.Form):
    text = forms.CharField(
        label=_("The scheme that was found"), widget=Editor(), strip=False, max_length=MOST_CHARACTERS
    )
