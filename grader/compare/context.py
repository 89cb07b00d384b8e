"""What a comparison may know beside the two answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from grader.grammar.model import Terminal
from grader.grammar.patterns import count_matches
from grader.look_alikes import SIGNS, signs_told_apart
from grader.notation.actions import Attribute, Lexeme, Text, walk
from grader.notation.scheme import Scheme


@dataclass(frozen=True)
class Context:
    input: str = ""
    generated_names: tuple[str, ...] = ()  # the labels and temporaries that the reference made
    distinct_signs: frozenset[str] = frozenset()  # see `distinct_signs_of`

    def twins(self, expected: str) -> Mapping[str, str]:
        """The signs that count as their ASCII twins, in this expected answer and in what is compared with it."""
        distinct = self.distinct_signs | signs_told_apart(expected)
        return {sign: twin for sign, twin in SIGNS.items() if sign not in distinct} if distinct else SIGNS


Comparison = Callable[[str, str, Context], bool]


@dataclass(frozen=True)
class Ruling:
    """A checker's word on one answer."""

    is_right: bool
    reason: str = ""
    is_fault: bool = False  # the checker failed, and the reason says how


def distinct_signs_of(reference: Scheme) -> frozenset[str]:
    """The signs, such as `×`, that the reference tells from their twins, among its tokens or in what it writes."""
    tokens = {each.name: _marks_of(each) for each in reference.terminals}
    written = [part.value for each in reference.functions for part in walk(each.body) if isinstance(part, Text)]
    for alternative in reference.alternatives:
        for part in (part for _, action in alternative.actions for part in walk(action)):
            if isinstance(part, Text):
                written.append(part.value)
            elif isinstance(part, Attribute | Lexeme):
                written.append(tokens.get(alternative.symbols[part.position].name, ""))
    return signs_told_apart("".join(tokens.values())) | signs_told_apart("".join(written))


def _marks_of(terminal: Terminal) -> str:
    """A literal's spelling, or the signs and twins that are tokens of a class."""
    if terminal.pattern is None:
        return terminal.spelling or terminal.name
    return "".join(mark for mark in {*SIGNS, *SIGNS.values()} if count_matches(terminal.pattern, [mark]))
