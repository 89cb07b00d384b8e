from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from submissions.forms.base import add_refusals
from submissions.models import ExerciseVersion, Question, Role
from submissions.presentation.wording import GRADERS_VERDICTS, SCOPE_NAMES
from submissions.services.authoring.versions import working_version
from submissions.services.checks import LONGEST_REGRADE_REASON
from submissions.services.regrades.regrading import RegradeScope, scope_refusals


class VersionField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: ExerciseVersion) -> str:
        label = _("Version %(number)s (in force)") if obj.pk == obj.question.version_id else _("Version %(number)s")
        return " · ".join(filter(None, [label % {"number": obj.number}, obj.note[:60]]))


class RegradeForm(forms.Form):
    version = VersionField(None, label=_("Grade on"), empty_label=None)
    scope = forms.ChoiceField(
        label=_("Which submissions"), choices=SCOPE_NAMES, initial="all", widget=forms.RadioSelect
    )
    students = forms.TypedMultipleChoiceField(
        label=_("Students"), coerce=int, required=False, widget=forms.SelectMultiple({"size": 8})
    )
    verdict = forms.ChoiceField(label=_("Verdict"), required=False, choices=GRADERS_VERDICTS)
    reason = forms.CharField(
        label=_("Reason"),
        max_length=LONGEST_REGRADE_REASON,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("Students will read this."),
    )

    def __init__(self, data: Any, question: Question, version_id: str | None) -> None:
        versions = question.versions.order_by("-number")
        super().__init__(data, initial={"version": version_id or working_version(question).pk})
        students = (
            question.assignment.course.members.filter(role=Role.STUDENT).select_related("user").order_by("user__name")
        )
        self.fields["version"].queryset = versions  # type: ignore[attr-defined]
        self.fields["students"].choices = [(each.pk, each.label) for each in students]  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        if "scope" in self.cleaned_data:
            add_refusals(self, scope_refusals(self.chosen_scope()))
        return self.cleaned_data

    def chosen_scope(self) -> RegradeScope:
        given = self.cleaned_data
        if given["scope"] == "students":
            return RegradeScope("students", members=tuple(given.get("students", ())))
        return RegradeScope(given["scope"], verdict=given.get("verdict", "") if given["scope"] == "verdict" else "")
