from collections.abc import Mapping
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from grader.similarity.fingerprints import Fingerprints
from submissions.presentation.listing import listings
from submissions.services.authoring.versions import is_marked
from submissions.services.courses.access import STAFF
from submissions.services.dashboard.similarity import ComparedAttempt, Comparison
from submissions.views.addresses import QuestionAddress
from submissions.views.guards import enter_question

PAIRS_A_PAGE = 50


@require_safe
def similar(request: HttpRequest, at: QuestionAddress) -> HttpResponse:
    """The ranking; with `?one=` and `?other=` two students side by side, and with `?one=` alone a public match."""
    access, question = enter_question(request, at, STAFF)
    comparison = Comparison(question, access.member)
    context: dict[str, Any] = {"access": access, "assignment": question.assignment, "question": question}
    context["is_marked"] = is_marked(question)
    if "one" in request.GET:
        return render(request, "staff/side_by_side.html", context | {"sides": _sides(request, comparison)})
    context["is_computed"] = comparison.is_computed
    page = Paginator(comparison.pairs(), PAIRS_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "staff/similar.html", context | {"page": page, "public": comparison.public_matches()})


def _sides(request: HttpRequest, comparison: Comparison) -> list[dict[str, Any]]:
    entries = {str(id): entry for id, entry in comparison.entries.items()}
    one, other = entries.get(request.GET["one"]), entries.get(request.GET.get("other", ""))
    if one and other:
        shared = comparison.ranking.shared(one.member.pk, other.member.pk)
        return [_side(each, each.texts, each.fingerprints, shared) for each in (one, other)]
    match = comparison.public_match(one) if one and "other" not in request.GET else None
    if match is None:
        raise Http404
    theirs = match.work.fingerprints or Fingerprints({})
    shared = frozenset(theirs.places.keys() & match.entry.fingerprints.places.keys())
    own = _side(match.entry, match.entry.texts, match.entry.fingerprints, shared)
    return [own, _side(None, {match.work.name: match.work.text}, theirs, shared)]


def _side(
    entry: ComparedAttempt | None, texts: Mapping[str, str], fingerprints: Fingerprints, shared: frozenset[int]
) -> dict[str, Any]:
    marked = fingerprints.lines(shared)
    return {"entry": entry, "files": [(listing, marked[listing.name]) for listing in listings(texts, ())]}
