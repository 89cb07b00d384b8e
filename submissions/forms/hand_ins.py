import re
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from grader.sandbox.building.source import extension
from submissions.child_processes.hand_ins import Proposals, Way
from submissions.forms.base import CodeArea, ManyFilesField
from submissions.services.submitting.hand_ins import Choice, Offer
from submissions.services.upload_limits import LIMITS, MOST_CHARACTERS

WAYS = {
    Way.TEXT: _("Grade this text"),
    Way.FILES: _("Grade these files"),
    Way.MARKER: _("Send to a marker"),
    Way.LEFT_OUT: _("Leave out"),
}
MOST_ROWS = 16


class HandInForm(forms.Form):
    uploads = ManyFilesField(
        label=_("Your answers"),
        allow_empty_file=True,
        help_text=format_lazy(
            "{} {}",
            _(
                "One document with each answer under its label, "
                "or a zip or files named after the questions, such as q1.sdt and 2b.py."
            ),
            LIMITS,
        ),
    )


class PartForm(forms.Form):
    """What answers one question."""

    text = forms.CharField(label=_("Text"), required=False, strip=False, max_length=MOST_CHARACTERS)
    pages = forms.CharField(
        label=_("Pages of the PDF"), required=False, max_length=200, help_text=_("Such as 2 or 2-3. Empty means all.")
    )

    def __init__(self, offer: Offer, proposals: Proposals, data: QueryDict | None) -> None:
        proposal, prefix = offer.proposal, f"q{offer.question.pk}"
        text = proposal.reading.text if proposal.reading else ""
        names = proposal.names or (list(proposals.names) if len(proposals.names) == 1 else [])
        initial = {"way": offer.advised, "text": text, "names": names, "pages": ", ".join(map(str, proposal.pages))}
        # A question may have been added, or have got an attempt back, since the page was shown.
        super().__init__(data if data and f"{prefix}-way" in data else None, prefix=prefix, initial=initial)
        self.offer = offer
        self.page_counts = {
            each.name: each.page_count for each in proposals.originals if extension(each.name) == ".pdf"
        }
        self.fields["way"] = forms.ChoiceField(
            label=_("What to do"),
            widget=forms.RadioSelect,
            choices=[(way, WAYS[way]) for way in (*offer.ways, Way.LEFT_OUT)],
        )
        self.fields["names"] = forms.MultipleChoiceField(
            label=_("Files"),
            required=False,
            widget=forms.CheckboxSelectMultiple,
            choices=[(name, name) for name in proposals.names],
        )
        self.fields["text"].widget = CodeArea(min(max(text.count("\n") + 2, 4), MOST_ROWS))

    def clean(self) -> dict[str, Any]:
        way, names = self.cleaned_data.get("way"), self.cleaned_data.get("names")
        if way == Way.TEXT and not self.cleaned_data.get("text", "x").strip():
            self.add_error("text", _("Type or paste the answer, or leave this question out."))
        if way in (Way.FILES, Way.MARKER) and names == []:
            self.add_error("names", _("Choose at least one file, or leave this question out."))
        written = self.cleaned_data.get("pages", "")
        self.cleaned_data["pages"] = self._pages(written, names) if way == Way.MARKER and names and written else []
        return self.cleaned_data

    def _pages(self, written: str, names: list[str]) -> list[int]:
        counts = [self.page_counts[name] for name in names if name in self.page_counts]
        if len(counts) > 1:
            self.add_error("pages", _("Pages can be named only if one PDF is chosen."))
        if len(counts) != 1:
            return []
        pages: set[int] = set()
        for stretch in filter(None, re.split(r"[\s,，、;；]+", re.sub(r"\s*[-–~至]\s*", "-", written))):
            found = re.fullmatch(r"(\d+)(?:-(\d+))?", stretch)
            first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
            if not 1 <= first <= last <= counts[0]:
                self.add_error("pages", _("Give pages from 1 to %(last)s, such as 2 or 2-3.") % {"last": counts[0]})
                return []
            pages.update(range(first, last + 1))
        return sorted(pages)

    @property
    def choice(self) -> Choice:
        found = self.cleaned_data
        return Choice(Way(found["way"]), found["text"], found["names"], found["pages"])
