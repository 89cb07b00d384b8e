"""An attribute grammar with no effects and no order: each production is a set of equations."""

from collections.abc import Mapping
from dataclasses import dataclass

from grader.proof.terms.model import Term, variable
from grader.proof.terms.sorts import Sort

# The brackets keep these apart from an author's names.
PRINTED, REJECTIONS, TOKEN_TEXT, RESULT = "<printed>", "<rejections>", "<text>", "<result>"
ROOT = "<root>"


@dataclass(frozen=True, eq=False)
class Equations:
    """One production. Its variables are the head's inherited attributes, and what the body's symbols hand up."""

    head: str
    body: tuple[str, ...]
    values: Mapping[tuple[int, str], Term]  # by position and attribute
    failures: tuple[Term, ...] = ()  # where one of these tests holds, the run fails


@dataclass(frozen=True)
class Interface:
    inherited: Mapping[str, Sort]
    synthesized: Mapping[str, Sort]


@dataclass(frozen=True)
class System:
    """Its start symbol is ROOT, which has the attributes RESULT, REJECTIONS and PRINTED."""

    productions: Mapping[str, tuple[Equations, ...]]
    interfaces: Mapping[str, Interface]  # of nonterminals and token classes
    may_reject: bool  # by a condition, or by `error`


def attribute(position: int, name: str, sort: Sort) -> Term:
    return variable((position, name), sort)
