"""Splits a run of letters and digits in a body (`aA1`, `LB`, `L_1B`, `TE'`) by the names that are defined."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from grader.notation.patterns import label_of, stems_of
from grader.notation.symbols.lexicon import Lexicon
from grader.notation.vocabulary import KEYWORD_TERMINALS

_SUFFIX = re.compile(r"'*(?:_(?:\d{1,2}|[a-z]{1,5}$|[^\W_])|\d{1,2})?'*")


@dataclass(frozen=True)
class Part:
    start: int
    end: int
    name: str | None = None  # a nonterminal or a token; None for letters that spell themselves


def _cut_shows(word: str, before: Part, after: Part) -> bool:
    """Whether a reader would see two symbols here, even with no blank."""
    left, right = word[before.end - 1], word[after.start]
    return bool(before.name and after.name) or left.islower() != right.islower() or not (left + right).isalpha()


@dataclass(frozen=True)
class WordSplitter:
    """For the words of one alternative."""

    lexicon: Lexicon
    head: str
    body: str
    mentions: frozenset[str]

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset({*(self.lexicon.nonterminals - self.lexicon.only_bracketed), *self.lexicon.tokens})

    def parts(self, word: str) -> list[Part]:
        whole = Part(0, len(word), self._name_of(word, 0, len(word)))
        if whole.name or self._is_terminal(word):
            return [whole]
        parts = self._fewest_left_over(word)
        if any(part.name for part in parts) and not self._is_credible(word, parts):
            return [whole]
        return [piece for part in parts for piece in ([part] if part.name else self._terminals(word, part))]

    def _is_terminal(self, word: str) -> bool:
        if word in self.lexicon.lone_words or word in self.lexicon.only_bracketed or word in KEYWORD_TERMINALS:
            return True
        if word in self.mentions and not word[-1].isdigit():
            return True
        spelt_by_names = len(word) == 2 and set(word) <= self.names
        return (
            word.lower() in KEYWORD_TERMINALS
            and word[1:] in (word[1:].lower(), word[1:].upper())
            and not spelt_by_names
            and not self._needs_split(word)
        )

    def _needs_split(self, word: str) -> bool:
        """Whether the actions name a symbol that the body can only have inside this word."""
        elsewhere = {stem for other in re.findall(r"[\w']+", self.body) for stem in stems_of(label_of(other))}
        return any(
            label != self.head and label not in elsewhere and stem in self.names and stem in word
            for label in self.mentions
            for stem in stems_of(label)
        )

    def _name_of(self, word: str, start: int, end: int) -> str | None:
        """The symbol of which this stretch is an occurrence. A defined name wins over a subscript."""
        written = word[start:end]
        label = label_of(written)
        name = next((stem for stem in stems_of(label) if stem in self.names), None)
        if name is None or name == label:
            return name
        if not re.fullmatch(r"'*(?:_\w+|\d{1,2})?", label[len(name) :]):
            return None
        if re.search(r"[^\W\d_]\w*$", label[len(name) + 1 :]):  # a subscript of letters
            return name if label in self.mentions or len(label) == len(name) + 2 else None
        is_marked = written != label or "_" in label[len(name) :] or not label[-1].isdigit()
        if is_marked:
            return name if label in self.mentions or not re.search(r"\d\d", label) else None
        return name if self._is_subscript(label, name, len(written) == len(word)) else None

    def _is_subscript(self, label: str, name: str, alone: bool) -> bool:
        """Whether the digits that end a label are its subscript, and not terminals."""
        if label == self.body and name == self.head and self.lexicon.has_digit_terminals:
            return False  # `S -> S1` would derive nothing but itself
        if label in self.mentions:
            return True
        if alone and self.lexicon.is_spaced and label != self.body:
            return True
        return not self.lexicon.has_digit_terminals and not re.search(r"\d\d|0$", label)

    def _fewest_left_over(self, word: str) -> list[Part]:
        """The split that leaves the fewest characters outside a name, and then has the fewest parts."""
        best: list[tuple[int, int, Part]] = [(0, 0, Part(0, 0))] * (len(word) + 1)
        for start in reversed(range(len(word))):
            choices = [(best[start + 1][0] + 1, best[start + 1][1] + 1, Part(start, start + 1))]
            for end in self._ends(word, start):
                if name := self._name_of(word, start, end):
                    choices.append((best[end][0], best[end][1] + 1, Part(start, end, name)))
            best[start] = min(choices, key=lambda choice: (choice[0], choice[1], -choice[2].end))
        parts: list[Part] = []
        while (start := parts[-1].end if parts else 0) < len(word):
            part = best[start][2]
            parts.append(Part(parts.pop().start, part.end) if parts and not (part.name or parts[-1].name) else part)
        return parts

    def _ends(self, word: str, start: int) -> set[int]:
        ends: set[int] = set()
        for stem in self._stems_by_initial.get(word[start], ()):
            if word.startswith(stem, start) and (suffix := _SUFFIX.match(word, start + len(stem))):
                ends.update(range(suffix.start(), suffix.end() + 1))
        return ends

    @cached_property
    def _stems_by_initial(self) -> dict[str, set[str]]:
        stems: dict[str, set[str]] = {}
        for name in self.names:
            stems.setdefault(name[0], set()).add(name.rstrip("'0123456789"))
        return stems

    def _is_credible(self, word: str, parts: list[Part]) -> bool:
        """A name inside a longer word may be chance, as `id` is in `valid` and `T` in `Term`."""
        left_over = [word[part.start : part.end] for part in parts if not part.name]
        known = {*self.lexicon.lone_words, *KEYWORD_TERMINALS}
        if all(text in known or text.isdigit() for text in left_over) or self._needs_split(word):
            return True
        if any(text[0] in "_'" or text[-1] == "_" for text in left_over):
            return False
        cuts_show = all(_cut_shows(word, part, after) for part, after in pairwise(parts))
        short_names = all(len(part.name.rstrip("'")) == 1 for part in parts if part.name)
        if self.lexicon.is_spaced:
            return cuts_show and short_names and all(len(text) <= 2 or text in known for text in left_over)
        if cuts_show:
            return not re.fullmatch("[A-Z][a-z]{3,}", word) or all(set(text) <= known for text in left_over)
        return short_names and all(len(text) == 1 for text in left_over)

    def _terminals(self, word: str, part: Part) -> list[Part]:
        """Letters that are no name stay together, unless each is known to be a terminal by itself."""
        text = word[part.start : part.end]
        if text in self.lexicon.lone_words or text in KEYWORD_TERMINALS or text in self.mentions:
            return [part]
        is_whole_word = len(text) == len(word)
        known = self.lexicon.reference_literals
        if known is not None:
            apart = set(text) <= set(known)
        elif is_whole_word:
            apart = not self.lexicon.is_spaced and set(text) <= self.lexicon.letters_beside_names
        else:
            apart = text.isdigit() or len(text) == 2 or set(text) <= self.lexicon.letters_beside_names
        return [Part(start, start + 1) for start in range(part.start, part.end)] if apart else [part]
