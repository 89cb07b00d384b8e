"""Functions that every programmer knows, and that a scheme calls without defining them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import cast

from grader.notation.actions import Attribute, Binary, Call, Expression, Lexeme, Located, Text
from grader.notation.readings.coherence import Kind, LooseEnd
from grader.notation.readings.stages import Outcome, Trial
from grader.notation.rules.resolution import rebuilt
from grader.notation.scheme import Alternative, Scheme

_TO_TEXT = re.compile(r"(?i)str|(?:int_?)?to_?str(?:ing)?|string|itoa")
_JOINING = re.compile(r"(?i)(?:str)?(?:con)?cat(?:enate|enar|ena)?|连接|拼接")
_TO_NUMBER = re.compile(r"(?i)(?:to_?|parse_?)?(?:int|integer|float|double|num|number)|[as]toi|atof|value_?of")


def usual_helpers(outcome: Outcome, ends: Sequence[LooseEnd]) -> Trial | None:
    """`str(x)`, `concat(a, b)` and `atoi(num.text)`, where the exercise's answers have no such terms."""
    trial, names = outcome.trial, set[str]()
    for end in ends:
        is_usual = any(pattern.fullmatch(end.name) for pattern in (_TO_TEXT, _JOINING, _TO_NUMBER))
        if end.kind is Kind.FOREIGN_FUNCTION and is_usual:
            trial = trial.guessing("guess-helper", end.span, name=end.name)
            names.add(end.name)

    def change(scheme: Scheme) -> Scheme:
        def changed(node: Located, alternative: Alternative) -> Located:
            node = rebuilt(node, lambda part: changed(part, alternative))
            return _meaning(node, alternative, scheme) if isinstance(node, Call) and node.function in names else node

        return replace(scheme, alternatives=tuple(cast(Alternative, changed(a, a)) for a in scheme.alternatives))

    return replace(trial, changes=(*trial.changes, change)) if names else None


def _meaning(call: Call, alternative: Alternative, scheme: Scheme) -> Expression:
    def joined(left: Expression, right: Expression) -> Expression:
        return Binary("||", left, right, span=call.span)

    match call.arguments:
        case [_, _, *_] if _JOINING.fullmatch(call.function):
            return reduce(joined, call.arguments)
        case [value] if _TO_TEXT.fullmatch(call.function):
            return joined(Text("", span=call.span), value)
        case [Attribute(position) | Lexeme(position)] if _TO_NUMBER.fullmatch(call.function):
            if not scheme.grammar.is_nonterminal(alternative.symbols[position].name):
                return Attribute(position, "val", span=call.span)
    return call
