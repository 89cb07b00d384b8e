from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from submissions.forms.base import add_refusals
from submissions.models import Question
from submissions.services.authoring.questions import points_refusals
from submissions.services.authoring.sheets import QuestionTerms, label_refusals
from submissions.services.authoring.versions import is_marked

COLUMNS = ("label", "points", "marker_points")


class QuestionsForm(forms.Form):
    """A row for each question, with fields named like `points-12`. The button `up` or `down` names one to move."""

    def __init__(self, data: Any, questions: Sequence[Question]) -> None:
        super().__init__(data)
        self.questions = questions
        for question in questions:
            terms: dict[str, Any] = {"min_value": 0, "max_value": 99_999, "decimal_places": 2}
            own = {
                "label": forms.CharField(label=_("Label"), max_length=32, initial=question.label),
                "points": forms.DecimalField(label=_("Points"), initial=f"{float(question.points):.10g}", **terms),
            }
            if question.marker_points or not is_marked(question):  # work from before it was marked still has two parts
                kept = f"{float(question.marker_points):.10g}"
                own["marker_points"] = forms.DecimalField(
                    label=_("Of these, for a marker"), initial=kept, required=False, **terms
                )
            self.fields |= {f"{name}-{question.pk}": field for name, field in own.items()}

    def fields_of(self, question: Question) -> list[forms.BoundField]:
        return [self[name] for column in COLUMNS if (name := f"{column}-{question.pk}") in self.fields]

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            wanted = self.arrangement()
            add_refusals(self, label_refusals(wanted))
            for each in wanted:
                add_refusals(self, points_refusals(each.points, each.marker_points, f"points-{each.question_id}"))
        return self.cleaned_data

    def arrangement(self) -> list[QuestionTerms]:
        wanted = []
        for question in self.questions:
            label, points, kept = (self.cleaned_data.get(f"{column}-{question.pk}") for column in COLUMNS)
            wanted.append(QuestionTerms(question.pk, str(label), points or Decimal(0), kept or Decimal(0)))
        for index in range(len(wanted) - 1):
            above, below = wanted[index : index + 2]
            if str(above.question_id) == self.data.get("down") or str(below.question_id) == self.data.get("up"):
                return [*wanted[:index], below, above, *wanted[index + 2 :]]
        return wanted
