"""Marker nonterminals: each inner action moves to an empty production of its own, and only copy rules stay behind."""

from collections.abc import Sequence
from dataclasses import replace

from grader.analysis.access import assigned_in
from grader.analysis.markers import plan_markers
from grader.analysis.names import names_of
from grader.analysis.stack_layout import Marker, StackLayout
from grader.notation.actions import HEAD, Assign, Attribute, Name, Statement, substituted
from grader.notation.scheme import Alternative, Form, Scheme, Symbol
from grader.transform.completion import check_always_set, times_assigned
from grader.transform.rewriting import (
    Step,
    Variable,
    assign,
    field_name,
    needed_by,
    replaced,
    steps_of,
    surely_assigned,
    with_alternatives,
    with_steps,
)


def with_markers(scheme: Scheme) -> Scheme:
    """A definition. Effects keep their order, since postorder reaches a marker where its action stood."""
    layouts = plan_markers(scheme).layouts
    productions = [_BodyWalk(scheme, *pair) for pair in zip(scheme.alternatives, layouts, strict=True)]
    marked = [production.marked() for production in productions]
    markers = [marker for production in productions for marker in production.markers]
    return with_alternatives(scheme, [*marked, *markers], Form.DEFINITION)


class _BodyWalk:
    """Walks one body from left to right, keeping track of which attribute holds each value by then."""

    def __init__(self, scheme: Scheme, alternative: Alternative, layout: StackLayout) -> None:
        self._alternative, self._layout, self._locals = alternative, layout, names_of(scheme).locals
        self._scheme = scheme
        self._holders: dict[Variable, Variable] = {}
        self._copies: list[Statement] = []
        self.markers: list[Alternative] = []

    def marked(self) -> Alternative:
        body: list[Step] = []
        markers = {marker.place: marker for marker in self._layout.markers}
        for place, symbol in enumerate(self._alternative.symbols[1:]):
            if marker := markers.get(place):
                self._move_into(marker)
                body.append(Symbol(marker.name))
            else:
                self._follow_copies(place)
            body.append(symbol)
            self._copies += self._rules_for(place + 1)
        final = self._layout.final
        restored = [word for word in self._carried(final, ()) if self._is_reassigned(word)]
        first_values = [assign(word, self._holders.pop(word)) for word in restored if isinstance(word, Name)]
        self._holders = {value: holder for value, holder in self._holders.items() if not self._is_reassigned(value)}
        rules = [*self._copies, *self._rules_for(HEAD), *first_values, *(substituted(s, self._holder) for s in final)]
        return with_steps(self._alternative, [*body, *rules])

    def _holder(self, variable: Variable) -> Variable:
        return self._holders.get(variable) or self._in_marked_body(variable)

    def _in_marked_body(self, variable: Variable) -> Variable:
        if isinstance(variable, Name) or variable.position == HEAD:
            return variable
        return replace(variable, position=self._layout.indexes[variable.position] + 1)

    def _rules_for(self, position: int) -> list[Assign]:
        """The copy rules that give a symbol's attributes their values, from wherever those are held."""
        held = [value for value in self._holders if isinstance(value, Attribute) and value.position == position]
        targets = [self._in_marked_body(value) for value in held]
        return [assign(t, self._holders[v]) for t, v in zip(targets, held, strict=True) if isinstance(t, Attribute)]

    def _follow_copies(self, place: int) -> None:
        for statement in self._statements(range(place, place + 1)):
            assert isinstance(statement, Assign) and isinstance(statement.value, Attribute)
            source = self._holder(statement.value)
            self._holders |= {target: source for target in statement.targets if isinstance(target, Attribute)}

    def _move_into(self, marker: Marker) -> None:
        """M inherits what the action reads, and synthesizes what it sets for the rest of the body."""
        later = needed_by(self._statements(range(marker.place + 1, len(self._alternative.symbols))))
        outputs = [v for v in dict.fromkeys(marker.fields.values()) if isinstance(v, Attribute) or v in later]
        inputs = self._carried(marker.statements, outputs)
        for copied in (value for value in (*inputs, *outputs) if isinstance(value, Attribute)):
            check_always_set(self._scheme, self._alternative.symbols[copied.position].name, [copied.name])
        gives, takes = self._field_names(outputs, inputs)
        inside: dict[Variable, Variable] = {value: Attribute(HEAD, name) for value, name in takes.items()}
        first, last = list[Assign](), list[Assign]()
        for value in inputs:
            self._copies.append(assign(Attribute(marker.index + 1, takes[value]), self._holder(value)))
            if isinstance(value, Name) and self._is_reassigned(value):
                first.append(assign(value, inside.pop(value)))
        for value in outputs:
            if value in assigned_in(marker.statements) and not self._is_reassigned(value):
                inside[value] = Attribute(HEAD, gives[value])
            else:
                last.append(assign(Attribute(HEAD, gives[value]), inside.get(value, value)))
            self._holders[value] = Attribute(marker.index + 1, gives[value])
        rules = [*first, *(replaced(statement, inside) for statement in marker.statements), *last]
        self.markers.append(with_steps(Alternative(Symbol(marker.name), ()), rules))

    def _carried(self, statements: Sequence[Statement], kept: Sequence[Variable]) -> list[Variable]:
        """What must be handed to the statements: what they read, and the old value of what they may leave alone."""
        untouched = [value for value in kept if value not in surely_assigned(statements) and value in self._holders]
        needed = (v for v in needed_by(statements) if not isinstance(v, Name) or v.word in self._locals)
        return list(dict.fromkeys([*needed, *untouched]))

    def _field_names(
        self, outputs: Sequence[Variable], inputs: Sequence[Variable]
    ) -> tuple[dict[Variable, str], dict[Variable, str]]:
        """The textbook's M.s and M.i where there is one of a kind, and else the values' own names."""
        taken: set[str] = set()

        def named(values: Sequence[Variable], alone: str) -> dict[Variable, str]:
            names = {}
            for value in values:
                plain = len(values) == 1 and alone not in taken
                names[value] = alone if plain else field_name(value, self._alternative, taken)
                taken.add(names[value])
            return names

        return named(outputs, "s"), named(inputs, "i")

    def _is_reassigned(self, variable: Variable) -> bool:
        return isinstance(variable, Name) and times_assigned(variable, steps_of(self._alternative)) > 1

    def _statements(self, places: range) -> list[Statement]:
        return [each for place, action in self._alternative.actions if place in places for each in action.statements]
