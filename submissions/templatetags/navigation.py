"""The tabs of a course, of an assignment and of a sheet's questions."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from submissions.models import Question

register = template.Library()

# Going to another question keeps the tab.
TABS_OF_A_QUESTION = ("dashboard", "submissions", "marking", "similar", "exercise", "regrades")


@register.simple_tag(takes_context=True)
def tab(context: template.RequestContext, label: str, route: str, *arguments: Any) -> SafeString:
    """A link that is marked as current on its own page, and on the pages below it that have no tab beside it."""
    address, here = reverse(route, args=arguments), context.request.path
    if route == "course":
        is_current = here == address or any(part in here for part in ("/assignments/", "/submissions/", "/library/"))
    elif route == "assignment":
        is_current = _route(context) == route
    else:
        is_current = _tab_of(here, arguments[0]) == route or here.startswith(address)
    return format_html('<a href="{}"{}>{}</a>', address, mark_safe(' aria-current="page"') if is_current else "", label)


@register.simple_tag(takes_context=True)
def same_page_of(context: template.RequestContext, other: Question) -> str:
    if _route(context) == "standing":
        return reverse("standing", args=[other, context["member"].pk])
    return reverse(_tab_of(context.request.path, context.get("question")) or "assignment", args=[other])


def _route(context: template.RequestContext) -> str | None:
    return context.request.resolver_match.url_name if context.request.resolver_match else None


def _tab_of(path: str, question: object) -> str | None:
    if not isinstance(question, Question):
        return None
    for route in TABS_OF_A_QUESTION:
        if path.startswith((reverse(route, args=[question]), reverse(route, args=[question.assignment_id]))):
            return route
    return None
