"""An attribute grammar with no effects and no order: each production is a set of equations."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from grader.proof.terms.model import Term, variable
from grader.proof.terms.sorts import Sort

# The brackets keep these apart from an author's names.
PRINTED, TOKEN_TEXT, RESULT = "<printed>", "<text>", "<result>"
ROOT = "<root>"


class Stop(Enum):
    FAILURE = auto()  # a division by zero, say
    REJECTION = auto()  # by a condition, or by `error`


@dataclass(frozen=True, eq=False)
class Equations:
    """One production. Its variables are the head's inherited attributes, and what the body's symbols hand up."""

    head: str
    body: tuple[str, ...]
    values: Mapping[tuple[int, str], Term]  # by position and attribute
    stops: tuple[tuple[Stop, Term], ...] = ()  # where one of these tests holds, the run ends so

    @property
    def terms(self) -> list[Term]:
        return [*self.values.values(), *(test for _, test in self.stops)]


@dataclass(frozen=True)
class Interface:
    inherited: Mapping[str, Sort]
    synthesized: Mapping[str, Sort]


@dataclass(frozen=True)
class System:
    """Its start symbol is ROOT, which has the attributes RESULT and PRINTED."""

    productions: Mapping[str, tuple[Equations, ...]]
    interfaces: Mapping[str, Interface]  # of nonterminals and token classes


def attribute(position: int, name: str, sort: Sort) -> Term:
    return variable((position, name), sort)
