"""`layout = "free"`. Inputs are searched for as rows of tokens, and are laid out only when they become cases."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from random import Random

from grader.grammar.model import Grammar
from grader.suite.layout.tidy import WIDTH, Tidy
from grader.suite.reference.fairness import Spelling

LONGEST_LINE = 120
ATTEMPTS = 6
LINE_ENDS = ("\n", "\n", "\n  ", "\n\t", " \n", "\n\n")
BLANKS = ("", "", " ", "  ", "\t", " \t")

Tokens = Sequence[str]


@dataclass(frozen=True)
class Hand:
    """How someone writes: the odds of each thing, in one gap."""

    comment_at_a_line_end: float = 0.0
    comment_elsewhere: float = 0.0
    odd_line_end: float = 0.0
    odd_blanks: float = 0.0
    is_cramped: bool = False


HANDS = (
    Hand(),
    Hand(comment_at_a_line_end=0.25),
    Hand(comment_at_a_line_end=0.45),
    Hand(comment_at_a_line_end=0.5, comment_elsewhere=0.04, odd_line_end=0.04, odd_blanks=0.05),
    Hand(comment_at_a_line_end=0.3, comment_elsewhere=0.1, odd_line_end=0.2, odd_blanks=0.2),
    Hand(comment_at_a_line_end=0.2, comment_elsewhere=0.05, odd_line_end=0.5, odd_blanks=0.3),
    Hand(comment_elsewhere=0.08, is_cramped=True),
)


class FreeLayout:
    def __init__(self, grammar: Grammar, spelling: Spelling, length: int, *, has_end_marker: bool) -> None:
        self._spelling, self._length, self._has_end_marker = spelling, length, has_end_marker
        self._tidy = Tidy(grammar, spelling)
        self.longest_line = min(LONGEST_LINE, length)

    def plain(self, text: str) -> str:
        """The same tokens on one line."""
        return self._spelling.spell_loosely(self._spelling.tokens(text))

    def fits(self, text: str) -> bool:
        return len(text) <= self._length and max(map(len, text.split("\n"))) <= self.longest_line

    def has_too_long_a_line(self, text: str) -> bool:
        """One that no layout can break, since a line end is a token."""
        return not self._tidy.may_break and max(map(len, text.split("\n"))) > self.longest_line

    def tidy(self, tokens: Tokens) -> str:
        """With no comments; without indentation or blanks too, if there is no room for them."""
        ways = (self._tidy.gaps(tokens), self._tidy.gaps(tokens, indent=""), self._cramped(tokens))
        return next(self._written(tokens, ways), None) or self._spelling.spell_loosely(tokens)

    def drawn(self, tokens: Tokens, random: Random) -> str:
        """In a random hand, which grows plainer until the text fits."""
        hand = random.choice(HANDS)
        ways = (self._gaps(tokens, hand, random, 0.6**attempt) for attempt in range(ATTEMPTS) if tokens)
        return next(self._written(tokens, ways), None) or self.tidy(tokens)

    def shortened(self, text: str, tokens: Tokens) -> str:
        """Some tokens of the text, with the gaps that they have there: a fault may hang on a comment or a line end."""
        old, gaps = self._spelling.tokens(text), self._gaps_in(text)
        if gaps == self._tidy.gaps(old):
            return self.tidy(tokens)
        most = min(len(old), len(tokens))
        before = next((at for at in range(most) if old[at] != tokens[at]), most)
        after = next((at for at in range(most - before) if old[-1 - at] != tokens[-1 - at]), most - before)
        kept = self._tidy.gaps(tokens)
        kept[: before + 1], kept[len(kept) - after - 1 :] = gaps[: before + 1], gaps[len(gaps) - after - 1 :]
        return next(self._written(tokens, [gaps if len(old) == len(tokens) else kept]), None) or self.tidy(tokens)

    def tidier(self, text: str) -> Iterator[str]:
        """The text with all its odd gaps made tidy, then with half of them, and so on down to one."""
        tokens, gaps = self._spelling.tokens(text), self._gaps_in(text)
        tidy = self._tidy.gaps(tokens)
        odd = [at for at, gap in enumerate(gaps) if gap != tidy[at]]
        size = len(odd)
        while size:
            runs = (odd[start : start + size] for start in range(0, len(odd), size))
            yield from self._written(
                tokens, ([(tidy if at in run else gaps)[at] for at in range(len(gaps))] for run in runs)
            )
            size //= 2

    def size(self, text: str) -> tuple[int, int]:
        """What shrinking lessens: the characters of the tokens, and then the odd gaps."""
        tokens = self._spelling.tokens(text)
        odd = sum(own != tidy for own, tidy in zip(self._gaps_in(text), self._tidy.gaps(tokens), strict=True))
        return sum(map(len, tokens)), odd

    def _gaps_in(self, text: str) -> list[str]:
        tokens = self._spelling.scan(text)
        ends = [0, *(token.offset + len(token.text) for token in tokens)]
        return [
            text[end:start] for end, start in zip(ends, [*(token.offset for token in tokens), len(text)], strict=True)
        ]

    def _written(self, tokens: Tokens, ways: Iterable[Sequence[str]]) -> Iterator[str]:
        """Those that fit, and that are read as these very tokens."""
        for gaps in ways:
            text = "".join(gap + token for gap, token in zip(gaps, [*tokens, ""], strict=True))
            if self.fits(text) and self._spelling.tokens(text) == tuple(tokens):
                yield text

    def _cramped(self, tokens: Tokens) -> list[str]:
        gaps, column = [""], 0
        for last, token in pairwise(tokens):
            column += len(last) + 1
            if self._tidy.may_break and column > WIDTH and not self._tidy.are_one_word(last, token):
                gaps, column = [*gaps, "\n"], 0
            else:
                gaps.append("" if self._tidy.may_touch(last, token) else " ")
        return [*gaps, ""][: len(tokens) + 1]

    def _gaps(self, tokens: Tokens, hand: Hand, random: Random, zeal: float) -> list[str]:
        gaps = (
            self._cramped(tokens) if hand.is_cramped else self._tidy.gaps(tokens, random.choice(("  ", "    ", "\t")))
        )
        for at, (last, token) in enumerate(pairwise(["", *tokens, ""])):
            if last and token and self._tidy.are_one_word(last, token):
                continue
            is_at_a_line_end = "\n" in gaps[at] or token == "\n" or not (last and token)
            if token and self._tidy.may_break and random.random() < hand.odd_line_end * zeal:
                gaps[at] = random.choice(LINE_ENDS)
            elif token and not is_at_a_line_end and random.random() < hand.odd_blanks * zeal:
                gaps[at] = random.choice(BLANKS) or ("" if self._tidy.may_touch(last, token) else " ")
            if random.random() < zeal * (hand.comment_at_a_line_end if is_at_a_line_end else hand.comment_elsewhere):
                gaps[at] = self._with_a_comment(gaps[at], tokens, at, random, "" if hand.is_cramped else " ")
        return gaps

    def _with_a_comment(self, gap: str, tokens: Tokens, at: int, random: Random, blank: str) -> str:
        comments, may_break = self._spelling.comments, self._tidy.may_break
        if at == len(tokens):
            may_end_the_line = not self._has_end_marker and tokens[-1] != "\n"  # it would swallow the marker
        else:
            may_end_the_line = may_break or tokens[at] == "\n"
        forms = [form for form in comments.forms if form.closer or may_end_the_line]
        if not forms:
            return gap
        form = random.choice(forms)
        comment = comments.drawn(form, tokens, random, may_break=may_break)
        if "\n" in gap and random.random() < 0.4:
            return gap + comment + "\n" + gap.rpartition("\n")[2]  # on a line of its own
        needs_a_line_end = (not form.closer or not at) and may_break and at < len(tokens) and "\n" not in gap
        return blank * bool(at) + comment + ("\n" if needs_a_line_end else gap)
