from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from grader.report.model import Verdict
from submissions.models import ExerciseVersion, Question, Role
from submissions.presentation.wording import SCOPE_NAMES, VERDICT_NAMES
from submissions.services.regrades.regrading import RegradeScope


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
    verdict = forms.ChoiceField(
        label=_("Verdict"), required=False, choices=[(each.value, VERDICT_NAMES[each]) for each in Verdict]
    )
    reason = forms.CharField(
        label=_("Reason"), max_length=2000, widget=forms.Textarea({"rows": 2}), help_text=_("Students will read this.")
    )

    def __init__(self, data: Any, question: Question, version_id: str | None) -> None:
        versions = question.versions.order_by("-number")
        super().__init__(data, initial={"version": version_id or question.version_id})
        students = (
            question.assignment.course.members.filter(role=Role.STUDENT).select_related("user").order_by("user__name")
        )
        self.fields["version"].queryset = versions  # type: ignore[attr-defined]
        self.fields["students"].choices = [(each.pk, each.label) for each in students]  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        scope = self.cleaned_data.get("scope")
        if scope in ("students", "verdict") and not self.cleaned_data.get(scope):
            self.add_error(scope, _("Choose at least one."))
        return self.cleaned_data

    def chosen_scope(self) -> RegradeScope:
        given = self.cleaned_data
        if given["scope"] == "students":
            return RegradeScope("students", members=tuple(given["students"]))
        return RegradeScope(given["scope"], verdict=given["verdict"] if given["scope"] == "verdict" else "")
