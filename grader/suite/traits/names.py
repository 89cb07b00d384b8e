"""Names that a lexer or a symbol table gets wrong."""

import string
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from grader.suite.derivations.model import Derivation
from grader.suite.reference.observation import Observation
from grader.suite.traits.frames import Frames
from grader.suite.traits.material import Material, Place, Tokens, first, places_in_productions
from grader.suite.turns import in_turn

# By case, by order, by one being the start of the other (either coming first), by an end, by a digit and by `_`.
# `Aa` and `BB` have the same hash under the usual multiplier of 31.
CONFUSABLE = (
    ("sum", "Sum"), ("pq", "qp"), ("ab", "abc"), ("uvw", "uv"), ("x1", "x2"), ("am", "bm"), ("y_z", "yz"), ("_k", "k_"),
    ("rank", "rink"), ("k1", "k01"), ("Aa", "BB"), ("maxV", "maxv"),
)  # fmt: skip
LONG_STEMS = ("number_of_students_in_the_first_group", "theLargestCoefficientOfThePolynomial")
FEW_USED = 3
ATTEMPTS = 4


def similar_names(material: Material, frames: Frames) -> Iterator[Observation]:
    """Pairs that differ in one respect. The longest that there may be differ in their last character."""
    pairs = [pair for texts in CONFUSABLE if (pair := _in_the_language(material, texts))]
    alphabet = [(string.ascii_lowercase + "09",), (string.ascii_uppercase,)]
    yield from first(_longest_pair(material, frames))
    yield from _with_groups(material, frames, pairs)
    yield from _with_groups(material, frames, [each for each in alphabet if material.as_names(each)])


