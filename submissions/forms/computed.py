import json
from typing import Any

from django import forms

from grader.exercise.settings import PRINTED, PROPERTIES
from submissions.forms.submit import UploadForm


class ComputedForm(UploadForm):
    """A tree or a graph comes as JSON in `work`. The other kinds have plain fields, named `GROUP:KEY`."""

    stamp = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, ask: str, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._ask = ask

    @property
    def answer(self) -> str:
        if self._ask == PRINTED:
            return json.dumps({"ask": PRINTED, "results": self._group("result")})
        if self._ask == PROPERTIES:
            rules = self._group("rule")
            claims = {
                name: {"holds": word == "yes", "rule": rules.get(name, "")}
                for name, word in self._group("holds").items()
                if word
            }
            return json.dumps({"ask": PROPERTIES, "attributes": self._group("attribute"), "properties": claims})
        return str(self.data.get("work", ""))

    def _group(self, group: str) -> dict[str, str]:
        keys = (key for key in self.data if key.startswith(f"{group}:"))
        return {key.partition(":")[2]: self.data[key].replace("\r\n", "\n") for key in keys}
