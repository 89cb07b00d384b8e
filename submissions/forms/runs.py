from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from submissions.forms.base import CodeArea
from submissions.forms.submit import AnswerForm


class RunForm(AnswerForm):
    """The answer's own form, as the buttons of Run send it."""

    token = None  # type: ignore[assignment]
    own_input = forms.CharField(label=_("An input of your own"), required=False, strip=False, widget=CodeArea(3))
    on = forms.ChoiceField(choices=[("examples", "examples"), ("input", "input")], required=False)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        # A program is given the last line end anyway.
        typed = given.get("own_input", "").replace("\r\n", "\n").removesuffix("\n")
        given["own_input"] = typed if given.pop("on", "") == "input" else None
        return given
