"""Inputs to reject for one character or one token that is only nearly the language's own."""

import re
import string
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle, islice

from grader.look_alikes import TWINS
from grader.suite.derivations.model import TOKEN
from grader.suite.reference.observation import Observation
from grader.suite.traits.frames import Frames
from grader.suite.traits.material import Material, Tokens, first
from grader.suite.turns import in_turn

OPERATORS = "+-*/"
# Those of a fuller calculator; and those that slip into a class of characters, as in `[+|-]`, `[+-/]` and `[A-z]`.
LIKELY = "*/+-,.|^%"
# What `strtod`, `strtol`, `atoi`, `int` or a loop over digits and points would take.
NEAR_NUMBERS = ("1.", ".5", "1e3", "0x1", "-1", "+1", "1.5", "1_0", "2a", "12")
NEAR_NAMES = ("2a", "a^b", "a.b", "a-b", "a1", "a_b", "_a", "ab", "A", "a")
SITES = 12
SPARE_TOKENS = 6
ATTEMPTS = 4

Site = tuple[Tokens, int]


def foreign_marks(material: Material, _: Frames) -> Iterator[Observation]:
    """Every mark that is no token, and a letter and a digit, for an operator. The likeliest come first.

    Between two operands it is inside a name or a number as well.
    """
    spelling = material.spelling
    own = [literal for literal in spelling.literals if literal.isascii() and not literal.isspace()]
    sites = _between_operands(material, own) or _sites(material, list(spelling.samples), inside=True)
    codes = [ord(literal) for literal in own if literal in OPERATORS] or [0]
    marks = sorted(
        _foreign(material, string.punctuation + "xA9"),
        key=lambda mark: (not min(codes) < ord(mark) < max(codes), (LIKELY + mark).index(mark)),
    )
    for mark in marks:
        yield from _put(material, mark, sites)


def foreign_operands(material: Material, _: Frames) -> Iterator[Observation]:
    """The characters next to the ends of each range that operands are written in: `:` for a digit, `2` for a bit."""
    spelling = material.spelling
    operands = {text: name for text in string.digits + string.ascii_letters if (name := spelling.terminal_of(text))}
    tried = set()
    for step in (1, -1):
        for text, terminal in operands.items():
            for other in _foreign(material, chr(ord(text) + step)):
                if other not in tried:
                    tried.add(other)
                    yield from _put(material, other, _sites(material, [terminal]))


def near_tokens(material: Material, _: Frames) -> Iterator[Observation]:
    """Each is kept only where the language's own patterns forbid it."""
    spelling = material.spelling
    words = [literal for literal in spelling.literals if literal.isascii() and literal.isalpha()]
    rows = [_each_put(material, terminal, _near_numbers(material, terminal)) for terminal in material.numbers]
    rows += [_each_put(material, material.name, NEAR_NAMES[bool(material.numbers) :])] if material.name else []
    rows += [_each_put(material, spelling.terminal_of(word), [word.swapcase()]) for word in words[:1]]
    return in_turn([*rows, _run_together(material)])


def near_numerals(material: Material, _: Frames) -> Iterator[Observation]:
    """Where the grammar reads a number digit by digit: what `int(text, 2)` or `strtol` would take as well."""
    rows = (
        (host.tokens, at)
        for host in material.hosts
        for at in range(1, len(host.tokens))
        if re.fullmatch("[0-9] [0-9]", " ".join(host.tokens[at - 1 : at + 1]))
    )
    for tokens, at in islice(rows, 1):
        before, after = tokens[: at - 1], tokens[at + 1 :]
        for numeral in (tokens[at - 1], "_", tokens[at]), ("0", "b", "1"), ("0", "x", "1"):
            yield from first([material.malformed([*before, *numeral, *after])])


def _near_numbers(material: Material, terminal: str) -> Sequence[str]:
    return [*NEAR_NUMBERS, "1.2.3"] if material.spelling.terminal_of("1.5") == terminal else NEAR_NUMBERS


def _run_together(material: Material) -> Iterator[Observation]:
    """A keyword and the name after it as one word, which is a name."""
    glued = (
        (*host.tokens[: at - 1], word, *host.tokens[at + 1 :])
        for host in material.hosts
        for at in material.positions_of(host, [material.name])
        if at and host.tokens[at - 1] in material.spelling.keywords
        for word in material.as_names([host.tokens[at - 1] + host.tokens[at]])
    )
    return first(map(material.malformed, islice(glued, SITES)))


def _each_put(material: Material, terminal: str | None, texts: Iterable[str]) -> Iterator[Observation]:
    """At the terminal's places in the grammar in turn, since a program may read each in a way of its own."""
    places = [[(host.tokens, at) for host, at in sites] for sites in material.by_place(terminal).values()]
    foreign = (text for text in texts if material.spelling.terminal_of(text) != terminal)
    for text, sites in zip(foreign, cycle(places), strict=False):
        yield from _put(material, text, _shortest([site for site in sites if site[1]] or sites))


def _put(material: Material, text: str, sites: Sequence[Site]) -> Iterator[Observation]:
    tried = material.random.sample(sites, min(ATTEMPTS, len(sites)))
    return first(material.with_a_mistake(tokens, at, text) for tokens, at in tried)


def _foreign(material: Material, characters: str) -> list[str]:
    """Not the `*` that a student would type for the language's `×`."""
    spelling = material.spelling
    typed = {TWINS.get(mark) for literal in spelling.literals for mark in literal}
    return [
        each for each in characters if not (spelling.terminal_of(each) or spelling.holds_marker(each) or each in typed)
    ]


def _sites(material: Material, terminals: Sequence[str | None], inside: bool = False) -> list[Site]:
    """Such tokens of short sentences, but if possible not the first, where a program may look for its quit word."""
    sites = [(host.tokens, at) for host in material.hosts for at in material.positions_of(host, terminals)[::-1]]
    return _shortest([(tokens, at) for tokens, at in sites if 0 < at < len(tokens) - inside] or sites)


def _between_operands(material: Material, literals: Sequence[str]) -> list[Site]:
    """Of `+` and `-` if the language has them, else of any operator or separator."""
    shelves = material.vocabulary.shelves
    sites = [
        (host.tokens, at)
        for host in material.hosts
        for symbols in [[step.symbol for step in host.steps if step.production == TOKEN]]
        for at in range(1, len(symbols) - 1)
        if symbols[at - 1] == symbols[at + 1] in shelves
    ]
    for wanted in ({"+", "-"}, set(OPERATORS), set(literals) - set("()[]{}")):
        if found := [(tokens, at) for tokens, at in sites if tokens[at] in wanted]:
            return _shortest(found)
    return []


def _shortest(sites: list[Site]) -> list[Site]:
    return [(tokens, at) for tokens, at in sites[:SITES] if len(tokens) <= len(sites[0][0]) + SPARE_TOKENS]
