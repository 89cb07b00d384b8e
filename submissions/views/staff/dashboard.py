"""Staff's pages on one question."""

from django.core.paginator import Paginator
from django.db.models import Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from submissions.presentation.wording import VERDICT_NAMES
from submissions.services.dashboard import overview as service
from submissions.services.grades.gradebook import matching
from submissions.services.grades.standings import standings
from submissions.views.guards import STAFF, enter_question

SUBMISSIONS_A_PAGE = 50


@require_safe
def dashboard(request: HttpRequest, assignment_id: int) -> HttpResponse:
    access, question = enter_question(request, assignment_id, STAFF)
    context = {"access": access, "assignment": question.assignment, "board": service.dashboard(question)}
    return render(request, "staff/dashboard.html", context)


@require_safe
def submissions(request: HttpRequest, assignment_id: int) -> HttpResponse:
    access, question = enter_question(request, assignment_id, STAFF)
    chosen = question.submissions.filter(matching(request.GET.get("search", ""), "member__"))
    if (verdict := request.GET.get("verdict")) in VERDICT_NAMES:
        chosen = chosen.filter(grading__verdict=verdict)
    if (like := request.GET.get("like", "")).isdecimal():
        example = question.submissions.filter(pk=int(like[:18]))
        chosen = chosen.filter(grading__signature=Subquery(example.values("grading__signature")))
    newest_first = chosen.select_related("member__user", "grading").order_by("-created_at", "-pk")
    page = Paginator(newest_first, SUBMISSIONS_A_PAGE).get_page(request.GET.get("page"))

    found = standings([question], {submission.member for submission in page})
    rows = [(each, found[question.pk, each.member_id]) for each in page]
    context = {
        "access": access,
        "assignment": question.assignment,
        "page": page,
        "rows": [(each, standing.attempt(each), standing) for each, standing in rows],
        "verdicts": VERDICT_NAMES,
    }
    return render(request, "staff/submissions.html", context)
