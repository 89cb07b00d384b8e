"""The numbers and words that a reference's rules mention, which its inputs should meet or avoid."""

from collections.abc import Iterator

from grader.builtins.registry import BUILTINS
from grader.compare.words import words_in
from grader.notation.actions import Binary, Call, Condition, Located, Name, Number, Text, walk
from grader.notation.scheme import Scheme

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


def everything_in(scheme: Scheme) -> Iterator[Located]:
    for alternative in scheme.alternatives:
        for _, action in alternative.actions:
            yield from walk(action)
    for function in scheme.functions:
        yield from walk(function.body)


def decides_on_words(scheme: Scheme) -> bool:
    """Whether a rule tests values that are not numbers, as a type checker's do."""
    return any(
        isinstance(part, Binary)
        and part.operator in ("==", "!=")
        and any(isinstance(side, Name | Text) for side in (part.left, part.right))
        for part in everything_in(scheme)
    )


def may_fail(scheme: Scheme) -> bool:
    """Whether some rule stops the run on some values, as a division by zero does."""
    operators = {part.operator for part in everything_in(scheme) if isinstance(part, Binary)}
    return not operators.isdisjoint(("/", "div", "mod", "^")) or approximates(scheme)


def approximates(scheme: Scheme) -> bool:
    """Whether some rule calls a built-in such as `sqrt`."""
    called = {part.function for part in everything_in(scheme) if isinstance(part, Call)}
    called -= {function.name for function in scheme.functions}
    return any(BUILTINS[name].is_approximate for name in called & BUILTINS.keys())


def may_reject(scheme: Scheme) -> bool:
    """Whether some rule rejects sentences of the grammar, by a `condition:` or by `error(...)`."""
    return any(
        isinstance(part, Condition) or (isinstance(part, Call) and part.function == "error")
        for part in everything_in(scheme)
    )


def own_words(scheme: Scheme) -> frozenset[str]:
    """The words that an answer may hold though its input does not."""
    words: set[str] = set()
    for part in everything_in(scheme):
        match part:
            case Text(text) | Name(text) | Call(text):
                words |= words_in(text)
    return frozenset(words | {"true", "false", "nil"})


def telling_lexemes(scheme: Scheme) -> list[str]:
    """Texts that a rule compares something with, and the integers at and next to each constant."""
    texts: list[str] = []
    for part in everything_in(scheme):
        match part:
            case Number(value):
                texts += [str(int(value) + step) for step in (0, 1, -1)]
            case Binary(operator, left, right) if operator in COMPARISONS:
                texts += [side.value for side in (left, right) if isinstance(side, Text)]
    return list(dict.fromkeys(texts))
