"""What is known of tokens: whether two schemes read the same ones, and which have numbers for values."""

import re
from functools import lru_cache
from itertools import combinations, product

from grader.grammar.lexer import lexer_for
from grader.grammar.model import Grammar, Terminal
from grader.grammar.patterns import LINEAR, Choice, matches, structure_of
from grader.proof.terms import sorts
from grader.proof.terms.sorts import Sort
from grader.proof.unproved import Unproved

ASCII = [chr(code) for code in range(128)]
MOST_FORMS = 200
_DIGITS = frozenset("0123456789")
_DECIMAL = re.compile(r"[-+]?(0+\.?0*|\.0+)")  # an exponent may be too long for a number


def terminals_paired(reference: Grammar, answer: Grammar) -> dict[str, str]:
    """The reference's name for each of the answer's terminals. Unproved unless both cut every input alike."""
    if set(reference.ignored) != set(answer.ignored):
        raise Unproved("the comments differ")
    theirs = {_language(terminal): terminal.name for terminal in reference.terminals}
    ours = {_language(terminal): terminal.name for terminal in answer.terminals}
    if theirs.keys() != ours.keys() or not len(theirs) == len(reference.terminals) == len(answer.terminals):
        raise Unproved("the tokens differ")
    paired = {name: theirs[language] for language, name in ours.items()}
    for one, other in combinations([terminal for terminal in answer.terminals if terminal.pattern], 2):
        is_narrower = lexer_for(answer).is_narrower(one.name, other.name)
        agree = is_narrower == lexer_for(reference).is_narrower(paired[one.name], paired[other.name])
        if not agree and _first_characters(one.pattern or "") & _first_characters(other.pattern or ""):
            raise Unproved("a tie between tokens goes another way")
    return paired


@lru_cache(256)
def sort_of_value(pattern: str) -> Sort:
    """The sort of `val` on a token, which is its text where that spells no number."""
    if _first_characters(pattern).isdisjoint("0123456789+-."):
        return sorts.TEXT
    forms = _forms(structure_of(pattern))
    if forms is None or not all(map(_DECIMAL.fullmatch, forms - {""})):
        return sorts.NUMBER | sorts.TEXT
    return sorts.INTEGER if set("".join(forms)) == {"0"} else sorts.NUMBER


@lru_cache(256)
def prints_as_written(pattern: str) -> bool:
    """Whether the token's value prints as its text does, which `007` does not."""
    if sort_of_value(pattern) != sorts.INTEGER:
        return False
    return all(
        not branch or (len(branch) == 1 and branch[0].most == 1 and isinstance(branch[0].what, str))
        or (isinstance(branch[0].what, str) and branch[0].least > 0 and "0" not in _characters(branch[0].what))
        for branch in structure_of(pattern)
    )  # fmt: skip


def _language(terminal: Terminal) -> object:
    """Equal for two terminals only if they match the same ASCII texts."""
    pattern = terminal.pattern
    if pattern is None:
        return ("literal", terminal.spelling or terminal.name)
    if not LINEAR.fullmatch(pattern):
        return ("pattern", pattern)
    (pieces,) = structure_of(pattern)
    required = tuple(_characters(piece.what) for piece in pieces if piece.least)
    return required, _characters(pieces[-1].what) if pieces[-1].most is None else None


@lru_cache(1024)
def _characters(atom: str) -> frozenset[str]:
    return frozenset(character for character in ASCII if matches(atom, character))


def _first_characters(pattern: str) -> frozenset[str]:
    """All that a token may start with, and perhaps more."""
    if LINEAR.fullmatch(pattern):
        return _characters(structure_of(pattern)[0][0].what)
    return frozenset(ASCII)


def _forms(what: str | Choice) -> set[str] | None:
    """The texts with each digit as 0 and each repeat cut short; None if they are too many, or not known."""
    if isinstance(what, str):
        return {"0" if character in _DIGITS else character for character in _characters(what)} or None
    found: set[str] = set()
    for branch in what:
        texts = {""}
        for piece in (piece for piece in branch if piece.most != 0):
            once = _forms(piece.what)
            if once is None or len(texts) * len(once) ** 2 > MOST_FORMS:
                return None
            counts = range(min(piece.least, 1), min(piece.most or 2, 2) + 1)
            repeats = {"".join(row) for count in counts for row in product(once, repeat=count)}
            texts = {text + more for text in texts for more in repeats}
        found |= texts
    return found
