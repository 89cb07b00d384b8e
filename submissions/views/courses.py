from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from submissions.models import Regrade, Role
from submissions.services.dashboard.overview import overview
from submissions.services.grades.standings import standings
from submissions.services.grades.visibility import visible_assignments, visible_standing
from submissions.views.guards import ANYONE, AS_STUDENT, enter_course, user_of


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    members = user_of(request).memberships.filter(active=True).select_related("course").order_by("-course__created_at")
    return render(request, "home.html", {"members": members})


@require_safe
def course(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, ANYONE)
    if access.is_staff:
        return render(request, "staff/course.html", {"access": access, **overview(access.course)})
    assignments = visible_assignments(access)
    own = standings(assignments, [access.member])
    rows = [(each, visible_standing(access, each, own[each.pk, access.member.pk])) for each in assignments]
    regraded = Regrade.objects.filter(state=Regrade.State.APPLIED, changes__submission__member=access.member)
    context = {
        "access": access,
        "rows": rows,
        "now": timezone.now(),
        "regraded": set(regraded.values_list("assignment", flat=True)),
    }
    return render(request, "course.html", context)


@require_POST
def view_as_student(request: HttpRequest, course_id: int) -> HttpResponse:
    """Turns the student's view on or off."""
    access = enter_course(request, course_id, ANYONE)
    if access.member.role != Role.STUDENT:
        request.session[AS_STUDENT] = sorted(set(request.session.get(AS_STUDENT, ())) ^ {course_id})
    return redirect(access.course)