def many_names(material: Material, frames: Frames) -> Iterator[Observation]:
    """As many as fit if each is used again, and then if only the first and the last few are."""
    if (frame := frames.telling) is None:
        return
    free = frames.free_names(frame)
    names = sorted(material.random.sample(free, len(free)), key=len)[: material.corpus.longest // 2]

    def with_few_used(some: Sequence[str]) -> Tokens:
        return frame.around(some, [some[0], *some[1:][-FEW_USED:]])

    writers: list[Callable[[Sequence[str]], Tokens]] = [frame.around, with_few_used]
    for write in writers:
        most = material.most_that_fit(names, write)
        counts = (most * 3**tries // 4**tries for tries in range(ATTEMPTS))  # fewer, if a value grows too large
        yield from first(material.answered(write(names[:count])) for count in counts if count > FEW_USED)


def keywords_in_names(material: Material, frames: Frames) -> Iterator[Observation]:
    """Names that start with, end with, hold or nearly are a keyword, also where the keyword itself could stand."""
    keywords = _reserved(material)
    names = in_turn(iter(_names_like(material, keyword)) for keyword in keywords)
    yield from first(_where_keywords_may_stand(material, keywords))
    yield from _with_groups(material, frames, [[name] for name in names])


def keywords_as_names(material: Material, _: Frames) -> Iterator[Observation]:
    """To reject: each keyword and each place for a name once, and then the other pairs of the two."""
    keywords = _reserved(material)
    # Where a keyword may stand itself, even a parser that reserves nothing may reject. So that is a place apart.
    by_place: dict[tuple[Place, bool], list[tuple[Derivation, int]]] = {}
    for place, sites in material.by_place(material.name).items() if keywords else ():
        for host, at in sites:
            by_place.setdefault((place, bool(_rivals(material, keywords, host, at))), []).append((host, at))
    places = [by_place[key] for key in sorted(by_place, key=lambda key: key[1])]
    turns = range(max(len(keywords), len(places)) if places else 0)
    pairs = ((turn % len(places), (turn + shift) % len(keywords)) for shift in range(len(keywords)) for turn in turns)
    for index, keyword in dict.fromkeys(pairs):
        sites = places[index][:ATTEMPTS]
        yield from first(material.with_a_mistake(host.tokens, at, keywords[keyword]) for host, at in sites)


def _longest_pair(material: Material, frames: Frames) -> Iterator[Observation | None]:
    """Where there is no room to use both, the first is used, and would have the value of the second."""
    stem, frame = material.random.choice(LONG_STEMS), frames.telling
    for size in (material.spelling.longest_token, 16, 8, 4):
        for text in (stem, stem.replace("_", "")):
            if pair := _in_the_language(material, [text[: size - 1] + end for end in "ab"]):
                yield from _with_groups(material, frames, [pair])
                yield material.answered(frame.around(pair, pair[:1])) if frame else None


def _reserved(material: Material) -> list[str]:
    """The keywords that only their being reserved keeps from being names."""
    return [word for word in sorted(material.spelling.keywords) if material.as_names([word + "x", word + "X"])]


def _names_like(material: Material, keyword: str) -> list[str]:
    """The likeliest to be misread come first."""
    letter = "x" if material.as_names([keyword + "x"]) else "X"
    longer = material.as_names([keyword + letter, keyword + "1", keyword + "_", letter + keyword, f"a{keyword}b"])
    shorter = material.as_names([keyword[:-1] if len(keyword) > 3 else keyword[0]])
    # In three-address code `If` is `if`. Elsewhere it is a name, though the rules may know the keyword as a word.
    cases = [] if material.oracle.compare == "execution" else [keyword.capitalize(), keyword.swapcase()]
    cases = [text for text in dict.fromkeys(cases) if material.spelling.terminal_of(text) == material.name]
    return [*longer[:1], *cases[:1], *longer[1:], *shorter, *cases[1:]]


def _where_keywords_may_stand(material: Material, keywords: Sequence[str]) -> Iterator[Observation | None]:
    """A parser that looks for a keyword only where it expects one takes `notx` for `not x`. The best hosts first."""
    ranked: list[tuple[int, int, list[str]]] = []
    for host in material.hosts if keywords else ():
        new: dict[str, str] = {}
        met: set[tuple[str, Place]] = set()
        for position, place in places_in_productions(host, material.name):
            rivals = [word for word in _rivals(material, keywords, host, position) if (word, place) not in met]
            if rivals and (old := host.tokens[position]) not in new:
                new[old] = next(iter(material.as_names([rivals[0] + old, rivals[0] + "X"])), old)
                met.add((rivals[0], place))
        if met:
            ranked.append((-len(met), len(ranked), [new.get(token, token) for token in host.tokens]))
    return (material.answered(tokens) for *_, tokens in sorted(ranked)[:ATTEMPTS])


def _rivals(material: Material, keywords: Sequence[str], host: Derivation, at: int) -> list[str]:
    """The keywords that may follow the token before that one."""
    spelling = material.spelling
    expected = spelling.may_follow(spelling.terminal_of(host.tokens[at - 1]) if at else None)
    return [word for word in keywords if spelling.terminal_of(word) in expected]


def _in_the_language(material: Material, texts: Sequence[str]) -> list[str]:
    """The texts as they are or in the letter case that names have here; nothing if they are then no different names."""
    for write in (str, str.lower, str.upper, str.capitalize):
        if len(names := material.as_names(map(write, texts))) == len(texts):
            return names
    return []


def _with_groups(material: Material, frames: Frames, groups: Sequence[Sequence[str]]) -> Iterator[Observation]:
    """Few inputs that hold all the names, with those of a group side by side."""
    if frame := frames.telling:
        yield from material.packed(groups, lambda some: frame.around(list(dict.fromkeys(chain(*some)))))
        return
    # A language with no list of names has room for a few at a time.
    host = max(material.hosts, key=lambda each: len(_names_in(material, each)), default=None)
    if host is None or not (old := _names_in(material, host)):
        return
    names, room = list(chain(*groups)), max(1, len(old) // 2 * 2)  # even, so that no pair is parted
    for start in range(0, len(names), room):
        new = dict(zip(old[:room], names[start:], strict=False))
        yield from first([material.answered([new.get(token, token) for token in host.tokens])])


def _names_in(material: Material, host: Derivation) -> list[str]:
    return list(dict.fromkeys(host.tokens[place] for place in material.positions_of(host, [material.name])))
