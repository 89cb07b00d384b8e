"""Writing an exercise in the browser, or uploading one."""

import re
from collections.abc import Mapping
from itertools import count
from pathlib import PurePosixPath
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from grader.exercise.model import CHINESE_STATEMENT_FILE, GIVEN_FILE, REFERENCE_FILE, STATEMENT_FILE
from grader.exercise.settings import COMPUTED, MARKED, PRINTED, TRANSLATOR, WITH_AN_INPUT, Settings
from grader.exercise.settings_file import SETTINGS_FILE, read_settings
from submissions.forms.base import CodeArea, Editor, FolderField, ManyFilesField
from submissions.forms.exercise_keys import INPUT_KEYS, KEYS, field_values, settings_in, tidy_examples, with_values
from submissions.presentation import wording
from submissions.services.authoring.credit import USUAL_CREDIT
from submissions.services.authoring.versions import uploaded_exercise, zipped
from submissions.services.authoring.wording import (
    ANSWER_FILE,
    CHINESE_ANSWER_FILE,
    PICTURE_TYPES,
    SOLUTIONS,
    picture_type,
    starter_paths,
    text_of,
)
from submissions.services.checks import LONGEST_VERSION_NOTE
from submissions.services.upload_limits import LIMITS, MOST_CHARACTERS

STARTING_FILES = {
    SETTINGS_FILE: b'title = "Length of a list"\nresult = "length"\nexamples = ["a,b,c"]\n',
    REFERENCE_FILE: b"L -> L1 , id  { L.length = L1.length + 1 }\nL -> id       { L.length = 1 }\n",
}
# The kinds of question on which a field bears. Any other field bears on them all.
KINDS_OF = {
    **dict.fromkeys(("examples", "extends_given", "accept", "require", "credit"), (TRANSLATOR,)),
    **dict.fromkeys(INPUT_KEYS, WITH_AN_INPUT),
    "reference": (TRANSLATOR, *COMPUTED),
    **dict.fromkeys(("result", "compare"), (TRANSLATOR, PRINTED)),
}


