"""The grammar of both sides at once. Each of its nonterminals has attributes of the reference and of the answer."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field

from grader.proof.equations.model import Stop
from grader.proof.terms.model import Term

REFERENCE, ANSWER = 0, 1
Ending = tuple[int, Stop]  # a side, and how its run stops


@dataclass(eq=False)
class Pair:
    """A nonterminal. Each attribute is a variable named by its side, the place of its symbol, and its own name."""

    rests: tuple[tuple[str, ...], ...]
    inherited: tuple[Term, ...]
    synthesized: tuple[Term, ...]
    productions: list["PairedProduction"] = field(default_factory=list, repr=False)

    @property
    def attributes(self) -> tuple[Term, ...]:
        return (*self.inherited, *self.synthesized)


@dataclass(frozen=True, eq=False)
class Child:
    pair: Pair
    values: Mapping[Term, Term]  # an equation for each inherited attribute, and a variable for each synthesized one


@dataclass(frozen=True, eq=False)
class PairedProduction:
    """Its variables are the head's inherited attributes, its children's synthesized ones, and its tokens' texts."""

    values: Mapping[Term, Term]  # the head's synthesized attributes
    children: tuple[Child, ...]
    tokens: Mapping[Term, str]  # with their patterns
    stops: tuple[tuple[Ending, Term], ...]

    def tests_for(self, endings: Container[Ending]) -> list[Term]:
        return [test for ending, test in self.stops if ending in endings]
