import json
import uuid
from collections.abc import Sequence

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from grader.sandbox.languages import LANGUAGES
from submissions.forms.base import Editor, ManyFilesField
from submissions.presentation.wording import LANGUAGE_NAMES
from submissions.services.submitting.receiving import HANDWRITTEN_SUFFIXES, MARKED_SUFFIXES
from submissions.services.upload_limits import LIMITS, MOST_CHARACTERS

EDITOR_MODES = json.dumps({name: language.editor_mode for name, language in LANGUAGES.items()})


class UploadForm(forms.Form):
    token = forms.UUIDField(initial=uuid.uuid4, widget=forms.HiddenInput)


class AnswerForm(UploadForm):
    language = forms.CharField(label=_("Language"), required=False, widget=forms.Select({"data-modes": EDITOR_MODES}))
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

    def offer(self, languages: Sequence[str]) -> None:
        self.fields["language"].widget.choices = [(name, LANGUAGE_NAMES[name]) for name in languages]


class ProseForm(UploadForm):
    """For a question that a person marks."""

    text = forms.CharField(
        label=_("Type your answer"), widget=forms.Textarea, required=False, strip=False, max_length=MOST_CHARACTERS
    )
    uploads = ManyFilesField(
        label=_("Upload files, with the text or instead of it"),
        required=False,
        help_text=format_lazy("{} {}", _("A PDF, photos or a Word file."), LIMITS),
        widget=ManyFilesField.widget(attrs={"accept": ",".join(MARKED_SUFFIXES)}),
    )


class HandwrittenForm(UploadForm):
    uploads = ManyFilesField(
        label=_("PDF or photos"),
        help_text=LIMITS,
        widget=ManyFilesField.widget(attrs={"accept": ",".join(HANDWRITTEN_SUFFIXES)}),
    )


class ConfirmForm(forms.Form):
    text = forms.CharField(
        label=_("The scheme that was found"), widget=Editor(), strip=False, max_length=MOST_CHARACTERS
    )