class ExerciseUploadForm(forms.Form):
    uploads = ManyFilesField(
        label=_("A zip of the folder, or its files"), required=False, allow_empty_file=True, help_text=LIMITS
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


class TextField(forms.CharField):
    """Optional, as typed, and with plain line ends."""

    def __init__(self, label: Any, widget: forms.Widget, help_text: Any = "") -> None:
        options: dict[str, Any] = {"required": False, "strip": False, "max_length": MOST_CHARACTERS}
        super().__init__(label=label, widget=widget, help_text=help_text, **options)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class Checkboxes(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def clean(self, value: Any) -> list[str]:
        return sorted(super().clean(value))


def _prose(label: Any, rows: int, help_text: Any = "") -> TextField:
    return TextField(label, forms.Textarea({"rows": rows}), help_text)


class ExerciseForm(forms.Form):
    """exercise.toml is in the form twice: whole in `settings`, and key by key.

    `shown` holds the file from which the keys' fields were filled. Only a field that differs from it is written, so
    whatever was typed into the file itself stands. A request without `shown` may leave out any key's field.
    """

    FILES = {
        "reference": REFERENCE_FILE,
        "statement": STATEMENT_FILE,
        "statement_zh": CHINESE_STATEMENT_FILE,
        "given": GIVEN_FILE,
        "answer": ANSWER_FILE,
        "answer_zh": CHINESE_ANSWER_FILE,
    }
    ask = forms.ChoiceField(label=_("What students do"), choices=wording.ASK_NAMES, required=False)
    title = forms.CharField(label=_("Title"), required=False)
    title_zh = forms.CharField(label=_("title in Chinese"), required=False)
    statement = _prose(
        _("The statement, in Markdown"), 6, _("Maths goes between dollar signs, as in $E \\to E_1 + T$.")
    )
    statement_zh = _prose(_("The statement in Chinese"), 3)
    reference = TextField(_("The reference (reference.sdt)"), Editor(8))
    result = forms.CharField(
        label=_("The attribute that holds the answer"),
        required=False,
        help_text=_("Of the start symbol. Empty: the answer is what is printed."),
    )
    examples = TextField(
        _("Examples"),
        CodeArea(3),
        _('One input a line, and "" for the empty one. If an input has several lines, end each with a line -----.'),
    )
    fixed = TextField(_("One input for everyone"), CodeArea(1), _("Empty: each student gets their own."))
    size = forms.IntegerField(
        label=_("Tokens in a student's own input"),
        required=False,
        min_value=1,
        max_value=40,
        help_text=_("Empty: a size that suits the scheme."),
    )
    given = TextField(_("A scheme to show students (given.sdt)"), Editor(3), _("Handing it back always fails."))
    extends_given = forms.BooleanField(label=_("Students write only what the given scheme lacks"), required=False)
    accept = Checkboxes(label=_("Students may hand in"), choices=wording.LANGUAGE_NAMES, required=False)
    compare = forms.ChoiceField(label=_("Answers are compared"), choices=wording.COMPARISON_NAMES, required=False)
    require = Checkboxes(
        label=_("Besides being right, an answer must meet"), choices=wording.PROPERTY_NAMES, required=False
    )
    credit = forms.ChoiceField(label=_("Partial credit"), choices=wording.CREDIT_NAMES, required=False)
    answer = _prose(
        _("The model answer, in Markdown"),
        4,
        _(
            "Students see it after closing, if you release it in Settings. "
            "Empty: they see the reference, or their question solved."
        ),
    )
    answer_zh = _prose(_("The model answer in Chinese"), 2)
    pictures = ManyFilesField(
        label=_("Add pictures"),
        required=False,
        help_text=_("PNG, JPEG, GIF, WebP or SVG. Show one in a text by writing ![what it shows](tree.png)."),
    )
    starter = ManyFilesField(
        label=_("Add starter files"), required=False, allow_empty_file=True, help_text=_("Students can download these.")
    )
    remove = Checkboxes(label=_("Remove these files"), required=False)
    settings = TextField(
        _("Settings (exercise.toml)"),
        Editor(6),
        _(
            "The fields above write into this file. Further keys: form, inputs, cases, answers, checker, tests, "
            "[tokens], [inherit], [weights], [limits], [input], [errors]."
        ),
    )
    shown = TextField("", forms.HiddenInput())
    keep_solutions = forms.BooleanField(
        label=_("Keep the sample solutions"),
        required=False,
        initial=True,
        help_text=_("The check grades them. Drop them if you have changed the task."),
    )
    note = forms.CharField(label=_("What has changed"), max_length=LONGEST_VERSION_NOTE, required=False)
    own_input = TextField(_("Try an input"), CodeArea(1))

    def __init__(self, data: Any, uploads: Any, before: Mapping[str, bytes] | None = None) -> None:
        self.before = before or {}
        start = before or STARTING_FILES
        text = text_of(start, SETTINGS_FILE)
        self.first_settings = read_settings(text)
        self.usual_credit = self.first_settings.credit if before else USUAL_CREDIT  # where the file names none
        initial = {name: text_of(start, path) for name, path in self.FILES.items()} | {"settings": text, "shown": text}
        keys = {key: value for key, value in self._values(self.first_settings).items() if value is not None}
        super().__init__(data, uploads, initial=initial | keys)
        self.fields["pictures"].widget.attrs["accept"] = ",".join(PICTURE_TYPES)
        self.fields["own_input"].widget.attrs["form"] = "exercise"
        starter = starter_paths(self.before, self.first_settings.starter)
        removable = sorted({*starter, *filter(picture_type, self.before)} - set(self.FILES.values()))
        self.fields["remove"].choices = [(path, path) for path in removable]  # type: ignore[attr-defined]
        for name, kinds in KINDS_OF.items():
            self.fields[name].widget.attrs["data-kinds"] = " ".join(kinds)
        has_solutions = any(path.startswith(SOLUTIONS) for path in self.before)
        for name, is_wanted in {"remove": removable, "keep_solutions": has_solutions, "note": before}.items():
            if not is_wanted:
                del self.fields[name]

    def clean_examples(self) -> str:
        return tidy_examples(self.cleaned_data["examples"])

    def clean_fixed(self) -> str:
        return str(self.cleaned_data["fixed"]).strip()

    def clean_pictures(self) -> dict[str, bytes]:
        """Under names that Markdown can write plainly."""
        pictures = self.cleaned_data["pictures"]
        for name in pictures:
            if not picture_type(name):
                raise forms.ValidationError(_("%(name)s is not a picture of those kinds."), params={"name": name})
        return {re.sub(r"[^\w.-]+", "-", name): content for name, content in pictures.items()}

    def settings_text(self) -> str:
        """The file, with the fields that were changed."""
        given = self.cleaned_data
        text = given["settings"] if "settings" in self.data else text_of(self.before, SETTINGS_FILE)
        in_file = settings_in(text)
        shown = self._values(settings_in(given["shown"]) or in_file or self.first_settings)
        sent = (key for key in (*KEYS, *INPUT_KEYS) if "shown" in self.data or key in self.data)
        # Where there is no `shown`, every field that was sent is meant.
        changed = {key: given[key] for key in sent if given[key] != shown[key] or not given["shown"]}
        ask = changed.get("ask") or (in_file.ask if in_file else shown["ask"])
        idle = [key for key in shown if not _bears(key, ask)]
        changed = {key: value for key, value in changed.items() if key not in idle}
        # A key of the former kind would be a fault that no field shows.
        return with_values(text, changed | dict.fromkeys(idle if ask != shown["ask"] and "ask" in changed else ()))

    def outdated(self) -> dict[str, Any]:
        """The fields that the page must change, for the file and its keys' fields to agree again."""
        text = self.settings_text()
        if (settings := settings_in(text)) is None:
            return {}
        values = {key: value for key, value in self._values(settings).items() if _bears(key, settings.ask)}
        values |= {"settings": text, "shown": text}
        return {name: value for name, value in values.items() if value != self.cleaned_data[name]}

    def exercise_files(self) -> dict[str, bytes]:
        given, text = self.cleaned_data, self.settings_text()
        files = {
            path: content
            for path, content in self.before.items()
            if path not in given.get("remove", ()) and (given.get("keep_solutions") or not path.startswith(SOLUTIONS))
        }
        typed = {path: given[name] for name, path in self.FILES.items() if name in self.data or "answer" not in name}
        if settings := settings_in(text):
            if settings.ask == MARKED and typed[REFERENCE_FILE].encode() == STARTING_FILES[REFERENCE_FILE]:
                typed[REFERENCE_FILE] = ""
            text = with_values(text, self._put_starter_files(files, settings) | self._credit_to_name(settings))
        for path, written in (typed | {SETTINGS_FILE: text}).items():
            if not written.strip() and path != SETTINGS_FILE:
                files.pop(path, None)
            elif path not in files or written != text_of(files, path):  # an untouched file keeps its encoding
                files[path] = written.encode()
        return {**files, **given["pictures"]}

    def _values(self, settings: Settings) -> dict[str, Any]:
        return field_values(settings, self.usual_credit)

    def _credit_to_name(self, settings: Settings) -> dict[str, str]:
        is_implied = "credit" in settings.model_fields_set or settings.credit == self.usual_credit
        return {} if is_implied or settings.ask != TRANSLATOR else {"credit": self.usual_credit}

    def _put_starter_files(self, files: dict[str, bytes], settings: Settings) -> dict[str, str]:
        """Returns the key `starter`, if that must change."""
        added, present = self.cleaned_data["starter"], starter_paths(files, settings.starter)
        if not added:
            is_emptied = not present and starter_paths(self.before, settings.starter)
            return {"starter": ""} if is_emptied else {}
        folder = str(PurePosixPath((settings.starter or "").replace("\\", "/")))
        if settings.starter is None or folder in files:
            # A folder that is there already may hold what students are not to have.
            names = (f"starter-{number}" if number > 1 else "starter" for number in count(1))
            added = {PurePosixPath(path).name: files[path] for path in present} | added
            folder = next(name for name in names if not starter_paths(files, name))
        files |= {f"{folder}/{name}": content for name, content in added.items()}
        return {} if folder == settings.starter else {"starter": folder}


def _bears(field: str, ask: str) -> bool:
    return ask in KINDS_OF.get(field, (ask,))
