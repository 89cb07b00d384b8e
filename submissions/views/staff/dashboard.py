"""Staff's pages on one question."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from submissions.presentation.charts import score_distribution, submissions_over_time
from submissions.presentation.wording import VERDICT_NAMES
from submissions.services.authoring.versions import has_older_cases, is_marked
from submissions.services.courses.access import STAFF
from submissions.services.dashboard import overview as service
from submissions.services.dashboard.group_scores import given_on
from submissions.services.grades.standings import standings
from submissions.views.addresses import QuestionAddress
from submissions.views.guards import enter_question

SUBMISSIONS_A_PAGE = 50


@require_safe
def dashboard(request: HttpRequest, at: QuestionAddress) -> HttpResponse:
    access, question = enter_question(request, at, STAFF)
    board = service.dashboard(question, access.member)
    context = {
        "access": access,
        "assignment": question.assignment,
        "question": question,
        "board": board,
        "is_marked": is_marked(question),
        "groups": given_on(question, access.member),
        "has_older_cases": has_older_cases(question.version_in_force),
        "distribution": score_distribution(board.scores, float(question.points)),
        "over_time": submissions_over_time(board.upload_times, question.assignment.due_at, access.course.zone),
    }
    return render(request, "staff/dashboard.html", context)


@require_safe
def submissions(request: HttpRequest, at: QuestionAddress) -> HttpResponse:
    access, question = enter_question(request, at, STAFF)
    search, verdict, like = request.GET.get("search", ""), request.GET.get("verdict", ""), request.GET.get("like", "")
    newest_first = service.find_submissions(
        question,
        access.member,
        search,
        verdict if verdict in VERDICT_NAMES else "",
        int(like[:18]) if like.isdecimal() else None,
    )
    page = Paginator(newest_first, SUBMISSIONS_A_PAGE).get_page(request.GET.get("page"))

    found = standings([question], {submission.member for submission in page})
    rows = [(each, found[question.pk, each.member_id]) for each in page]
    context = {
        "access": access,
        "assignment": question.assignment,
        "question": question,
        "page": page,
        "rows": [(each, standing.attempt(each), standing) for each, standing in rows],
        "verdicts": VERDICT_NAMES,
    }
    return render(request, "staff/submissions.html", context)
