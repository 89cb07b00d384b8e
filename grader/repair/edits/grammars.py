"""Edits of the grammar: a symbol added, dropped or changed, or a production dropped."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, combinations

from grader.analysis.attributes import Attributes, attributes_of
from grader.notation.actions import Attribute, ForeignAttribute, Lexeme, Located, rebuilt, walk
from grader.notation.scheme import Alternative, Item, Scheme, Symbol
from grader.repair.edits.model import Change, Edit, with_grammar
from grader.repair.edits.neighbours import Neighbours, Shape
from grader.repair.edits.stock import Stock
from grader.spelling import POSSIBLE, closest

Body = tuple[str, ...]
Places = tuple[int | None, ...]  # for each symbol of a new body, the position of the old one that it stands for
Candidate = tuple[list[Shape], Callable[[], Iterable[Edit]]]
WORK_A_PRODUCTION = 4
MOST_TRIED = 60


class GrammarEditor:
    def __init__(self, scheme: Scheme, stock: Stock) -> None:
        self.scheme, self.reference, self._budget = scheme, stock.reference, stock.budget
        self.shapes: list[Shape] = [(each.head, each.body) for each in scheme.grammar.productions]
        self.nonterminals = list(scheme.grammar.alternatives)
        self._neighbours = Neighbours(self.reference.grammar, scheme.terminals)

    @cached_property
    def wanted_terminals(self) -> list[str]:
        """The reference's tokens that it lacks, and the terminals that stand in too few places, or else all."""
        at_odds = self._neighbours.at_odds(self.shapes) or [each.name for each in self.scheme.terminals]
        unused = [each.name for each in self.reference.terminals if each.pattern and each not in self.scheme.terminals]
        return [name for name in dict.fromkeys([*unused, *at_odds]) if name not in self.nonterminals]

    def likeliest(self, candidates: Iterable[Candidate]) -> Iterator[Edit]:
        """Of those that bring the language no further from the reference's, the nearest first."""
        now, ranked = self._neighbours.distance(self.shapes), []
        for shapes, edits in candidates:
            self._budget.spend(WORK_A_PRODUCTION * len(shapes))
            distance = self._neighbours.distance(shapes)
            if distance == 0 < now:
                yield from edits()
            elif distance <= now:
                ranked.append((distance, edits))
        for _, edits in sorted(ranked, key=lambda pair: pair[0])[:MOST_TRIED]:
            yield from edits()

    def with_other_symbols(self) -> Iterator[Edit]:
        """With no new terminal."""
        return self.likeliest(chain(self._dropped(), self._changed(self._rearranged)))

    def with_new_terminals(self) -> Iterator[Edit]:
        for terminal in self.wanted_terminals:
            yield from self.likeliest(self._changed(partial(self._with, terminal)))

    def with_new_nonterminals(self) -> Iterator[Edit]:
        return self.likeliest(
            self._changed(lambda body: (b for name in self.nonterminals for b in self._with(name, body)))
        )

    def _rearranged(self, body: Body) -> Iterator[tuple[Body, Places]]:
        places = tuple(range(1, len(body) + 1))
        for at, symbol in enumerate(body):
            yield (*body[:at], *body[at + 1 :]), (*places[:at], *places[at + 1 :])
            for other in self.nonterminals if symbol in self.nonterminals else ():
                if other != symbol:
                    yield (*body[:at], other, *body[at + 1 :]), places
        for one, another in combinations(range(len(body)), 2):
            order = list(places)
            order[one], order[another] = order[another], order[one]
            if another - one <= 2 and body[one] != body[another]:
                yield tuple(body[place - 1] for place in order), tuple(order)

    def _with(self, symbol: str, body: Body) -> Iterator[tuple[Body, Places]]:
        """In place of a terminal, or added."""
        places = tuple(range(1, len(body) + 1))
        for at, old in enumerate(body):
            if old != symbol and old not in self.nonterminals:
                yield (*body[:at], symbol, *body[at + 1 :]), places
        for at in range(len(body), -1, -1):
            yield (*body[:at], symbol, *body[at:]), (*places[:at], None, *places[at:])

    def _changed(self, bodies: Callable[[Body], Iterable[tuple[Body, Places]]]) -> Iterator[Candidate]:
        for index, (head, old) in enumerate(self.shapes):
            for body, places in bodies(old):
                if body != (head,) and (head, body) not in self.shapes:
                    shapes = [*self.shapes[:index], (head, body), *self.shapes[index + 1 :]]
                    yield shapes, partial(self._edits, index, body, places)

    def _edits(self, index: int, body: Body, places: Places) -> Iterator[Edit]:
        old, alternatives = self.scheme.alternatives[index], list(self.scheme.alternatives)
        pairs = [(old.symbols[place], name) for place, name in zip(places, body, strict=True) if place]
        replaced = [(symbol, name) for symbol, name in pairs if symbol.name != name]
        is_misspelt = any(
            len(name) > 2 and closest(symbol.name, [name], POSSIBLE, prefixes=False) for symbol, name in replaced
        )
        parts = tuple(symbol for symbol, _ in replaced if symbol.span) or (old,)
        for alternatives[index] in self._with_body(old, body, places):
            scheme = with_grammar(self.scheme, alternatives, self.reference.terminals)
            yield Edit(Change.SPELLING if is_misspelt else Change.SYMBOL, index, scheme=scheme, parts=parts)

    def _with_body(self, old: Alternative, body: Body, places: Places) -> Iterator[Alternative]:
        """The rules follow their symbols. One that names a symbol which was missing now finds it."""
        positions = {0: 0} | {place: at for at, place in enumerate(places, 1) if place}
        if any(isinstance(part, Attribute | Lexeme) and part.position not in positions for part in walk(old)):
            return
        names = (old.head.name, *body)
        fresh = [at for at, place in enumerate(places, 1) if not place or old.symbols[place].name != names[at]]

        def follow(part: Located) -> Located | None:
            if isinstance(part, Lexeme):
                return replace(part, position=positions[part.position])
            if isinstance(part, Attribute):
                at = positions[part.position]
                name = self._counterpart(part.name, old.symbols[part.position].name, names[at])
                return replace(part, position=at, name=name)
            if isinstance(part, ForeignAttribute):
                meant = [at for at in fresh if names[at] in (part.label, re.sub(r"_?\d+$", "", part.label))]
                return Attribute(meant[0], part.name, span=part.span) if meant else part
            return None

        symbols = [
            old.symbols[p] if p and at not in fresh else Symbol(names[at], names[at]) for at, p in enumerate(places, 1)
        ]
        items = [item if isinstance(item, Symbol) else rebuilt(item, follow) for item in old.flat]
        yield from (old.with_flat(each) for each in _laid_out(items, symbols, places))

    def _counterpart(self, name: str, symbol: str, other: str) -> str:
        """The attribute of the other symbol that plays this one's part."""
        own, others = (attributes_of(self.scheme).get(each, Attributes()) for each in (symbol, other))
        alike = others.inherited if name in own.inherited else others.synthesized
        is_known = name in (*others.inherited, *others.synthesized, *others.unassigned)
        return alike[0] if symbol != other and len(alike) == 1 and not is_known else name

    def _dropped(self) -> Iterator[Candidate]:
        start = self.scheme.grammar.start
        for index, (head, _) in enumerate(self.shapes):
            if len(self.scheme.grammar.alternatives[head]) > 1:
                kept = sorted({*range(len(self.shapes))} - {index}, key=lambda at: (self.shapes[at][0] != start, at))
                yield [self.shapes[at] for at in kept], partial(self._keeping, kept, index)

    def _keeping(self, kept: list[int], dropped: int) -> Iterator[Edit]:
        scheme = with_grammar(self.scheme, (self.scheme.alternatives[at] for at in kept))
        yield Edit(Change.PRODUCTION_DROPPED, dropped, scheme=scheme, parts=(self.scheme.alternatives[dropped],))


def _laid_out(items: list[Item], symbols: list[Symbol], places: Places) -> Iterator[list[Item]]:
    """A new symbol may stand on either side of the actions at its place."""
    slots = [at for at, item in enumerate(items) if isinstance(item, Symbol)]
    if len(symbols) < len(slots):
        items = list(items)
        del items[slots[next(place for place in range(1, len(slots) + 1) if place not in places) - 1]]
    layouts = [items]
    if None in places:
        bounds, at = [-1, *slots, len(items)], places.index(None)
        layouts = [[*items[:cut], symbols[at], *items[cut:]] for cut in range(bounds[at] + 1, bounds[at + 1] + 1)]
    for layout in layouts:
        remaining = iter(symbols)
        yield [next(remaining) if isinstance(item, Symbol) else item for item in layout]
