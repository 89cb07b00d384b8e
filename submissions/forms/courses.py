from django import forms
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.utils.translation import gettext_lazy as _

from submissions.models import Role
from submissions.services.courses.setup import time_zones


def _zones() -> list[tuple[str, str]]:
    return [(name, name) for name in time_zones()]


class CourseForm(forms.Form):
    title = forms.CharField(label=_("Title"), max_length=200)
    term = forms.CharField(label=_("Term"), max_length=100, required=False)
    time_zone = forms.ChoiceField(
        label=_("Time zone"), choices=_zones, initial="UTC", help_text=_("Every time in the course is shown in it.")
    )
    students_may_transform = forms.BooleanField(
        label=_("Students may use the playground's transformations"),
        required=False,
        help_text=_("They would do some homework, such as removing left recursion."),
    )


class MemberFields(forms.Form):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.STUDENT)
    student_number = forms.CharField(label=_("Student number"), max_length=64, required=False)
    section = forms.CharField(label=_("Section"), max_length=200, required=False)


class NewMemberForm(MemberFields):
    username = forms.CharField(
        label=_("User name or e-mail address"),
        max_length=150,
        validators=[UnicodeUsernameValidator()],
        help_text=_("If there is no such account, one is made."),
    )
    name = forms.CharField(label=_("Name"), max_length=200, required=False)
    email = forms.EmailField(label=_("E-mail address"), max_length=254, required=False)
    use_existing = forms.BooleanField(
        label=_("Use the account that already has this name or address"),
        required=False,
        help_text=_("Anyone with a course's code can sign up under any name, so be sure whose it is."),
    )
    field_order = ["username", "name", "email"]


class MemberForm(MemberFields):
    active = forms.BooleanField(
        label=_("In the course"), required=False, help_text=_("The work of someone who has left is kept.")
    )
