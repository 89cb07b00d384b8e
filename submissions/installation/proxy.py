from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.BEHIND_PROXY else ""
    # Only the last entry is our own proxy's word.
    return forwarded.rpartition(",")[2].strip() or str(request.META.get("REMOTE_ADDR"))
