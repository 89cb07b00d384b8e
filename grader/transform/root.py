"""A new start symbol, which gives the root its inherited attributes and takes its results."""

from collections.abc import Iterable, Mapping

from grader.analysis.attributes import attributes_of
from grader.notation.actions import Attribute, Boolean, Expression, Number, Statement, Text, Unary
from grader.notation.scheme import Alternative, Scheme, Symbol
from grader.transform.rewriting import assign, with_alternatives, with_steps
from grader.values.limits import Budget, Limits
from grader.values.numbers import spelt_number

ROOT = 1  # the old start symbol's position


def under_new_start(scheme: Scheme, name: str, inherit: Mapping[str, str], ending: Iterable[Statement]) -> Scheme:
    own = attributes_of(scheme)[scheme.grammar.start]
    wanted = [attribute for attribute in inherit if attribute in own.inherited + own.unassigned]
    given = [assign(Attribute(ROOT, attribute), _literal(inherit[attribute])) for attribute in wanted]
    start = with_steps(Alternative(Symbol(name), ()), [*given, Symbol(scheme.grammar.start), *ending])
    return with_alternatives(scheme, [start, *scheme.alternatives])


def _literal(text: str) -> Expression:
    number = spelt_number(text.strip(), Budget(Limits()))
    if number is None:
        return Boolean(text == "true") if text in ("true", "false") else Text(text)
    return Number(number) if number >= 0 else Unary("-", Number(-number))
