"""Texts that one token pattern takes and another does not."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice
from string import ascii_letters, digits, punctuation

from grader.grammar.patterns import MATCH_SECONDS, Choice, Repeat, matcher_for, structure_of
from grader.suite.turns import in_turn

MOST_TRIED = 700  # texts of each pattern
LONGEST_TRIED = 64
TURNS = (2, 3, 5, 9, 16)  # of a repeat that has no end
CHARACTERS = "123456789" + ascii_letters + digits[0] + punctuation


@lru_cache(256)
def differences(own: str, other: str) -> tuple[str, ...]:
    """Those of each pattern in turn, from the shortest on. Both patterns suggest texts for either side."""
    suggested = (islice(_texts(structure_of(pattern)), MOST_TRIED) for pattern in (own, other))
    texts = sorted(dict.fromkeys(text for text in chain(*suggested) if 0 < len(text) <= LONGEST_TRIED), key=len)
    matchers = matcher_for(own), matcher_for(other)
    sides: dict[tuple[bool, int], list[str]] = {}
    with suppress(TimeoutError):
        for text in texts:
            in_own, in_other = (match(text, 0, MATCH_SECONDS) == len(text) for match in matchers)
            if in_own != in_other:
                sides.setdefault((in_own, len(text)), []).append(text)
    return tuple(in_turn(sides.values()))


def _texts(what: str | Choice) -> Iterator[str]:
    """A plain text of each branch, with one piece at a time varied."""
    if isinstance(what, str):
        return iter(_characters(what))
    return in_turn(_of_branch(branch) for branch in what)


def _of_branch(branch: tuple[Repeat, ...]) -> Iterator[str]:
    plain = [next(_texts(piece.what), "") if piece.most != 0 else "" for piece in branch]
    least = [text * piece.least for text, piece in zip(plain, branch, strict=True)]
    yield "".join(least)

    def varied(place: int, piece: Repeat) -> Iterator[str]:
        before, after = "".join(least[:place]), "".join(least[place + 1 :])
        for middle in _of_piece(piece, plain[place]):
            yield before + middle + after
            if piece.most == 0:  # what a lookahead names may be the whole token
                yield before + middle
            elif following := "".join(plain[place + 1 : place + 2]):
                yield before + middle + following + after

    yield from in_turn(varied(place, piece) for place, piece in enumerate(branch) if piece.what)


def _of_piece(piece: Repeat, plain: str) -> Iterator[str]:
    bounds = (piece.least - 1, *(TURNS if piece.most is None else (piece.most, piece.most + 1)))
    yield from (plain * times for times in bounds if 0 <= times <= LONGEST_TRIED)
    for text in _texts(piece.what):
        yield text + plain * max(piece.least - 1, 0)
        if piece.most is None or piece.most > 1:
            yield from (text + plain, plain + text)


@lru_cache(256)
def _characters(atom: str) -> str:
    if len(atom) == 1 and atom != ".":
        return atom
    with suppress(ValueError):  # an atom such as a back reference is no pattern by itself
        match = matcher_for(atom)
        return "".join(character for character in CHARACTERS if match(character, 0, MATCH_SECONDS))
    return ""
