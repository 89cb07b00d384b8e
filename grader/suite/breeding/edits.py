"""Small changes to a program, each of which puts one new part into it."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from random import Random

from grader.suite.breeding.program import Anatomy
from grader.suite.derivations.model import TOKEN, Derivation, DerivationStep
from grader.suite.derivations.random_sentences import Route, Style, derive
from grader.suite.inputs.lexemes import Vocabulary, Width

UNNAMED = ""  # the text of a new name, until one is chosen
SPARE_TOKENS = (0, 0, 0, 2, 2, 4)
DRAWS = 300  # for the short parts of one production
ODDS_OF_A_BLOCK = 4  # of a place inside one, against a place outside all
LONGEST_PHRASE, MOST_PHRASES = 7, 40  # in tokens; for one symbol or place

Steps = tuple[DerivationStep, ...]


@dataclass(frozen=True)
class NewPart:
    """A new subtree for one step of a program."""

    index: int
    steps: Steps
    slot: int | None = None  # where the old subtree stands within them, if it is kept


class Edits:
    def __init__(self, anatomy: Anatomy, vocabulary: Vocabulary, random: Random) -> None:
        self._anatomy, self._shapes, self._vocabulary, self._random = anatomy, anatomy.shapes, vocabulary, random
        self._routes_from = cache(anatomy.shapes.routes_from)
        self._short_parts: dict[tuple[int, int], list[tuple[Derivation, int | None]]] = {}
        # Short subtrees of programs that were accepted, by symbol and by place: a test must be a truth value, say.
        self._phrases: dict[object, dict[tuple[int, ...], Steps]] = {}

    def learn_phrases(self, derivation: Derivation, nodes: Iterable[int]) -> None:
        steps, positions = derivation.steps, derivation.positions
        for node in nodes:
            for place, child in enumerate(derivation.children(node)):
                if (
                    steps[child].production != TOKEN
                    and positions[derivation.ends[child]] - positions[child] <= LONGEST_PHRASE
                ):
                    phrase = derivation.subtree(child)
                    for key in (steps[child].symbol, (steps[node].production, place)):
                        if len(known := self._phrases.setdefault(key, {})) < MOST_PHRASES:
                            known.setdefault(tuple(step.production for step in phrase), phrase)

    def to(self, host: Derivation, production: int, part: Steps = ()) -> NewPart | None:
        return self.along(host, ((production, 0),), part)

    def along(self, host: Derivation, route: Route, part: Steps = ()) -> NewPart | None:
        """A part that goes down these productions. `part` is its end, if given."""
        goal, steps = self._shapes.head(route[0][0]), host.steps
        symbols = dict.fromkeys(steps[index].symbol for index in host.nodes)
        ways = [way for symbol in symbols for way in self._ways(symbol, goal)]
        if not ways:
            return None
        # A part that is added to a list, or that is close to its place, spoils least of what is there.
        [(symbol, way, _)] = self._random.choices(ways, [odds / (1 + len(way)) for _, way, odds in ways])
        places, inside = [at for at in host.nodes if steps[at].symbol == symbol], self._anatomy.blocks_round(host)
        [index] = self._random.choices(places, [ODDS_OF_A_BLOCK if inside[at] else 1 for at in places])
        return self._grown(host, index, (*way, *route), part)

    def short_part(
        self, production: int, name: str, times: int, marks: Container[str]
    ) -> tuple[Derivation, int | None] | None:
        """With a number, one of the marks and the name that often: `n = n + 1`. For a block, its body's place too."""
        if (production, times) not in self._short_parts:
            self._short_parts[production, times] = list(self._drawn_short(production, times, marks))
        if not (parts := self._short_parts[production, times]):
            return None
        part, body = self._random.choice(parts)
        steps = (
            each._replace(text=self._lexeme(each.symbol)) if each.text.isdecimal() else each for each in part.steps
        )
        named = (each._replace(text=each.text or name) if each.production == TOKEN else each for each in steps)
        return Derivation(tuple(named)), body

    def _drawn_short(
        self, production: int, times: int, marks: Container[str]
    ) -> Iterator[tuple[Derivation, int | None]]:
        symbol = self._shapes.head(production)
        route = self._into_the_body(((production, 0),), symbol)
        for _ in range(DRAWS):
            size = self._shapes.cost[production] + self._random.choice((2, 2, 4))
            grown = derive(self._shapes, self._random, Style(self._lexeme), symbol, size, route)
            body = max(grown.recurrences(0), default=None)
            own = grown.tokens if body is None else grown.replaced(body, ()).tokens
            if own.count(UNNAMED) == times and sum(map(str.isdecimal, own)) == 1 and any(each in marks for each in own):
                yield grown, body

    def small_parts(self, host: Derivation, among: Iterable[int], width: int) -> list[int]:
        """The steps that `anew` could change."""
        free = (
            at
            for at in among
            if host.steps[at].production != TOKEN or host.steps[at].symbol in self._vocabulary.shelves
        )
        return [at for at in free if host.width(at) < width]

    def anew(self, host: Derivation, index: int) -> NewPart:
        """Another token or phrase in the place of one."""
        step = host.steps[index]
        if step.production == TOKEN:
            return NewPart(index, (step._replace(text=self._lexeme(step.symbol)),))
        return NewPart(index, self._phrase(step.symbol) or self._derived(step.symbol, ()).steps)

    def _ways(self, symbol: str, goal: str) -> list[tuple[str, Route, float]]:
        """From the symbol down to the goal, with their odds: straight, or through one more item of its own list."""
        shapes, straight = self._shapes, self._routes_from(symbol).get(goal)
        ways: list[tuple[str, Route, float]] = [] if straight is None else [(symbol, straight, 1.0)]
        for production in (each for each in shapes.alternatives[symbol] if symbol in shapes.body(each)):
            is_a_list = symbol in (shapes.body(production)[0], shapes.body(production)[-1])
            for place, item in enumerate(shapes.body(production)):
                if is_a_list and item != symbol and (way := self._routes_from(item).get(goal)) is not None:
                    ways.append((symbol, ((production, place), *way), 2.0))
        return ways

    def _grown(self, host: Derivation, index: int, route: Route, part: Steps) -> NewPart | None:
        """A new subtree for the node. The old one goes inside it, if there is a place that is off the route."""
        random = self._random
        symbol = host.steps[index].symbol
        grown = self._derived(symbol, route if part else self._into_the_body(route, symbol))
        on_route = _along(grown, route)
        given = range(on_route[-1], grown.ends[on_route[-1]]) if part else ()
        slots = [slot for slot in grown.recurrences(0) if slot not in on_route and slot not in given]
        slot = random.choice([min(slots), random.choice(slots)]) if slots else None
        if slot is None and host.width(index) > 2 and random.random() < 0.85:
            return None  # it would undo many steps
        steps: list[DerivationStep] = []
        kept_at, at = None, 0
        while at < len(grown.steps):
            if at == slot:
                kept_at, own = len(steps), host.subtree(index)
            elif at in given:
                own = part
            elif at in on_route or (slot is not None and at < slot < grown.ends[at]):
                own = ()
            else:
                parent = grown.parents[at]
                own = self._phrase(
                    grown.steps[at].symbol, (grown.steps[parent].production, list(grown.children(parent)).index(at))
                )
            steps += own or [grown.steps[at]]
            at = grown.ends[at] if own else at + 1
        return NewPart(index, tuple(steps), kept_at)

    def _into_the_body(self, route: Route, symbol: str) -> Route:
        """If it ends at a block, on to a statement inside: the shortest body may be empty, and hold nothing."""
        production = route[-1][0]
        if production in self._anatomy.blocks and symbol in self._anatomy.statements:
            for place, item in list(enumerate(self._shapes.body(production)))[1:]:
                if (way := self._routes_from(item).get(symbol)) is not None:
                    return (*route[:-1], (production, place), *way, (self._shapes.shortest[symbol], 0))
        return route

    def _derived(self, symbol: str, route: Route) -> Derivation:
        size = self._shapes.least[symbol] + self._random.choice(SPARE_TOKENS)
        return derive(self._shapes, self._random, Style(self._lexeme), symbol, size, route)

    def _phrase(self, symbol: str, place: tuple[int, int] | None = None) -> Steps:
        """With new names and numbers. Now and then none, so that the part is drawn anew."""
        known = self._phrases.get(self._random.choice((place, place, symbol))) or self._phrases.get(symbol)
        if not known or self._random.random() < 0.3:
            return ()
        phrase = min(self._random.choices(list(known.values()), k=2), key=len)
        shelves = self._vocabulary.shelves
        return tuple(
            step._replace(text=self._lexeme(step.symbol)) if step.symbol in shelves else step for step in phrase
        )

    def _lexeme(self, terminal: str) -> str:
        if terminal in self._vocabulary.names:
            return UNNAMED
        text = self._vocabulary.writer(self._random.choice((Width.SHORT, Width.SHORT, Width.MIXED)))(terminal)
        # A loop of thousands of rounds tests nothing, and costs a run to the limit.
        return text[:2] if text.isdecimal() and len(self._vocabulary.shelves[terminal].short[0]) == 1 else text


def _along(derivation: Derivation, route: Route) -> Sequence[int]:
    """The nodes that the route passes."""
    nodes = [0]
    for _, place in route[:-1]:
        nodes.append(list(derivation.children(nodes[-1]))[place])
    return nodes
