"""Markers, and where each value lies on the LR stack.

A marker is a nonterminal with one empty production, whose reduction runs an inner action. A copy rule needs none if
its source always lies at the same depth below the symbol that inherits it.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, product

from grader.analysis.attributes import attributes_of
from grader.analysis.cache import once_per_scheme
from grader.analysis.names import names_of, unused
from grader.analysis.placement import placed
from grader.analysis.rules import Rule, rules_of, writers_in
from grader.analysis.stack_layout import Held, Inherited, Location, Marker, MarkerPlan, Slot, StackLayout
from grader.analysis.wording import Wording
from grader.diagnostics import Diagnostic, Unusable, error
from grader.grammar.budget import OverBudget, SearchBudget
from grader.grammar.model import Production
from grader.grammar.sets import useful_productions
from grader.messages import message
from grader.notation.actions import HEAD, Assign, Attribute, Name, Statement
from grader.notation.scheme import Scheme

STEPS = 40_000


@dataclass(frozen=True)
class Offer:
    """Where one use of a nonterminal leaves an inherited attribute. A marker can use any field, so names none."""

    depth: int
    field: str | None = None


@once_per_scheme
def plan_markers(scheme: Scheme) -> MarkerPlan:
    """Raises Unusable for a definition that is not L-attributed. A scheme's actions must be well placed."""
    try:
        return _Planner(placed(scheme)).plan()
    except OverBudget:
        raise Unusable(error("too-complex", message("analysis.too-many-markers"))) from None


def unknown_depths(scheme: Scheme) -> Iterator[Diagnostic]:
    """Where a rule is missing, some other value would lie at the attribute's depth and be read in its place."""
    attributes, rules = attributes_of(scheme), rules_of(scheme)
    used = {
        (alternative.head.name, value.name)
        for alternative, own in zip(scheme.alternatives, rules, strict=True)
        for rule in own
        for value in (*rule.reads, *rule.writes)
        if isinstance(value, Attribute) and value.position == HEAD
    }
    for index in useful_productions(scheme.grammar):
        words, writers = Wording(scheme, index), writers_in(rules[index])
        for position, symbol in enumerate(words.alternative.symbols[1:], 1):
            for name in attributes[symbol.name].inherited if symbol.name in attributes else ():
                if (symbol.name, name) in used and (value := Attribute(position, name)) not in writers:
                    said = message("evaluation.no-rule-in", attribute=words.value(value), production=words.production)
                    yield error("missing-rule", said, symbol.span)


def is_copy(statement: Statement) -> bool:
    """Whether it is `X.a = Y.b` for a body symbol X."""
    return (
        isinstance(statement, Assign)
        and isinstance(statement.value, Attribute)
        and all(isinstance(target, Attribute) and target.position != HEAD for target in statement.targets)
    )


