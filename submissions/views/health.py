from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from submissions.services.queue.health import health


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    parts = health()
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)
