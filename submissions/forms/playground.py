from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from submissions.forms.base import CodeArea, Editor
from submissions.presentation.wording import METHOD_NAMES, TARGET_NAMES

FIRST_TRY = {
    "scheme": """\
P -> { S.depth = 0 } S { P.deepest = S.deepest }
S -> ( { S1.depth = S.depth + 1 } S1 ) { S2.depth = S.depth } S2 { S.deepest = max(S1.deepest, S2.deepest) }
S -> ε { S.deepest = S.depth }
""",
    "input": "(())",
}


class PlaygroundForm(forms.Form):
    scheme = forms.CharField(label=_("Scheme or definition"), widget=Editor(8), strip=False, max_length=20_000)
    input = forms.CharField(
        label=_("Input"),
        required=False,
        strip=False,
        max_length=2000,
        widget=CodeArea(1),
    )
    method = forms.ChoiceField(label=_("Method"), choices=METHOD_NAMES, initial="tree")
    form = forms.ChoiceField(
        label=_("Read as"),
        choices={"auto": _("Either"), "scheme": _("Translation scheme"), "definition": _("Definition")},
        initial="auto",
    )
    inherit = forms.CharField(
        label=_("The root's inherited attributes"),
        required=False,
        max_length=500,
        widget=forms.TextInput({"placeholder": "a=3, b=4"}),
    )
    target = forms.ChoiceField(label=_("Transform"), choices={"": "–", **TARGET_NAMES}, required=False)
    on_the_fly = forms.BooleanField(label=_("The program prints on the fly"), required=False)

    def __init__(self, *args: Any, may_transform: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not may_transform:
            del self.fields["target"], self.fields["on_the_fly"]

    def clean_input(self) -> str:
        return str(self.cleaned_data["input"]).replace("\r\n", "\n")

    def clean_scheme(self) -> str:
        return str(self.cleaned_data["scheme"]).replace("\r\n", "\n")

    def clean_inherit(self) -> dict[str, str]:
        pairs = [pair.partition("=") for pair in self.cleaned_data["inherit"].split(",") if pair.strip()]
        if not all(name.strip() and equals for name, equals, _value in pairs):
            raise forms.ValidationError(_("Write each inherited attribute as name=value, with commas between them."))
        return {name.strip(): value.strip() for name, _equals, value in pairs}
