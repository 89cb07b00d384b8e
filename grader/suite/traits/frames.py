"""A frame is a sentence with two lists in it: one that brings names in, and a later one that uses them.

For a calculator it may be `NAME=VALUE;` and `+NAME` round `7`, which gives `a=1;b=2;7+a+b`. The lists are worked out
from the grammar, and the reference tells which two of them make every name count in the answer.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from functools import cached_property
from itertools import cycle, islice, product

from grader.grammar.derive import shortest_derivations
from grader.suite.derivations.model import TOKEN, Derivation
from grader.suite.derivations.random_sentences import Route
from grader.suite.traits.material import Material, Tokens, in_turn

MOST_ITEMS = 8
HOSTS_TRIED = 4
MOST_WORK = 8_000  # for each of the two searches


class Gap(Enum):
    NAME = auto()
    VALUE = auto()
    REST = auto()  # of the list


class Shows(IntEnum):
    """How much of its names the answer to a frame shows."""

    NO_ANSWER = 0
    NOTHING = 1
    A_LOST_NAME = 2
    A_CONFUSED_NAME = 3


Form = tuple[str | Gap, ...]
Filling = tuple[str, Tokens]  # a name, and a value if the item takes one


@dataclass(frozen=True)
class Item:
    """What one more turn of a recursion adds."""

    symbol: str
    form: Form  # texts and gaps
    value: str | None  # the symbol of the VALUE gap

    @property
    def width(self) -> int:
        return sum(len(part) if isinstance(part, str) else 1 for part in self.form)

    @property
    def name_comes_first(self) -> bool:
        return self.form.index(Gap.NAME) < self.form.index(Gap.REST)

    def written(self, fillings: Sequence[Filling]) -> tuple[list[str], list[str]]:
        """What stands before the rest of the list, and what after it."""
        rest = self.form.index(Gap.REST)
        turns = fillings if self.name_comes_first else fillings[::-1]  # from the outermost
        before = [text for filling in turns for text in _filled(self.form[:rest], filling)]
        return before, [text for filling in turns[::-1] for text in _filled(self.form[rest + 1 :], filling)]


def _filled(form: Form, filling: Filling) -> Iterator[str]:
    name, value = filling
    for part in form:
        yield from (part,) if isinstance(part, str) else (name,) if part is Gap.NAME else value


@dataclass(frozen=True)
class Frame:
    host: Derivation
    items: tuple[Item, Item]
    nodes: tuple[int, int]  # of the host, at which the two lists grow
    values: tuple[Tokens, ...]  # for the first list, in turn
    operand: Form  # the value for the second list, which may be the name again

    def around(self, names: Sequence[str], used: Sequence[str] | None = None) -> Tokens:
        """Neighbours get different values, so it shows if they are taken for one name."""
        return self.written(list(zip(names, cycle(self.values))), self.uses(names if used is None else used))

    def uses(self, names: Sequence[str]) -> list[Filling]:
        return [(name, tuple(_filled(self.operand, (name, ())))) for name in names]

    def written(self, *lists: Sequence[Filling]) -> Tokens:
        host = self.host
        pieces = [((index, 2, 0, 0), [step.text]) for index, step in enumerate(host.steps) if step.production == TOKEN]
        for turn, (item, node, fillings) in enumerate(zip(self.items, self.nodes, lists, strict=True)):
            before, after = item.written(fillings)
            depth = turn if self.items[0].name_comes_first else -turn  # where both grow at one node
            pieces += [((node, 1, 0, depth), before), ((host.ends[node], 0, -node, -depth), after)]
        return tuple(text for _, texts in sorted(pieces) for text in texts)


class Frames:
    def __init__(self, material: Material) -> None:
        self._material = material

    @cached_property
    def telling(self) -> Frame | None:
        """The one whose answer shows most, and of those the one that holds most names."""
        plain = self._best([item for item in self.items if item.value is None])
        return max(plain, self._best_with_values, key=lambda each: (each[0], -_width(each[1].items) if each[1] else 0))[
            1
        ]

    @property
    def with_values(self) -> Frame | None:
        """One whose first list gives each name a value or a type."""
        return self._best_with_values[1]

    def free_names(self, frame: Frame) -> list[str]:
        taken = {*frame.host.tokens, *frame.operand, *frame.values[0], *frame.items[0].form, *frame.items[1].form}
        return [name for name in self._material.short_names if name not in taken]

    @cached_property
    def items(self) -> list[Item]:
        """The narrowest that hold a name."""
        shapes = self._material.shapes
        found = dict.fromkeys(
            item
            for production in shapes.productions
            for place, symbol in enumerate(shapes.body(production))
            if (back := shapes.routes_from(symbol).get(shapes.head(production))) is not None
            for item in self._items_of(shapes.head(production), self._form(((production, place), *back), Gap.REST))
        )
        return sorted(found, key=lambda item: item.width)[:MOST_ITEMS]

    def of(self, first: Item, second: Item) -> Iterator[Frame]:
        """On a few short hosts in which the first list can come before the second, and with values of a few sorts."""
        material = self._material
        is_declaring = first.value and first.symbol != second.symbol and material.phrases(first.value, 0)
        hosts = ((host, nodes) for host in material.hosts if (nodes := _nodes_for(host, first, second)))
        for turn, (host, nodes) in enumerate(islice(cycle(islice(hosts, 0, 2 * HOSTS_TRIED, 2)), HOSTS_TRIED)):
            values = tuple(each.tokens for each in self._values(first)) or ((),)
            operand: Form = self._values(second)[0].tokens if second.value else ()
            if turn == 0 and is_declaring and second.value and (own := material.phrases(second.value, 1)):
                [at] = material.positions_of(own[0], [material.name])
                operand = (*own[0].tokens[:at], Gap.NAME, *own[0].tokens[at + 1 :])
            # Where one ill-typed name spoils the whole answer, all must be alike.
            yield Frame(
                host, (first, second), material.random.choice(nodes), values[:1] if turn == 2 else values, operand
            )

    @cached_property
    def _best_with_values(self) -> tuple[Shows, Frame | None]:
        return self._best([item for item in self.items if item.value])

    def _best(self, firsts: Sequence[Item]) -> tuple[Shows, Frame | None]:
        """Each pair of lists has a turn before any has its second. Unlike ones, such as statements after declarations, lead."""
        corpus = self._material.corpus
        most_work = corpus.work + MOST_WORK
        pairs = sorted(product(firsts, self.items), key=lambda pair: (_width(pair), pair[0].symbol != pair[1].symbol))
        pairs.sort(key=lambda pair: pair[0].value is not None and pair[0].symbol == pair[1].symbol)
        best: tuple[Shows, Frame | None] = (Shows.NO_ANSWER, None)
        for frame in in_turn(self.of(*pair) for pair in pairs):
            if (shows := self._shows(frame)) > best[0]:
                best = (shows, frame)
            if shows is Shows.A_CONFUSED_NAME or corpus.work > most_work:
                break
        return best

    def _shows(self, frame: Frame) -> Shows:
        material, names = self._material, self.free_names(frame)
        found = material.answered(frame.around(names[:4])) if len(names) > 4 else None
        if found is None:
            return Shows.NO_ANSWER
        a, b, c, d, unknown = names[:5]
        if not material.tells_from(found, frame.around([a, b, c, d], [a, b, unknown, d])):
            return Shows.NOTHING
        is_told = all(material.tells_from(found, frame.around(each)) for each in ([a, b, c, c], [a, a, c, d]))
        return Shows.A_CONFUSED_NAME if is_told else Shows.A_LOST_NAME

    def _values(self, item: Item) -> list[Derivation]:
        if item.value is None:
            return []
        phrases = self._material.phrases
        return phrases(item.value, 0) or phrases(item.value, 1)[:1] or [self._material.phrase(item.value)]

    def _form(self, route: Route, gap: Gap) -> Form:
        """The symbols that a route leaves on its two sides, with the gap at its end."""
        form: Form = (gap,)
        for production, place in reversed(route):
            body = self._material.shapes.body(production)
            form = (*body[:place], *form, *body[place + 1 :])
        return form

    def _items_of(self, symbol: str, loop: Form) -> Iterator[Item]:
        """With each way to a name from each symbol of the loop."""
        shapes, name = self._material.shapes, self._material.name
        naming = [
            (each, at) for each in shapes.productions for at, part in enumerate(shapes.body(each)) if part == name
        ]
        for place, part in enumerate(loop):
            routes = shapes.routes_from(part) if isinstance(part, str) else {}
            ways = [(*routes[head], step) for step in naming if (head := shapes.head(step[0])) in routes]
            for way in [()] if part == name else ways:
                yield self._item(symbol, (*loop[:place], *self._form(way, Gap.NAME), *loop[place + 1 :]))

    def _item(self, symbol: str, symbols: Form) -> Item:
        """The symbol nearest to the name that can be written in several ways is the value. The rest are shortest."""
        material = self._material
        shortest = shortest_derivations(material.shapes.grammar).sentences
        open_places = [
            place
            for place, part in enumerate(symbols)
            if isinstance(part, str) and shortest[part] and part not in material.spelling.literals
            if part in material.vocabulary.shelves or part in material.shapes.alternatives
        ]
        value = min(open_places, key=lambda place: abs(place - symbols.index(Gap.NAME)), default=None)
        form: list[str | Gap] = []
        for place, part in enumerate(symbols):
            if isinstance(part, Gap) or place == value:
                form.append(part if isinstance(part, Gap) else Gap.VALUE)
            else:
                form += [material.spelling.samples[terminal] for terminal in shortest[part]]
        return Item(symbol, tuple(form), None if value is None else str(symbols[value]))


def _width(items: Sequence[Item]) -> int:
    return sum(item.width for item in items)


def _nodes_for(host: Derivation, first: Item, second: Item) -> list[tuple[int, int]]:
    def places(item: Item) -> list[tuple[int, int]]:
        nodes = (node for node in host.nodes if host.steps[node].symbol == item.symbol)
        return [(node, host.positions[node if item.name_comes_first else host.ends[node]]) for node in nodes]

    return [(one, other) for (one, start), (other, end) in product(places(first), places(second)) if start <= end]
