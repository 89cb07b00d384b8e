from copy import copy
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from submissions.forms.base import MomentField, add_refusals
from submissions.models import Assignment, Question
from submissions.services.authoring.assignments import settings_refusals


class SettingsForm(forms.ModelForm):  # type: ignore[type-arg]
    points = Question._meta.get_field("points").formfield(min_value=0)

    class Meta:
        model = Assignment
        fields = [
            *("title", "title_zh", "points", "accepts_handwritten"),
            *("opens_at", "due_at", "closes_at", "late_penalty", "most_grace_days"),
            *("attempt_limit", "counting", "feedback_before", "releases_at", "feedback_after", "releases_answers"),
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
            "releases_answers": _(
                "A student sees it once the assignment has closed for them, and not before the feedback's release if "
                "you set one. An extension that you give afterwards cannot take it back."
            ),
        }

    def __init__(self, data: Any, assignment: Assignment) -> None:
        # The form writes into its instance, and the page's heading must not show what was refused.
        super().__init__(data, instance=copy(assignment), initial={"points": assignment.sheet[0].points})
        if len(assignment.sheet) > 1:
            del self.fields["points"]

    def clean(self) -> dict[str, Any]:
        add_refusals(self, settings_refusals(self.cleaned_data))
        if "most_grace_days" not in self.data:  # a script from before there were grace days must not lift the limit
            self.cleaned_data.pop("most_grace_days", None)
        return self.cleaned_data
