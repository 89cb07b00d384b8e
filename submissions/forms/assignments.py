from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from grader.exercise.model import CHINESE_STATEMENT_FILE, GIVEN_FILE, REFERENCE_FILE, STATEMENT_FILE
from grader.exercise.settings_file import SETTINGS_FILE
from submissions.forms.base import Editor, FolderField, ManyFilesField, MomentField, add_refusals
from submissions.models import Assignment, Question
from submissions.services.authoring.assignments import settings_refusals
from submissions.services.authoring.credit import USUAL_CREDIT, with_default_credit
from submissions.services.authoring.versions import uploaded_exercise, zipped
from submissions.services.checks import LONGEST_VERSION_NOTE
from submissions.services.upload_limits import LIMITS, MOST_CHARACTERS

STARTING_TEXTS = {
    SETTINGS_FILE: f'title = "Length of a list"\nresult = "length"\nexamples = ["a,b,c"]\ncredit = "{USUAL_CREDIT}"\n',
    REFERENCE_FILE: "L -> L1 , id  { L.length = L1.length + 1 }\nL -> id       { L.length = 1 }\n",
}


class SettingsForm(forms.ModelForm):  # type: ignore[type-arg]
    points = Question._meta.get_field("points").formfield(min_value=0)

    class Meta:
        model = Assignment
        fields = [
            *("title", "title_zh", "points", "accepts_handwritten"),
            *("opens_at", "due_at", "closes_at", "late_penalty", "most_grace_days"),
            *("attempt_limit", "counting", "feedback_before", "releases_at", "feedback_after"),
        ]
        field_classes = dict.fromkeys(("opens_at", "due_at", "closes_at", "releases_at"), MomentField)
        help_texts = {
            "opens_at": _("Empty: as soon as it is published."),
            "closes_at": _("Empty: late work is always taken. Set it to the due time to take none."),
            "late_penalty": _("Of the attempt's score, for each day begun."),
            "most_grace_days": _("That a student may spend on it, if the course gives any. Empty: the course's limit."),
            "attempt_limit": _("Empty: no limit."),
            "releases_at": _("Empty: not yet."),
            "feedback_after": _(
                "A repaired scheme is a whole right answer. A student sees theirs only once the assignment has closed "
                "for them, but could then pass it to a classmate who has an extension."
            ),
        }

    def clean(self) -> dict[str, Any]:
        add_refusals(self, settings_refusals(self.cleaned_data))
        return self.cleaned_data


class ExerciseUploadForm(forms.Form):
    uploads = ManyFilesField(
        label=_("A zip of the exercise's folder, or its files"), required=False, allow_empty_file=True, help_text=LIMITS
    )
    folder = FolderField(
        label=_("Or the folder itself"),
        required=False,
        help_text=_("With the folders in it, such as tests and starter."),
    )

    def clean(self) -> dict[str, Any]:
        if not self.errors and bool(self.cleaned_data["uploads"]) == bool(self.cleaned_data["folder"]):
            raise forms.ValidationError(_("Choose either files or a folder."))
        return self.cleaned_data

    def exercise_files(self) -> dict[str, bytes]:
        """A folder is read as its zip would be, so that its paths meet the same checks."""
        folder = self.cleaned_data["folder"]
        return uploaded_exercise({"folder.zip": zipped(folder)} if folder else self.cleaned_data["uploads"])


def _file(label: Any, lines: int, *, required: bool = False, help_text: Any = "") -> forms.CharField:
    return forms.CharField(
        label=label,
        widget=Editor(lines),
        required=required,
        strip=False,
        max_length=MOST_CHARACTERS,
        help_text=help_text,
    )


class ExerciseForm(forms.Form):
    FILES = {
        "reference": REFERENCE_FILE,
        "settings": SETTINGS_FILE,
        "statement": STATEMENT_FILE,
        "statement_zh": CHINESE_STATEMENT_FILE,
        "given": GIVEN_FILE,
    }
    reference = _file(_("The reference (reference.sdt)"), 10, required=True, help_text=_("Students never see it."))
    settings = _file(
        _("Settings (exercise.toml)"),
        6,
        required=True,
        help_text=_(
            "Only title is needed. Other keys: result, examples, accept, compare, require, form, inputs, cases, "
            "answers, checker, tests, [input], [errors], "
            "credit. Without credit, a new exercise gives it by rules, and an edited one as it did before."
        ),
    )
    statement = _file(_("The statement, in Markdown"), 6)
    statement_zh = _file(_("The statement in Chinese"), 3)
    given = _file(_("A scheme to show students (given.sdt)"), 3, help_text=_("Handing it back always fails."))
    keep_solutions = forms.BooleanField(
        label=_("Keep the sample solutions"),
        required=False,
        initial=True,
        help_text=_("The check grades them. Drop them if you have changed the task."),
    )
    note = forms.CharField(label=_("What has changed"), max_length=LONGEST_VERSION_NOTE, required=False)

    def __init__(self, data: Any, before: Mapping[str, bytes], texts: Mapping[str, str], credit: str) -> None:
        super().__init__(data, initial={name: texts.get(path, "") for name, path in self.FILES.items()})
        self.credit = credit  # where the typed settings name none
        self.others = {path: content for path, content in before.items() if path not in self.FILES.values()}
        if not any(path.startswith("solutions/") for path in self.others):
            del self.fields["keep_solutions"]
        if not before:
            del self.fields["note"]

    def exercise_files(self) -> Mapping[str, bytes]:
        given = self.cleaned_data
        kept = {
            path: data
            for path, data in self.others.items()
            if given.get("keep_solutions") or not path.startswith("solutions/")
        }
        typed = {path: given[name].replace("\r\n", "\n") for name, path in self.FILES.items()}
        files = kept | {path: text.encode() for path, text in typed.items() if text.strip()}
        return with_default_credit(files, self.credit)
