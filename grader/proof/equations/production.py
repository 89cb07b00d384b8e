"""One production's equations. Shared state goes in and out of each symbol as a pair of attributes."""

from abc import abstractmethod
from dataclasses import dataclass, field

from grader.analysis.names import names_of
from grader.analysis.rules import SharedState
from grader.builtins.state import LABELS, OUTPUT, SYMBOLS, TEMPORARIES
from grader.notation.scheme import Alternative, Scheme
from grader.notation.vocabulary import NUMERIC_ATTRIBUTES, PLACE_ATTRIBUTES
from grader.proof.equations.actions import Actions, Printing
from grader.proof.equations.model import PRINTED, TOKEN_TEXT, Equations, Stop, attribute
from grader.proof.terms import sorts
from grader.proof.terms.model import FALSE, NEVER, ZERO, Term, constant
from grader.proof.terms.sorts import Sort
from grader.proof.terms.structures import EMPTY_MAP, token_value
from grader.proof.tokens import sort_of_value
from grader.proof.unproved import Unproved, Work
from grader.values.limits import Budget, Limits
from grader.values.numbers import spelt_number

BEFORE, AFTER = "<before> ", "<after> "


@dataclass
class Needs:
    """The attributes of one nonterminal that something reads, with their sorts so far."""

    inherited: dict[str, Sort] = field(default_factory=dict)
    synthesized: dict[str, Sort] = field(default_factory=dict)


@dataclass(frozen=True)
class Whole:
    """What the productions of one scheme share."""

    scheme: Scheme
    printing: Printing
    work: Work
    needs: dict[str, Needs]
    effects: dict[str, SharedState]  # of each nonterminal's subtrees
    runs_as_written: bool

    @property
    def first_state(self) -> dict[str, Term]:
        used = self.effects[self.scheme.grammar.start]
        counters = [*sorted(names_of(self.scheme).globals), TEMPORARIES, LABELS]
        state = {**dict.fromkeys(counters, ZERO), SYMBOLS: EMPTY_MAP}
        return {name: value for name, value in state.items() if name in used.observed | used.changed}


class ProductionActions(Actions):
    def __init__(self, whole: Whole, alternative: Alternative, *, is_reordered: bool = False) -> None:
        in_order = whole.runs_as_written and not is_reordered
        super().__init__(whole.scheme, whole.printing, whole.work, stops_at_rejection=in_order)
        self._whole, self.alternative = whole, alternative
        self.symbols = [symbol.name for symbol in alternative.symbols]
        self.children = [at for at, symbol in enumerate(self.symbols) if at and symbol in whole.needs]
        self._values: dict[tuple[int, str], Term] = {}
        self.store |= {name: self.inherited(BEFORE + name) for name in self._state_used_by(0)}

    @abstractmethod
    def run_all(self) -> None:
        """Runs the actions, and visits the children."""

    @abstractmethod
    def value_of(self, position: int, name: str) -> Term:
        """After the run: a synthesized attribute of the head, or an inherited one of a child."""

    def equations(self) -> Equations:
        self.run_all()
        values, needs = self._values, self._whole.needs
        for name in self._state_used_by(0):
            if name in self._whole.effects[self.symbols[0]].changed:
                values[0, AFTER + name] = self.stored(name)
        values[0, PRINTED] = self.stored(PRINTED)
        for position in (0, *self.children):
            own = needs[self.symbols[position]]
            for name in list(own.inherited if position else own.synthesized):
                if (position, name) not in values:
                    values[position, name] = self.value_of(position, name)
        stops = [*((Stop.FAILURE, test) for test in self.failures), (Stop.REJECTION, self.rejects)]
        possible = tuple(stop for stop in stops if stop[1] is not FALSE)
        return Equations(self.symbols[0], tuple(self.symbols[1:]), values, possible)

    def visit(self, child: int) -> None:
        changed = self._whole.effects[self.symbols[child]].changed
        for name in self._state_used_by(child):
            self._values[child, BEFORE + name] = self.stored(name)
            if name in changed:
                self.store[name] = self.synthesized(child, AFTER + name)
        if OUTPUT in changed:
            printed = attribute(child, PRINTED, self.printing.nothing.sort)
            self.store[PRINTED] = self.printing.then(self.stored(PRINTED), printed)

    def inherited(self, name: str) -> Term:
        sort = self._whole.needs[self.symbols[0]].inherited.setdefault(name, 0)
        return attribute(0, name, sort) if sort else NEVER

    def synthesized(self, child: int, name: str) -> Term:
        sort = self._whole.needs[self.symbols[child]].synthesized.setdefault(name, 0)
        return attribute(child, name, sort) if sort else NEVER

    def of_token(self, position: int, name: str | None) -> Term:
        if name in PLACE_ATTRIBUTES:
            raise Unproved("it reads the place of a token")
        terminal = next(each for each in self.scheme.terminals if each.name == self.symbols[position])
        if terminal.pattern is None:
            spelling = terminal.spelling or terminal.name
            number = spelt_number(spelling, Budget(Limits())) if name in NUMERIC_ATTRIBUTES else None
            return constant(spelling if number is None else number)
        text, sort = attribute(position, TOKEN_TEXT, sorts.TEXT), sort_of_value(terminal.pattern)
        return token_value(sort, text) if name in NUMERIC_ATTRIBUTES and sort != sorts.TEXT else text

    def _state_used_by(self, position: int) -> list[str]:
        used = self._whole.effects[self.symbols[position]]
        return sorted((used.observed | used.changed) - {OUTPUT})
