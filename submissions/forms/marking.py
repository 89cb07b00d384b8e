from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from submissions.forms.base import MomentField, add_refusals
from submissions.models import Extension
from submissions.services.checks import LONGEST_REMARK
from submissions.services.marking.extensions import extension_refusals


def _score() -> forms.FloatField:
    return forms.FloatField(label=_("Score, out of 100"), min_value=0, max_value=100, step_size=0.01)


def _text(label: Any, help_text: Any = "") -> forms.CharField:
    return forms.CharField(
        label=label, max_length=LONGEST_REMARK, help_text=help_text, widget=forms.Textarea({"rows": 2})
    )


class OverrideForm(forms.Form):
    prefix = "override"
    score = _score()
    reason = _text(_("Reason"), _("The student will read this."))


class MarkForm(forms.Form):
    prefix = "mark"
    score = _score()


class CommentForm(forms.Form):
    prefix = "comment"
    text = _text(_("Comment"), _("The student will read this."))


class RegradeRequestForm(forms.Form):
    prefix = "request"
    text = _text(_("What was graded wrongly?"))


class ReplyForm(forms.Form):
    prefix = "reply"
    text = _text(_("Reply"))


class ExtensionForm(forms.ModelForm):  # type: ignore[type-arg]
    prefix = "extension"

    class Meta:
        model = Extension
        fields = ["due_at", "closes_at", "extra_attempts", "reason"]
        field_classes = {"due_at": MomentField, "closes_at": MomentField}
        widgets = {"reason": forms.Textarea({"rows": 2})}
        help_texts = {"closes_at": _("A time that is empty, or earlier than the assignment's own, changes nothing.")}

    def clean(self) -> dict[str, Any]:
        add_refusals(self, extension_refusals(self.cleaned_data))
        return self.cleaned_data