class _Planner:
    def __init__(self, scheme: Scheme) -> None:
        self._scheme, self._rules, self._budget = scheme, rules_of(scheme), SearchBudget(STEPS)
        self._inherited = {
            symbol: own.inherited + (own.unassigned if symbol == scheme.grammar.start else ())
            for symbol, own in attributes_of(scheme).items()
        }
        self._writers = [defaultdict(list, writers_in(rules)) for rules in self._rules]
        self._marked = [
            {rule.place for rule in rules if self._needs_marker(index, rule)} for index, rules in enumerate(self._rules)
        ]
        self._on_top: set[Inherited] = set()  # its uses disagreed, so each must leave it at depth 1
        self._own_fields: dict[Inherited, str] = {}  # its field was wanted for another value in some marker
        self._locations: dict[Inherited, Location] = {}
        self._open: set[Inherited] = set()  # only markers have held it so far, so its field is still free

    def plan(self) -> MarkerPlan:
        """Each round that fails adds a marker or a constraint, and none is taken back, so this ends."""
        while not (self._locate() and self._fields_are_distinct()):
            pass
        grammar = self._scheme.grammar
        names, numbers = self._marker_names(), count(len(grammar.productions))
        layouts = tuple(self._layout(index, names, numbers) for index in range(len(grammar.productions)))
        markers = tuple(marker for layout in layouts for marker in layout.markers)
        productions = (*map(_marked, grammar.productions, layouts), *(Production(each.name, ()) for each in markers))
        return MarkerPlan(self._scheme, replace(grammar, productions=productions), layouts, markers, self._locations)

    def _needs_marker(self, index: int, rule: Rule) -> bool:
        symbols, writers = self._scheme.alternatives[index].symbols, self._writers[index]
        if rule.place == len(symbols) - 1:
            return False
        if not is_copy(rule.statement):
            return True
        source = self._source(rule)
        inherits = source.name in self._inherited.get(symbols[source.position].name, ())
        lies_on_stack = inherits if source.position == HEAD else source.position <= rule.place
        if not lies_on_stack or any(writer.place >= source.position or not inherits for writer in writers[source]):
            return True
        return not all(
            isinstance(target, Attribute)
            and target.position > rule.place
            and symbols[target.position].name in self._inherited
            and len(writers[target]) == 1
            for target in rule.writes
        )

    @staticmethod
    def _source(copy: Rule) -> Attribute:
        assert isinstance(copy.reads[0], Attribute)
        return copy.reads[0]

    def _index(self, production: int, position: int) -> int:
        """Of a body symbol in the marked body; the head starts where the body does."""
        return max(position - 1, 0) + sum(place < position for place in self._marked[production])

    def _uses(self, production: int) -> Iterator[tuple[Inherited, Attribute]]:
        for position, symbol in enumerate(self._scheme.alternatives[production].symbols[1:], 1):
            for name in self._inherited.get(symbol.name, ()):
                if any(rule.place < position for rule in self._writers[production][Attribute(position, name)]):
                    yield (symbol.name, name), Attribute(position, name)

    def _holder(self, production: int, key: Inherited, value: Attribute) -> int | None:
        """The place of the marker that holds an inherited attribute for its symbol, or None if a copy's source does."""
        marked, just_before = self._marked[production], value.position - 1
        if key in self._on_top and just_before in marked:
            return just_before
        place = max(rule.place for rule in self._writers[production][value] if rule.place <= just_before)
        return place if place in marked else None

    def _offer(self, production: int, key: Inherited, value: Attribute) -> Offer:
        start = self._index(production, value.position)
        if (place := self._holder(production, key, value)) is not None:
            return Offer(start - self._index(production, place + 1) + 1)
        slot = self._slot(production, self._source(self._writers[production][value][0]))
        return Offer(start - slot.index, slot.field)

    def _slot(self, production: int, value: Attribute) -> Slot:
        key = (self._scheme.alternatives[production].symbols[value.position].name, value.name)
        start = self._index(production, value.position)
        if value.name not in self._inherited.get(key[0], ()):
            return Slot(start, value.name)
        location = self._locations.setdefault(key, Location(1, self._own_fields.get(key, value.name)))
        self._open.discard(key)
        return Slot(start - location.depth, location.field)

    def _locate(self) -> bool:
        """One round, from the root down. It stops at the first use that disagrees with those before it."""
        self._locations, self._open = {}, set()
        start = self._scheme.grammar.start
        for name in self._inherited[start]:
            self._accepts((start, name), Offer(1))
        for production in self._from_the_root():
            self._budget.spend(1 + len(self._rules[production]))
            for key, value in self._uses(production):
                if not self._accepts(key, self._offer(production, key, value)):
                    if key in self._on_top:
                        self._marked[production].add(value.position - 1)
                    self._on_top.add(key)
                    return False
        return True

    def _accepts(self, key: Inherited, offer: Offer) -> bool:
        if key not in self._locations:
            field = self._own_fields.get(key, key[1])
            self._locations[key] = Location(1 if key in self._on_top else offer.depth, field)
            if key not in self._own_fields:
                self._open.add(key)
        location = self._locations[key]
        if offer.depth == location.depth and offer.field is not None and key in self._open:
            self._locations[key] = location = Location(offer.depth, offer.field)
            self._open.remove(key)
        return offer.depth == location.depth and offer.field in (None, location.field)

    def _from_the_root(self) -> Iterator[int]:
        """Each production after one that uses its head; those that the root never reaches come last."""
        grammar = self._scheme.grammar
        waiting = dict(grammar.alternatives)
        while waiting:
            pending = deque([next(iter(waiting))])
            while pending:
                for production in waiting.pop(pending.popleft(), ()):
                    yield production
                    pending.extend(grammar.productions[production].body)

    def _wanted(self, production: int, place: int) -> Iterator[tuple[Inherited, Attribute]]:
        """The inherited attributes that are looked for in a marker's slot."""
        return (use for use in self._uses(production) if self._holder(production, *use) == place)

    def _fields_are_distinct(self) -> bool:
        start = self._scheme.grammar.start
        below_root = [((start, name), Attribute(HEAD, name)) for name in self._inherited[start]]
        markers = (self._wanted(index, place) for index, places in enumerate(self._marked) for place in sorted(places))
        for slot in (below_root, *markers):
            taken: dict[str, tuple[Inherited, Attribute]] = {}
            for key, value in slot:
                rival, held = taken.setdefault(self._locations[key].field, (key, value))
                if held != value:
                    self._separate(key, rival)
                    return False
        return True

    def _separate(self, key: Inherited, rival: Inherited) -> None:
        if key == rival:  # two uses of one nonterminal
            self._on_top.add(key)
            return
        names = {name for own in attributes_of(self._scheme).values() for name in (*own.inherited, *own.synthesized)}
        key = rival if key in self._own_fields else key
        self._own_fields[key] = unused(key[1], {*names, *self._own_fields.values()})

    def _layout(self, production: int, names: Iterator[str], numbers: Iterator[int]) -> StackLayout:
        symbols, rules = self._scheme.alternatives[production].symbols, self._rules[production]
        markers = tuple(
            Marker(
                name=next(names),
                production=next(numbers),
                owner=production,
                place=place,
                index=self._index(production, place + 1) - 1,
                statements=tuple(rule.statement for rule in rules if rule.place == place),
                fields=self._fields(production, place),
            )
            for place in sorted(self._marked[production])
        )
        heads = [Attribute(HEAD, name) for name in self._inherited[symbols[HEAD].name]]
        aliases = {value: self._slot(production, value) for value in heads}
        for rule in rules:
            if rule.place < len(symbols) - 1 and rule.place not in self._marked[production]:
                slot = self._slot(production, self._source(rule))
                aliases.update((target, slot) for target in rule.attributes)
        indexes = {position: self._index(production, position) for position in range(1, len(symbols))}
        return StackLayout(
            indexes, markers, aliases, tuple(rule.statement for rule in rules if rule.place == len(indexes))
        )

    def _fields(self, production: int, place: int) -> dict[str, Held]:
        fields: dict[str, Held] = {self._locations[key].field: value for key, value in self._wanted(production, place)}
        local_words = names_of(self._scheme).locals
        for target in (target for rule in self._rules[production] if rule.place == place for target in rule.writes):
            if isinstance(target, Attribute) and target not in fields.values():
                fields[unused(target.name, fields.keys())] = target
            elif isinstance(target, Name) and target.word in local_words and target not in fields.values():
                fields[unused(target.word, fields.keys())] = target
        return fields

    def _marker_names(self) -> Iterator[str]:
        """Names that cannot be read as another symbol with a subscript."""
        taken = {symbol.name for alternative in self._scheme.alternatives for symbol in alternative.symbols}
        taken |= names_of(self._scheme).constants | names_of(self._scheme).locals | names_of(self._scheme).globals
        spelt = ("".join(letters) for size in count(1) for letters in product("MNPQKJHGUVW", repeat=size))
        return (name for name in spelt if name not in taken)


def _marked(production: Production, layout: StackLayout) -> Production:
    body = list(production.body)
    for marker in layout.markers:
        body.insert(marker.index, marker.name)
    return replace(production, body=tuple(body))
