"""A question about properties may give a part of a definition, such as the rules of `A -> B C D` alone."""

import re
from dataclasses import replace
from functools import lru_cache

from grader.analysis.attributes import attributes_of, is_list_attribute
from grader.exercise.model import Exercise
from grader.exercise.settings import PROPERTIES
from grader.notation.actions import HEAD, Assign, Attribute, Text, walk
from grader.notation.scheme import Action, Alternative, Scheme, Symbol

_NONTERMINAL = re.compile(r"[A-Z](?:[\d']*|\w*[a-z]\w*)")  # `NUM` is a terminal
_INHERITED, _SYNTHESIZED = re.compile(r"(?:i|in|inh)\d*"), re.compile(r"(?:s|syn)\d*")


@lru_cache(maxsize=16)
def whole_scheme(exercise: Exercise) -> Scheme:
    """The reference, followed by empty productions that stand for those which it leaves out."""
    scheme = _with_nonterminals(exercise)
    synthesized = (key for key, is_inherited in assumed(exercise).items() if not is_inherited)
    stand_ins = [
        Alternative(Symbol(symbol), (Action((Assign((Attribute(HEAD, name),), Text("")),)),))
        for symbol, name in synthesized
    ]
    return replace(scheme, alternatives=(*scheme.alternatives, *stand_ins))


def assumed(exercise: Exercise) -> dict[tuple[str, str], bool]:
    """Whether each attribute that no rule assigns is taken as inherited: by its name, or if only heads have it."""
    if exercise.settings.ask != PROPERTIES:
        return {}
    scheme = _with_nonterminals(exercise)
    given = {(scheme.grammar.start, name) for name in exercise.settings.inherit}
    in_a_body = {(symbol, each.name) for symbol, each in _mentions(scheme) if each.position != HEAD}
    return {
        (symbol, name): bool(_INHERITED.fullmatch(name))
        or not (_SYNTHESIZED.fullmatch(name) or (symbol, name) in in_a_body)
        for symbol, own in attributes_of(scheme).items()
        for name in own.unassigned
        if (symbol, name) not in given and not is_list_attribute(name)
    }


@lru_cache(maxsize=16)
def _with_nonterminals(exercise: Exercise) -> Scheme:
    """Capitals with no production are nonterminals, once any of them has an attribute."""
    scheme = exercise.reference
    capitals = [each.name for each in scheme.terminals if each.pattern is None and _NONTERMINAL.fullmatch(each.name)]
    if exercise.settings.ask != PROPERTIES or not any(symbol in capitals for symbol, _ in _mentions(scheme)):
        return scheme
    ends = (Alternative(Symbol(name), ()) for name in (*scheme.grammar.alternatives, *capitals))
    terminals = tuple(each for each in scheme.terminals if each.name not in capitals)
    return replace(scheme, alternatives=(*scheme.alternatives, *ends), terminals=terminals)


def _mentions(scheme: Scheme) -> list[tuple[str, Attribute]]:
    return [
        (alternative.symbols[part.position].name, part)
        for alternative in scheme.alternatives
        for part in walk(alternative)
        if isinstance(part, Attribute)
    ]
