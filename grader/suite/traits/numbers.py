"""Numbers with leading zeros, and the largest."""

import re
from collections.abc import Iterator, Sequence

from grader.suite.derivations.model import Derivation
from grader.suite.reference.observation import Observation
from grader.suite.traits.frames import Frames
from grader.suite.traits.material import Material, first, replaced

PADDED = ("09", "007", "00", "010")
MISREAD = (("010", "8"), ("1.05", "1.5"))  # as octal; with the fraction read as an integer
ATTEMPTS = 12
SPARE_TOKENS = 16

Sites = Sequence[tuple[Derivation, int]]


def leading_zeros(material: Material, _: Frames) -> Iterator[Observation]:
    """Several in one input, and then one at each place for a number, since a program may read each in its own way."""
    for terminal in material.numbers:
        if material.spelling.terminal_of("010") == terminal:
            yield from first(_all_padded(material, terminal))
        for text, misread in MISREAD:
            for sites in (
                material.by_place(terminal).values() if material.spelling.terminal_of(text) == terminal else ()
            ):
                yield from first(_where_it_counts(material, sites, text, misread))


def largest_number(material: Material, _: Frames) -> Iterator[Observation]:
    """Near the limit but not at it, since a program may keep the largest integer as its sign of an error."""
    limit = material.oracle.bounds.integer
    text = str(limit - material.random.randint(limit // 20, limit // 15))
    if (terminal := material.spelling.terminal_of(text)) in material.numbers:
        for sites in material.by_place(terminal).values():
            yield from first(_where_it_counts(material, sites, text, text[:-1] or "0"))


def with_idle_zeros(material: Material, tokens: Sequence[str]) -> Observation | None:
    """The input, if its leading zeros mean nothing to the reference and a program may print them or leave them out."""
    plain = [str(int(token)) if re.fullmatch("0[0-9]+", token) else token for token in tokens]
    found = material.answered(tokens)
    if found is None or (plain != list(tokens) and material.tells_from(found, plain)):
        return None
    echo = found.expected or ""
    for padded, number in dict(zip(tokens, plain, strict=True)).items():
        if padded != number:
            echo = re.sub(rf"(?<![0-9.]){number}(?![0-9])", padded, echo)
    return found if material.oracle.same(found, echo) else None


def _all_padded(material: Material, terminal: str) -> Iterator[Observation | None]:
    rooms = [(host, positions) for host in material.hosts if (positions := material.positions_of(host, [terminal]))]
    rooms = [room for room in rooms if len(room[0].tokens) <= len(rooms[0][0].tokens) + SPARE_TOKENS]
    for host, positions in sorted(rooms, key=lambda room: -min(len(room[1]), len(PADDED)))[:ATTEMPTS]:
        new = dict(zip(positions, PADDED, strict=False))
        yield with_idle_zeros(material, [new.get(at, token) for at, token in enumerate(host.tokens)])


def _where_it_counts(material: Material, sites: Sites, text: str, misread: str) -> Iterator[Observation | None]:
    for host, at in sites[:: 1 + len(sites) // (2 * ATTEMPTS)][:ATTEMPTS]:
        found = with_idle_zeros(material, replaced(host.tokens, at, text))
        yield found if found and material.tells_from(found, replaced(host.tokens, at, misread)) else None
