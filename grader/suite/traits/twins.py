"""Two parts that are nearly the same: with their operands swapped, or differing only deep inside."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, cycle, islice

from grader.suite.derivations.model import TOKEN, Derivation
from grader.suite.inputs.valid_inputs import NEGATIVE
from grader.suite.reference.observation import Observation
from grader.suite.traits.frames import Frame, Frames
from grader.suite.traits.material import Material, Tokens, first, replaced
from grader.suite.traits.numbers import with_idle_zeros
from grader.suite.turns import in_turn

ATTEMPTS = 5
LEVELS = 4
MOST_TWINS = 6

Site = tuple[Derivation, int, int]  # a sentence, and two nodes of one symbol side by side


def swapped_operands(material: Material, _: Frames) -> Iterator[Observation]:
    """`a+b` and `b+a` in one input, for each operator where it shows if they are taken for the same."""
    shapes = material.shapes
    for production in shapes.productions if material.name else ():
        body = shapes.body(production)
        if len(body) > 2 and all(
            end in material.vocabulary.shelves or end in shapes.alternatives for end in (body[0], body[-1])
        ):
            sites = _sites(material, shapes.head(production))
            yield from first(_swapped(material, site, production) for site in islice(sites, ATTEMPTS))


def deep_differences(material: Material, frames: Frames) -> Iterator[Observation]:
    """As the types of two names that meet, where the language has such; else side by side."""
    if found := list(_as_types(material, frames)):
        yield from found
    elif material.name or len(material.corpus.by_flavour.keys() - {NEGATIVE}) > 1:
        yield from _side_by_side(material)


def _side_by_side(material: Material) -> Iterator[Observation]:
    """Every twin if the rules compare the two parts, and else only two."""
    for site in islice(_sites(material), ATTEMPTS):
        phrase = _deep(material, site[0].steps[site[1]].symbol)
        tries = (_told_apart(material, site, phrase.tokens, twin) for twin in _twins(material, phrase))
        if found := next(filter(None, tries), None):
            yield found
            equal = material.answered(_at_site(site, phrase.tokens, phrase.tokens))
            if equal and _goes_another_way(material, equal, found):
                yield from filter(None, [*tries, equal])
                yield from _padded(material, phrase, partial(_at_site, site))
            else:
                yield from islice(filter(None, tries), 1)
            return


def _padded(material: Material, phrase: Derivation, write: Callable[[Tokens, Tokens], Tokens]) -> Iterator[Observation]:
    """Two that are equal, though a number is written in two ways."""
    for at in material.positions_of(phrase, material.numbers)[-1:]:
        tokens = write(replaced(phrase.tokens, at, "010"), replaced(phrase.tokens, at, "10"))
        yield from first([with_idle_zeros(material, tokens)])


def _swapped(material: Material, site: Site, production: int) -> Observation | None:
    shapes, symbol = material.shapes, site[0].steps[site[1]].symbol
    phrase = material.phrase(symbol, route=(*shapes.routes_from(symbol)[shapes.head(production)], (production, 0)))
    places = material.positions_of(phrase, list(material.vocabulary.shelves))
    if len(places) < 2 or (one := phrase.tokens[places[0]]) == (other := phrase.tokens[places[-1]]):
        return None
    return _told_apart(
        material, site, phrase.tokens, replaced(replaced(phrase.tokens, places[0], other), places[-1], one)
    )


def _sites(material: Material, above: str | None = None) -> Iterator[Site]:
    """One in each host. Their symbol has that one below it, or else is recursive."""
    below = material.shapes.below
    for host in material.hosts:
        nodes = [
            node
            for node in host.nodes
            if above == (symbol := host.steps[node].symbol) or (above or symbol) in below[symbol]
        ]
        pairs = [
            (one, other)
            for one, other in combinations(nodes, 2)
            if host.steps[one].symbol == host.steps[other].symbol and host.ends[one] <= other
        ]
        if pairs:
            yield host, *material.random.choice(pairs)


def _at_site(site: Site, phrase: Tokens, twin: Tokens) -> Tokens:
    host, one, other = site
    tokens, at = host.tokens, host.positions
    between = tokens[at[host.ends[one]] : at[other]]
    return (*tokens[: at[one]], *phrase, *between, *twin, *tokens[at[host.ends[other]] :])


def _told_apart(material: Material, site: Site, phrase: Tokens, twin: Tokens) -> Observation | None:
    found = material.answered(_at_site(site, phrase, twin))
    return found if found and material.tells_from(found, _at_site(site, phrase, phrase)) else None


def _as_types(material: Material, frames: Frames) -> Iterator[Observation]:
    """Two names are declared and then meet, as in `[2][3]int a;[2][4]int b;a=b;`."""
    below = material.shapes.below
    declarations = [
        item
        for item in frames.items
        if item.value and item.value in below.get(item.value, ()) and not material.phrases(item.value, 1)
    ]
    meetings = [item for item in frames.items if item.value and material.phrases(item.value, 1)]
    for frame in in_turn(frames.of(one, other) for one in declarations[:2] for other in meetings[:3]):
        phrase = _deep(material, str(frame.items[0].value))
        twins, names = _twins(material, phrase), frames.free_names(frame)
        if not twins or len(names) <= len(twins) + 1:
            continue
        write = partial(_meeting, material, frame, names, phrase.tokens)
        equal = material.answered(write([phrase.tokens]))
        unequal = equal and material.corpus.look_at(write(twins[:1]))
        if not equal or not unequal or not _goes_another_way(material, equal, unequal):
            continue
        # One verdict for the whole input would show only one difference, and so would a rejection.
        both = material.answered(write(twins[:2]))
        if both and both.expected != unequal.expected:
            yield from material.packed([*twins, phrase.tokens], write)
        else:
            yield from filter(None, [*(material.corpus.look_at(write([twin])) for twin in twins[:4]), equal])
        yield from _padded(material, phrase, partial(_one_meeting, material, frame, names))
        return


def _meeting(material: Material, frame: Frame, names: list[str], own: Tokens, others: Sequence[Tokens]) -> Tokens:
    operand = material.phrases(str(frame.items[1].value), 1)[0]
    meetings = [(names[0], material.with_names(operand, [name])) for name in names[1 : len(others) + 1]]
    return frame.written(list(zip(names, [own, *others], strict=False)), meetings)


def _one_meeting(material: Material, frame: Frame, names: list[str], own: Tokens, other: Tokens) -> Tokens:
    return _meeting(material, frame, names, own, [other])


def _goes_another_way(material: Material, one: Observation, other: Observation) -> bool:
    flavour = material.corpus.flavour
    return other.expected is None or flavour(one.expected or "") != flavour(other.expected)


def _deep(material: Material, symbol: str) -> Derivation:
    """Of a few phrases that nest the symbol deeply enough, the one with most variety."""
    drawn = [material.phrase(symbol, spare) for spare in (3, 4, 6, 9, 9, 12) * 3]

    def levels(phrase: Derivation) -> int:
        own = [node for node in phrase.nodes if phrase.steps[node].symbol == symbol]
        return max(sum(outer <= node < phrase.ends[outer] for outer in own) for node in own)

    steps = list(
        min(drawn, key=lambda each: (-min(levels(each), LEVELS), -len(each.productions), len(each.tokens))).steps
    )
    for terminal, shelves in material.vocabulary.shelves.items():
        # All different, and no 0 or 1, so that neither an order nor a product hides a change.
        texts = [text for text in shelves.short if text not in ("0", "1")] or list(shelves.short)
        places = [index for index, step in enumerate(steps) if step.symbol == terminal]
        for index, text in zip(places, cycle(material.random.sample(texts, len(texts))), strict=False):
            steps[index] = steps[index]._replace(text=text)
    return Derivation(tuple(steps))


def _twins(material: Material, phrase: Derivation) -> list[Tokens]:
    """With another leaf, the deepest first; with one level less; and with two leaves changed round."""
    steps, shelves = phrase.steps, material.vocabulary.shelves
    leaves = [node for node in phrase.nodes if all(steps[child].production == TOKEN for child in phrase.children(node))]
    places = [index for index, step in enumerate(steps) if step.symbol in shelves]
    depth = {index: sum(node < index < phrase.ends[node] for node in phrase.nodes) for index in (*leaves, *places)}
    twins: list[Tokens] = []
    for index in sorted(depth, key=lambda each: -depth[each]):
        drawn = (phrase.replaced(index, material.phrase(steps[index].symbol).steps).tokens for _ in range(4 * ATTEMPTS))
        twins += islice((tokens for tokens in drawn if tokens != phrase.tokens), 1)
    twins = twins[: MOST_TWINS - 2]
    twins += [phrase.pumped([loop], 0).tokens for loop in phrase.loops[-1:]]
    if len(places) > 1:
        one, other = (phrase.positions[index] for index in places[-2:])
        twins.append(replaced(replaced(phrase.tokens, one, phrase.tokens[other]), other, phrase.tokens[one]))
    return [tokens for tokens in dict.fromkeys(twins) if tokens != phrase.tokens]
