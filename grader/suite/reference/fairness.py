"""What an input may look like, so that no verdict hangs on blanks, lexing or an end marker."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

from grader.grammar.derive import keywords_of, sample_texts, spell, stand_apart
from grader.grammar.lexer import STRAY, lexer_for
from grader.grammar.model import Grammar
from grader.grammar.parser import GaveUp, Rejected, parser_for
from grader.grammar.patterns import matches
from grader.grammar.sets import END, first_of, follow_sets, nullable, terminal_names, useful_productions
from grader.grammar.tree import Token
from grader.suite.layout.comments import Comments

USUAL_MARKERS = ("$", "#")
LONGEST_TOKEN = 31  # characters, which with a NUL fill the usual buffer of 32
_TEMPORARY_OR_LABEL = re.compile(r"_*(t|tmp|temp|l|label)_?[0-9]+", re.IGNORECASE)


class Spelling:
    def __init__(self, grammar: Grammar, end_marker: str | None) -> None:
        self._grammar, self._end_marker = grammar, end_marker or ""
        self._lexer, self._parser = lexer_for(grammar), parser_for(grammar)
        names = terminal_names(grammar)
        self.samples = dict(zip(names, sample_texts(grammar, names), strict=True))
        self._patterns = {terminal.name: terminal.pattern for terminal in grammar.terminals if terminal.pattern}
        self.literals = tuple(text for name, text in self.samples.items() if name not in self._patterns)
        self.keywords = keywords_of(grammar)
        self.longest_token = max([LONGEST_TOKEN, *map(len, self.samples.values())])
        markers = (end_marker,) if end_marker else USUAL_MARKERS
        self.comments = Comments(grammar)
        own = [*self.literals, *self.samples.values(), *map(str, self.comments.forms)]
        self.markers = tuple(marker for marker in markers if not any(marker in text for text in own))

    def spell(self, tokens: Sequence[str]) -> str:
        return spell(self._grammar, tokens)

    def tokens(self, text: str) -> tuple[str, ...]:
        return tuple(token.text for token in self.scan(text))

    def scan(self, text: str) -> list[Token]:
        """The tokens, with each character that starts none as one of its own."""
        *found, last = self._lexer.scan(text)
        while last.symbol == STRAY:
            start = last.offset + 1
            *rest, last = [
                last,
                *(replace(token, offset=start + token.offset) for token in self._lexer.scan(text[start:])),
            ]
            found += rest
        return found

    def terminal_of(self, text: str) -> str | None:
        """The terminal that the text is read as, if it is one token."""
        first, *rest = self._lexer.scan(text)
        return first.symbol if len(rest) == 1 and rest[0].symbol == END and first.text == text else None

    def holds_marker(self, text: str) -> bool:
        return any(marker in text for marker in self.markers)

    def is_plain(self, text: str, tokens: Sequence[str]) -> bool:
        """Whether its tokens are fair, and it has just the blanks that `spell` gives them."""
        is_spelt = (not self.keywords and text == "".join(tokens)) or text == self.spell(tokens)
        return is_spelt and all(map(self.is_fair_token, set(tokens)))

    def is_fair_token(self, token: str) -> bool:
        """A name such as `t1` would be taken for a translator's own, unless the language has only such names."""
        if len(token) > self.longest_token:
            return False
        if token in self.literals or not _TEMPORARY_OR_LABEL.fullmatch(token):
            return True
        return self.terminal_of(token) not in {self.terminal_of(letter + token[1:]) for letter in "qQ"}

    def is_fair_to_reject(self, text: str) -> bool:
        """Whether an input that the reference's parser rejects is outside the language however a program reads it."""
        tokens = self.tokens(text)
        if text != (self.spell_loosely(tokens) if self.needs_blanks else "".join(tokens)):
            return False
        if not all(map(self.is_fair_token, set(tokens))):
            return False
        if any(last in tokens[:-1] for last in self._terminators):
            return False
        return not any(reading != text and self._is_sentence(reading) for reading in self._readings(text, tokens))

    def spell_loosely(self, tokens: Sequence[str]) -> str:
        """As `spell`, where some of the texts may be no tokens."""
        text, previous = "", ""
        for are_tokens, group in groupby(tokens, key=lambda token: bool(self.terminal_of(token))):
            run = list(group)
            text += " " * stand_apart(self.keywords, previous, run[0])
            text += self.spell(run) if are_tokens else "".join(run)
            previous = run[-1]
        return text

    def may_follow(self, previous: str | None) -> frozenset[str]:
        """The terminals that may come after that one in a valid input, or else at its start."""
        return frozenset(
            self._followers.get(previous, ()) if previous else first_of(self._grammar, [self._grammar.start])
        )

    @cached_property
    def needs_blanks(self) -> bool:
        """Whether two tokens that may be neighbours in a valid input need a blank between them."""
        pairs = ((first, second) for first, seconds in self._followers.items() for second in seconds if second != END)
        return any(" " in self.spell([self.samples[first], self.samples[second]]) for first, second in pairs)

    @cached_property
    def _followers(self) -> dict[str, set[str]]:
        """FOLLOW, of the terminals."""
        grammar = self._grammar
        followers: dict[str, set[str]] = {}
        for production in map(grammar.productions.__getitem__, useful_productions(grammar)):
            for after, symbol in enumerate(production.body, 1):
                if symbol in self.samples:
                    rest = production.body[after:]
                    ends = follow_sets(grammar)[production.head] if nullable(grammar).issuperset(rest) else ()
                    followers.setdefault(symbol, set()).update(first_of(grammar, rest), ends)
        return followers

    @cached_property
    def _terminators(self) -> list[str]:
        """The language's own end markers, at which a program stops reading."""
        last = [self.samples[name] for name, followers in self._followers.items() if followers == {END}]
        return [text for text in last if text in (*USUAL_MARKERS, self._end_marker, "\n")]

    def _readings(self, text: str, tokens: Sequence[str]) -> Iterator[str]:
        """What other reasonable programs take the input for."""
        # Some programs drop all blanks first, but none would make one name of a keyword and its neighbours.
        if " " in text and self._is_sentence(self._with_classes_joined(tokens)):
            yield text.replace(" ", "")
        yield text + self._end_marker
        if "\n" in self.samples.values():
            lines = "\n".join(filter(None, text.split("\n")))
            yield from (text + "\n", text.rstrip("\n"), lines, lines + "\n")
        if self._end_marker in self._terminators:
            yield text.partition(self._end_marker)[0] + self._end_marker
        others = [self._other_readings(token) for token in tokens]
        if any(others):
            yield " ".join(own[0] if own else token for token, own in zip(tokens, others, strict=True))
            for place, own in enumerate(others):
                yield from (" ".join([*tokens[:place], other, *tokens[place + 1 :]]) for other in own)

    def _with_classes_joined(self, tokens: Sequence[str]) -> str:
        return "".join(f" {token} " if token in self.literals else token for token in tokens)

    def _other_readings(self, token: str) -> list[str]:
        """A letter or a digit that is not reserved, and a token cut after a literal: `--` as `- -`.

        Keywords are reserved, and a name that starts with one is a name. The student's page says so.
        """
        if token in self._unreserved:
            return [self._unreserved[token]]
        return [
            f"{literal} {token.removeprefix(literal)}"
            for literal in self.literals
            if token != literal and token.startswith(literal) and self.terminal_of(token.removeprefix(literal))
            if literal not in self.keywords or token in self.literals
        ]

    @cached_property
    def _unreserved(self) -> dict[str, str]:
        return {
            literal: self.samples[name]
            for literal in self.literals
            for name, pattern in self._patterns.items()
            if name in self.samples and literal not in self.keywords and matches(pattern, literal)
        }

    def _is_sentence(self, text: str) -> bool:
        try:
            self._parser.parse(text)
        except Rejected as rejection:
            return isinstance(rejection, GaveUp)
        return True
