"""Left recursion turned round: A -> A α | β becomes A -> Base Tail, with Tail -> α Tail | ε.

Equations have no order, so this works for any attributes. What went up the old tree goes down the tail, and what went
down it comes up.
"""

from dataclasses import dataclass, replace

from grader.proof.equations.model import Equations, Interface, System, attribute
from grader.proof.terms import sorts
from grader.proof.terms.model import Term, replaced, variables_of
from grader.proof.terms.shown import ROW, Spacing, row

BASE, TAIL = " <base>", " <tail>"
_SO_FAR, _INNER = "<so far> ", "<inner> "


@dataclass(frozen=True)
class Side:
    """One of the two schemes. `turned` has a production for each left-recursive symbol, in place of its own."""

    productions: dict[str, tuple[Equations, ...]]
    interfaces: dict[str, Interface]
    turned: dict[str, Equations]

    def without_left_recursion(self, symbol: str) -> tuple[Equations, ...]:
        return (self.turned[symbol],) if symbol in self.turned else self.productions[symbol]


def side_of(system: System, spacing: Spacing) -> Side:
    side = Side(dict(system.productions), dict(system.interfaces), {})
    for head, own in system.productions.items():
        if recursive := [each for each in own if each.body[:1] == (head,)]:
            turning = _Turning(head, system.interfaces[head], recursive, spacing)
            side.productions[head + BASE] = tuple(replace(e, head=head + BASE) for e in own if e not in recursive)
            side.productions[head + TAIL] = (*map(turning.step, recursive), turning.end())
            side.interfaces.update({head + BASE: system.interfaces[head], head + TAIL: turning.interface})
            side.turned[head] = turning.whole()
    return side


class _Turning:
    def __init__(self, head: str, own: Interface, recursive: list[Equations], spacing: Spacing) -> None:
        self._head, self._own, self._spacing = head, own, spacing
        # A plain copy needs no way back up, and a text that only grows at its end needs no way down.
        self._changing = {
            name: sort
            for name, sort in own.inherited.items()
            if any(each.values[1, name] is not attribute(0, name, sort) for each in recursive)
        }
        self._growing = [name for name in own.synthesized if all(_only_grows(each, name) for each in recursive)]
        self._carried = {name: sort for name, sort in own.synthesized.items() if name not in self._growing}
        self.interface = Interface(
            {**own.inherited, **{_SO_FAR + name: sort for name, sort in self._carried.items()}},
            {**own.synthesized, **{_INNER + name: sort for name, sort in self._changing.items()}},
        )

    def whole(self) -> Equations:
        values = self._passing(2)
        for name, sort in self._own.inherited.items():
            values[1, name] = attribute(2, _INNER + name, sort) if name in self._changing else values[2, name]
        values |= {(2, _SO_FAR + name): attribute(1, name, sort) for name, sort in self._carried.items()}
        for name in self._growing:
            values[0, name] = row(self._spacing, attribute(1, name, sorts.SHOWN), attribute(2, name, sorts.SHOWN))
        return Equations(self._head, (self._head + BASE, self._head + TAIL), values)

    def step(self, old: Equations) -> Equations:
        tail = len(old.body)

        def moved(term: Term) -> Term:
            return replaced(term, {read: self._moved(read, tail) for read in variables_of(term)})

        values = self._passing(tail)
        for (position, name), value in old.values.items():
            if position > 1:
                values[position - 1, name] = moved(value)
            elif position == 1 and name in self._changing:
                values[0, _INNER + name] = moved(value)
            elif position == 0 and name in self._carried:
                values[tail, _SO_FAR + name] = moved(value)
            elif position == 0:
                values[0, name] = row(self._spacing, moved(value), attribute(tail, name, sorts.SHOWN))
        stops = tuple((stop, moved(test)) for stop, test in old.stops)
        return Equations(self._head + TAIL, (*old.body[1:], self._head + TAIL), values, stops)

    def end(self) -> Equations:
        values = {(0, name): attribute(0, _SO_FAR + name, sort) for name, sort in self._carried.items()}
        values |= {(0, _INNER + name): attribute(0, name, sort) for name, sort in self._changing.items()}
        return Equations(self._head + TAIL, (), values | {(0, name): row(self._spacing) for name in self._growing})

    def _passing(self, tail: int) -> dict[tuple[int, str], Term]:
        values = {(tail, name): attribute(0, name, sort) for name, sort in self._own.inherited.items()}
        return values | {(0, name): attribute(tail, name, sort) for name, sort in self._carried.items()}

    def _moved(self, read: Term, tail: int) -> Term:
        position, name = read.detail
        if position == 0:
            return attribute(tail, _INNER + name, read.sort) if name in self._changing else read
        if position == 1:
            return row(self._spacing) if name in self._growing else attribute(0, _SO_FAR + name, read.sort)
        return attribute(position - 1, name, read.sort)


def _only_grows(equations: Equations, name: str) -> bool:
    before, value = attribute(1, name, sorts.SHOWN), equations.values[0, name]
    first, *rest = value.arguments if value.operator is ROW else (value,)
    others = [term for key, term in equations.values.items() if key != (0, name)]
    others += [test for _, test in equations.stops]
    return first is before and not any(term.mentions(before) for term in (*rest, *others))
