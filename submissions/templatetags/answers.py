"""Filters for a wrong answer beside the expected one. The engine works out what to show."""

from django import template

from grader.report.contrast import contrast_of, shortened, unseen_in

register = template.Library()
register.filter(contrast_of)
register.filter(shortened)
register.filter(unseen_in)
