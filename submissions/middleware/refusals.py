"""A refusal that no view has shown, as when a role is taken away after a view's guard has let its holder in."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from submissions.services.errors import RefusalCode, Refused

STATUSES = {
    RefusalCode.FORBIDDEN: 403,
    RefusalCode.INVALID: 400,
    RefusalCode.TOO_LARGE: 413,
    RefusalCode.TOO_OFTEN: 429,
    RefusalCode.OUR_FAULT: 500,
    RefusalCode.BUSY: 503,
}
CONFLICT = 409  # the course, as it now stands, does not allow it


class RefusalPage(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, Refused):
            return None
        return render(request, "403.html", {"reason": str(exception)}, status=STATUSES.get(exception.code, CONFLICT))
