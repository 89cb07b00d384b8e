"""What a text, and the exercise behind it, says about which words are symbols."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from grader.notation.layout.drafts import RawAlternative
from grader.notation.patterns import BRACKETED, NAME, WORD, label_of, stems_of
from grader.notation.source import STRING

_MENTION = re.compile(
    rf"(?<![\w'.])\d{{0,9}}({NAME}) ?(?:\[(\d)\]|(\d{{1,2}}))? ?[.·] ?(?:[^\W\d]|{STRING})"
    rf"|\w\( ?({BRACKETED})|(?<![\w.])(?!print|gen|emit|label)\w+\( ?({WORD}) ?\)"
    r"|(?<![\w.])([a-z]+_?\d)\b"
)


def mentions_in(draft: RawAlternative) -> frozenset[str]:
    """The labels whose attributes the actions name."""
    return frozenset(
        label_of(
            found[4] or found[5] or found[6] or found[1] + (f"_{number}" if (number := found[2] or found[3]) else "")
        )
        for action in draft.actions
        for found in _MENTION.finditer(action.text)
    )


@dataclass(frozen=True)
class Lexicon:
    drafts: list[RawAlternative]
    tokens: Mapping[str, str]
    declared_nonterminals: Collection[str]
    declared_words: Collection[str]
    reference_literals: Collection[str] | None  # None where no exercise stands behind the text
    given_nonterminals: frozenset[str] = frozenset()  # of the scheme that the text extends

    @cached_property
    def heads(self) -> dict[str, str]:
        """The nonterminal of each head as written: `E0 -> E1 + T` is a production of E, `M1 -> ε` one of M1."""
        groups: dict[str, list[RawAlternative]] = {}
        for draft in self.drafts:
            groups.setdefault(draft.name, []).append(draft)
        return {name: self._nonterminal_of(name, own, groups) for name, own in groups.items()}

    @cached_property
    def nonterminals(self) -> frozenset[str]:
        return frozenset(self.heads.values()) | self.given_nonterminals

    def _nonterminal_of(self, name: str, own: list[RawAlternative], heads: Collection[str]) -> str:
        found = re.fullmatch(r"(.*\D)(\d)", name)
        if not found or name in self.declared_nonterminals or name in self.given_nonterminals:
            return name
        stem, number = found.groups()
        occurrence = re.compile(rf"{re.escape(stem)}⟩?_?(\d?)")
        inside = {digit for draft in own for digit in occurrence.findall(draft.body)}
        outside = {digit for draft in self.drafts if draft.name != name for digit in occurrence.findall(draft.body)}
        others = {digit for digit in inside - {"", number} if stem + digit not in heads or number == "0"}
        if number in inside or (number in outside and not (others and stem in heads)):
            return name
        if stem in self.given_nonterminals:
            return stem
        is_first = own[0] is self.drafts[0]
        return stem if others or (not is_first and (stem in heads or "" in outside)) else name

    @cached_property
    def lone_words(self) -> frozenset[str]:
        """Terminals that the exercise has, or that stand apart somewhere in this text."""
        apart = {word for draft in self.drafts for word in re.findall(r"(?<![\w'])\w(?![\w'])", draft.body)}
        quoted = {draft.head.source.string(found) for draft in self.drafts for found in re.findall(STRING, draft.body)}
        return frozenset({*apart, *quoted, *self.declared_words, *(self.reference_literals or ())})

    @cached_property
    def letters_beside_names(self) -> frozenset[str]:
        """Characters that are terminals by themselves somewhere, as a and b are in `aSb`."""
        capitals = {name for name in self.nonterminals if len(name) == 1}
        bodies = ["".join(" " if letter in capitals else letter for letter in draft.body) for draft in self.drafts]
        return frozenset(letter for body in bodies for letter in re.findall(r"(?<!\w)\w(?!\w)", body))

    @cached_property
    def token_uses(self) -> frozenset[str]:
        """The tokens that some body may name without quotes."""
        bodies = " ".join(draft.body for draft in self.drafts)
        return frozenset(
            name for name in self.tokens if re.search(rf"(?<![a-z]{{2}}){re.escape(name)}(?![a-z]{{2}})", bodies)
        )

    @cached_property
    def is_spaced(self) -> bool:
        """Whether the author puts blanks between symbols."""
        return any(
            re.search(r"[\w'] +[^\s\d]|\S +[^\W\d]|[^\W\d]\d +\d", piece.text.text)
            for draft in self.drafts
            for piece in draft.pieces
            if not piece.is_action
        )

    @cached_property
    def only_bracketed(self) -> frozenset[str]:
        """Nonterminals that are always `<name>`, so that the bare word is a terminal."""
        bare_heads = {self.heads[draft.name] for draft in self.drafts if "⟨" not in draft.head.text}
        used = {
            stem for d in self.drafts for word in re.findall(BRACKETED, d.body) for stem in stems_of(label_of(word))
        }
        return frozenset((used | {self.heads[self.drafts[0].name]}) & self.nonterminals - bare_heads)

    @cached_property
    def has_digit_terminals(self) -> bool:
        if self.reference_literals is not None:
            return any(spelling.isdigit() for spelling in self.reference_literals)
        return any(re.search(r"(?:^|[^\w\s'⟩\[])\s*\d", draft.body) for draft in self.drafts)

    @cached_property
    def has_terminal_e(self) -> bool:
        if self.reference_literals is not None:
            return "e" in self.reference_literals
        bodies = {draft.closed_body for draft in self.drafts}
        in_longer_body = any(re.search(r"(?<![a-z])e(?![a-z])", body) for body in bodies - {"e"})
        among_letters = {"d", "f"} <= bodies
        return in_longer_body or among_letters or any("e" in mentions_in(draft) for draft in self.drafts)
