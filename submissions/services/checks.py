"""Values that no row may hold, whether they come from a form or from a program."""

import math
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _

from submissions.services.errors import RefusalCode, Refused

YEARS = range(1970, 3000)


def check_fields(model: type[Model], values: Mapping[str, Any]) -> None:
    """By the model's own choices, lengths and ranges."""
    for name, value in values.items():
        field: Any = model._meta.get_field(name)
        try:
            field.clean(value, None)
        except ValidationError as problem:
            raise Refused(RefusalCode.INVALID, " ".join(problem.messages), name) from None
        if isinstance(value, float) and math.isnan(value):  # which no range keeps out
            raise Refused(RefusalCode.INVALID, _("Enter a number."), name)
        if isinstance(value, datetime):
            check_year(value, name)


def check_year(time: datetime, field: str) -> None:
    """A slip in the year is refused, since a time near the calendar's ends could be stored and never read back."""
    if time.year not in YEARS:
        raise Refused(RefusalCode.INVALID, _("Check the year."), field)
