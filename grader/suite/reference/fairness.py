"""What an input may look like, so that no verdict hangs on blanks, lexing or an end marker."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from grader.grammar.derive import sample_texts, spell
from grader.grammar.lexer import STRAY, lexer_for
from grader.grammar.model import Grammar
from grader.grammar.parser import GaveUp, Rejected, parser_for
from grader.grammar.patterns import matches
from grader.grammar.sets import END, first_of, follow_sets, nullable, terminal_names, useful_productions

USUAL_MARKERS = ("$", "#")


class Spelling:
    def __init__(self, grammar: Grammar, end_marker: str | None) -> None:
        self._grammar, self._end_marker = grammar, end_marker or ""
        self._lexer, self._parser = lexer_for(grammar), parser_for(grammar)
        names = terminal_names(grammar)
        self.samples = dict(zip(names, sample_texts(grammar, names), strict=True))
        self._patterns = {terminal.name: terminal.pattern for terminal in grammar.terminals if terminal.pattern}
        self.literals = tuple(text for name, text in self.samples.items() if name not in self._patterns)
        markers = (end_marker,) if end_marker else USUAL_MARKERS
        own = [*self.literals, *self.samples.values()]
        self._markers = tuple(marker for marker in markers if not any(marker in text for text in own))

    def spell(self, tokens: Sequence[str]) -> str:
        return spell(self._grammar, tokens)

    def tokens(self, text: str) -> tuple[str, ...]:
        """The texts of the tokens, with each character that starts none as one of its own."""
        found: list[str] = []
        while True:
            *tokens, last = self._lexer.scan(text)
            found += [token.text for token in tokens]
            if last.symbol != STRAY:
                return tuple(found)
            found.append(last.text)
            text = text[last.offset + 1 :]

    def terminal_of(self, text: str) -> str | None:
        """The terminal that the text is read as, if it is one token."""
        first, *rest = self._lexer.scan(text)
        return first.symbol if len(rest) == 1 and rest[0].symbol == END and first.text == text else None

    def holds_marker(self, text: str) -> bool:
        return any(marker in text for marker in self._markers)

    def is_plain(self, text: str, tokens: Sequence[str]) -> bool:
        """Whether it has blanks only where two tokens would run together."""
        return text == "".join(tokens) or text == self.spell(tokens)

    def is_fair_to_reject(self, text: str) -> bool:
        """Whether an input that the reference's parser rejects is outside the language however a program reads it."""
        tokens = self.tokens(text)
        if text != "".join(tokens) and not (self.needs_blanks and text == self.spell_loosely(tokens)):
            return False
        if any(last in tokens[:-1] for last in self._terminators):
            return False
        return not any(reading != text and self._is_sentence(reading) for reading in self._readings(text, tokens))

    def spell_loosely(self, tokens: Sequence[str]) -> str:
        """As `spell`, where some of the texts may be no tokens."""
        runs: list[list[str]] = [[]]
        for token in tokens:
            if self.terminal_of(token):
                runs[-1].append(token)
            else:
                runs += [[token], []]
        return "".join(map(self.spell, runs))

    @cached_property
    def needs_blanks(self) -> bool:
        """Whether two tokens that may be neighbours in a valid input would run together."""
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
        """A keyword that is not reserved, and a token cut after a literal: `intx` as `int x`, `--` as `- -`."""
        if token in self._unreserved:
            return [self._unreserved[token]]
        return [
            f"{literal} {token.removeprefix(literal)}"
            for literal in self.literals
            if token != literal and token.startswith(literal) and self.terminal_of(token.removeprefix(literal))
        ]

    @cached_property
    def _unreserved(self) -> dict[str, str]:
        return {
            literal: self.samples[name]
            for literal in self.literals
            for name, pattern in self._patterns.items()
            if name in self.samples and matches(pattern, literal)
        }

    def _is_sentence(self, text: str) -> bool:
        try:
            self._parser.parse(text)
        except Rejected as rejection:
            return isinstance(rejection, GaveUp)
        return True
