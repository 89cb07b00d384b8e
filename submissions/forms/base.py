import io
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext as _
from django_ace import AceWidget
from pydantic import Field, NonNegativeInt, TypeAdapter

from submissions.services.checks import check_year
from submissions.services.errors import Refused


def add_refusals(form: forms.BaseForm, refusals: Iterable[Refused]) -> None:
    """Each beside the field at fault, or above the form."""
    for refused in list(refusals):  # all are found first, since an error takes its field out of `cleaned_data`
        form.add_error(refused.field if refused.field in form.fields else None, str(refused))


class FormRenderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"


class Editor(AceWidget):  # type: ignore[misc]
    """Ace, under the content security policy and usable by keyboard. Without scripts it is a plain text area."""

    def __init__(self, minlines: int = 12, **options: Any) -> None:
        super().__init__(
            width=None,
            height=None,
            minlines=minlines,
            maxlines=40,
            toolbar=False,
            showprintmargin=False,
            behaviours=False,  # a prime, as in E', is no opening quote
            useworker=False,
            useStrictCSP=True,
            wordwrap=True,
            **options,
        )

    @property
    def media(self) -> forms.Media:
        own = forms.Media(
            js=["django_ace/widget.js", "attrigrade/editor.js"],
            css={"screen": ["django_ace/ace/css/theme/textmate.css"]},
        )
        combined: forms.Media = super().media + own
        return combined


class CodeArea(forms.Textarea):
    """For an input to a translator, which a phone must not correct."""

    def __init__(self, rows: int) -> None:
        untouched = {"spellcheck": "false", "autocapitalize": "off", "autocorrect": "off"}
        super().__init__({"rows": rows, "class": "code", **untouched})


class FolderInput(forms.FileInput):
    class Media:
        js = ["attrigrade/folder.js"]

    def __init__(self) -> None:
        super().__init__({"webkitdirectory": True})


class FolderField(forms.FileField):
    """Cleans to each file's content by its path. folder.js says how they are sent."""

    widget = FolderInput
    LISTING = TypeAdapter(list[tuple[Annotated[str, Field(min_length=1, max_length=255)], NonNegativeInt]])

    def clean(self, data: Any, initial: Any = None) -> dict[str, bytes]:
        sent = super().clean(data, initial)
        if not sent:
            return {}
        stream = io.BytesIO(sent.read())
        with suppress(ValueError, OverflowError):
            listing = self.LISTING.validate_json(stream.readline())
            files = {path: stream.read(size) for path, size in listing}
            if [len(content) for content in files.values()] == [size for _path, size in listing]:
                return files
        raise forms.ValidationError(_("That folder did not arrive whole. Upload a zip of it."))


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class ManyFilesField(forms.FileField):
    """Cleans to each file's content by its name, and to nothing where none was chosen."""

    widget = ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> dict[str, bytes]:
        chosen = data if isinstance(data, list | tuple) else [data]
        uploads = [each for file in chosen or [None] if (each := super(ManyFilesField, self).clean(file, initial))]
        files = {str(upload.name): upload.read() for upload in uploads}
        if len(files) < len(uploads):
            raise forms.ValidationError(_("Two of those files have the same name. Rename one, or upload a zip."))
        return files


class MomentInput(forms.DateTimeInput):
    """The browser's own picker, in the course's time zone."""

    input_type = "datetime-local"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%dT%H:%M")


class MomentField(forms.DateTimeField):
    widget = MomentInput

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        try:
            if value:
                check_year(value)
        except Refused as refused:
            raise forms.ValidationError(str(refused)) from None
