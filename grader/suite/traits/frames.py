"""A frame is a sentence with two lists in it: one that brings names in, and a later one that uses them.

For a calculator it may be `NAME=VALUE;` and `+NAME` round `7`, which gives `a=1;b=2;7+a+b`. The lists are worked out
from the grammar, and the reference tells which two of them make every name count in the answer.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from functools import cached_property
from itertools import cycle, islice, product

from grader.grammar.derive import shortest_derivations
from grader.suite.derivations.model import TOKEN, Derivation
from grader.suite.derivations.random_sentences import Route
from grader.suite.traits.material import Material, Tokens

MOST_ITEMS = 8
MOST_PAIRS = 16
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
    operand: Form | None  # the value for the second list, which may be the name again; None leaves that list out
    uses_every_other: bool = False  # only the names with the first of two values, which alone suit the operand

    def around(self, names: Sequence[str], used: Sequence[str] | None = None) -> Tokens:
        """Neighbours get different values, so it shows if they are taken for one name."""
        unsuited = set(names[1::2]) - set(names[::2]) if self.uses_every_other else set()
        uses = self.uses([name for name in (names if used is None else used) if name not in unsuited])
        return self.written(list(zip(names, cycle(self.values))), uses)

    def uses(self, names: Sequence[str]) -> list[Filling]:
        operand = self.operand
        return [] if operand is None else [(name, tuple(_filled(operand, (name, ())))) for name in names]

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
        taken = {
            *frame.host.tokens,
            *(frame.operand or ()),
            *frame.values[0],
            *frame.items[0].form,
            *frame.items[1].form,
        }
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
        """On a few short hosts in which the first list can come before the second, and filled in a few ways."""
        material = self._material
        hosts = ((host, nodes) for host in material.hosts if (nodes := _nodes_for(host, first, second)))
        turns = zip(cycle(islice(hosts, 0, 2 * HOSTS_TRIED, 2)), self._ways_to_fill(first, second), strict=False)
        for (host, nodes), way in turns:
            yield Frame(host, (first, second), material.random.choice(nodes), *way)

    def _ways_to_fill(self, first: Item, second: Item) -> Iterator[tuple[tuple[Tokens, ...], Form | None, bool]]:
        material = self._material
        values = tuple(each.tokens for each in self._values(first)) or ((),)
        operand = self._values(second)[0].tokens if second.value else ()
        declares = first.value and first.symbol != second.symbol and material.phrases(first.value, 0)
        if declares and second.value and (own := material.phrases(second.value, 1)):
            [at] = material.positions_of(own[0], [material.name])
            yield (
                values,
                (*own[0].tokens[:at], Gap.NAME, *own[0].tokens[at + 1 :]),
                False,
            )  # `a=a` shows the type of `a`
        yield values, operand, False
        yield values, operand, False  # on another host
        if declares and len(values) > 1:  # where one ill-typed use spoils the whole answer
            yield from ((pair, operand, True) for pair in (values[:2], values[1::-1]))
            yield values[:1], operand, False
        yield values, None, False  # where no name may come twice

    @cached_property
    def _best_with_values(self) -> tuple[Shows, Frame | None]:
        return self._best([item for item in self.items if item.value])

    def _best(self, firsts: Sequence[Item]) -> tuple[Shows, Frame | None]:
        """The pairs of lists take turns, but one that shows something keeps its turn."""
        corpus = self._material.corpus
        most_work = corpus.work + MOST_WORK
        pairs = sorted(product(firsts, self.items), key=_promise)
        pending = deque(self.of(*pair) for pair in pairs[:MOST_PAIRS])
        best: tuple[Shows, Frame | None] = (Shows.NO_ANSWER, None)
        while pending and best[0] < Shows.A_CONFUSED_NAME and corpus.work < most_work:
            frame = next(pending[0], None)
            if frame is None:
                pending.popleft()
            elif (shows := self._shows(frame)) > best[0]:
                best = (shows, frame)
                pending.rotate(0 if shows is Shows.A_LOST_NAME else -1)
            elif best[0] < Shows.A_LOST_NAME or (best[1] and best[1].items != frame.items):
                pending.rotate(-1)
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


def _promise(pair: tuple[Item, Item]) -> tuple[bool, int, bool]:
    """The narrowest first. But a name with a value is likelier to be used in another list than in its own."""
    is_one_list = pair[0].symbol == pair[1].symbol
    return is_one_list and pair[0].value is not None, _width(pair), not is_one_list


def _width(items: Sequence[Item]) -> int:
    return sum(item.width for item in items)


def _nodes_for(host: Derivation, first: Item, second: Item) -> list[tuple[int, int]]:
    def places(item: Item) -> list[tuple[int, int]]:
        nodes = (node for node in host.nodes if host.steps[node].symbol == item.symbol)
        return [(node, host.positions[node if item.name_comes_first else host.ends[node]]) for node in nodes]

    return [(one, other) for (one, start), (other, end) in product(places(first), places(second)) if start <= end]
