"""Rules with their names taken out, to tell when two say the same."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import fields

from grader.notation.actions import Attribute, Located, walk
from grader.notation.scheme import Action, Alternative, Scheme, Symbol

Outline = tuple[tuple[object, ...], ...]


def same_scheme(one: Scheme, other: Scheme) -> bool:
    """The same but for layout, and for either the order of productions or the names of nonterminals and attributes."""
    if (set(one.precedences), set(one.functions)) != (set(other.precedences), set(other.functions)):
        return False
    if set(one.ignored) != set(other.ignored):
        return False
    reordered = Counter(one.alternatives) == Counter(other.alternatives) and one.grammar.start == other.grammar.start
    return reordered or _numbered(one) == _numbered(other)


def rule_outline(rule: Located) -> Outline:
    """Equal for rules that are the same but for the names of attributes."""
    return _outline(rule, lambda _: "")


def _numbered(scheme: Scheme) -> list[Outline]:
    """Each nonterminal and each of their attributes is called by the order in which it first appears."""
    numbers: dict[tuple[str, ...], int] = {}

    def outline(alternative: Alternative) -> Outline:
        def call(part: Symbol | Attribute) -> object:
            owner = part.name if isinstance(part, Symbol) else alternative.symbols[part.position].name
            if not scheme.grammar.is_nonterminal(owner):
                return part.name
            return numbers.setdefault((owner,) if isinstance(part, Symbol) else (owner, part.name), len(numbers))

        return ((alternative.precedence,), *_outline(alternative, call)[1:])

    return [outline(alternative) for alternative in scheme.alternatives]


def _outline(whole: Located, call: Callable[[Symbol | Attribute], object]) -> Outline:
    return tuple(tuple(_features(part, call)) for part in walk(whole) if not isinstance(part, Action))


def _features(part: Located, call: Callable[[Symbol | Attribute], object]) -> Iterator[object]:
    yield type(part)
    for member in fields(part):
        value = getattr(part, member.name)
        if member.name == "name" and isinstance(part, Symbol | Attribute):
            yield call(part)
        elif member.compare and not isinstance(value, Located):
            yield len(value) if isinstance(value, tuple) else value
