"""The stage that resolves symbols: the text of each body becomes occurrences of nonterminals and terminals."""

import re
from dataclasses import dataclass, replace

from grader.diagnostics import Span
from grader.grammar.model import Terminal
from grader.notation.faults import Findings, unreadable
from grader.notation.layout.declarations import spelling_of
from grader.notation.layout.drafts import RawAlternative, RawPiece
from grader.notation.layout.heads import head_label
from grader.notation.limits import MAX_BODY, MAX_NAME, MAX_SYMBOLS
from grader.notation.markup.characters import TYPED_OPERATORS
from grader.notation.patterns import BRACKETED, NAME, WORD, label_of, stems_of
from grader.notation.rules.words import through
from grader.notation.scheme import Symbol
from grader.notation.source import STRING, Excerpt
from grader.notation.symbols.lexicon import Lexicon, mentions_in
from grader.notation.symbols.unspaced import WordSplitter
from grader.notation.vocabulary import EMPTY_AFTER_RECURSION, EMPTY_WORDS
from grader.spelling import did_you_mean

_UNIT = re.compile(
    rf"%prec\s+(?P<precedence>\S+)|(?P<empty>%empty|ε)|(?P<bracketed>{BRACKETED}(?:\[\d\])?)|(?P<string>{STRING})(?:_\d+)?"
    r"|(?P<word>[^\W_ε](?:(?!ε)[\w'])*(?:\[\d\])?)|(?P<command>\\[A-Za-z]+)|(?P<marks>[^\w\s\\⟨\U000f0000-\U000fffff]+|\S)"
)
_ATTRIBUTE = re.compile(rf"(?<![\w'])(?P<owner>{NAME})\.(?P<name>[a-z]+)\b(?P<sign>\s*[:=←])?")
_LONG_MARKS = (":=", "==", "!=", "<=", ">=", "<>", "&&", "||", "++", "--", "**", "->", "..", "<<", ">>", "+=", "-=")


@dataclass(frozen=True)
class Body:
    head: Symbol
    items: tuple[Symbol | RawPiece, ...]  # the pieces are actions
    precedence: str | None

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        return (self.head, *(item for item in self.items if isinstance(item, Symbol)))


class BodyReader:
    def __init__(self, lexicon: Lexicon, findings: Findings) -> None:
        self.lexicon = lexicon
        self.findings = findings
        self.terminals: dict[str, Terminal] = {}  # in order of first use
        self._symbols_read = 0

    def read(self, draft: RawAlternative) -> Body:
        head = Symbol(self.lexicon.heads[draft.name], draft.name, span=draft.head.span)
        splitter = WordSplitter(self.lexicon, head.name, draft.body, mentions_in(draft))
        items: list[Symbol | RawPiece] = []
        precedence = None
        is_empty = self._is_empty(draft)
        for piece in draft.pieces:
            if piece.is_action:
                items.append(piece)
                continue
            text = self._without_closer(piece, draft)
            self._refuse_stray_rule(text)
            for unit in _UNIT.finditer(text.text):
                if unit["precedence"]:
                    precedence = self.declared_name(text.group(unit, "precedence"))
                elif not is_empty:
                    self._add(text.group(unit), unit.lastgroup or "", items, splitter)
                if len(items) > 2 * MAX_BODY:
                    break
        body = Body(head, tuple(items), precedence)
        if len(body.symbols) > MAX_BODY + 1 or len(items) > 2 * MAX_BODY:
            self.findings.stop(unreadable(draft.text.span, "long-body", limit=MAX_BODY))
        self._symbols_read += len(body.symbols) - 1
        if self._symbols_read > MAX_SYMBOLS:
            self.findings.stop(unreadable(draft.text.span, "many-symbols", limit=MAX_SYMBOLS))
        return body

    def declared_name(self, written: Excerpt) -> str:
        """The terminal that a `%left` line or `%prec` names."""
        spelling = spelling_of(written)
        literal = f"'{spelling}'"
        return literal if spelling != written.text and literal in self.terminals else spelling

    def _without_closer(self, piece: RawPiece, draft: RawAlternative) -> Excerpt:
        closes = draft.closes and draft.after_colon and piece is draft.last_written
        return piece.text.sub(r";$", "") if closes else piece.text

    def _refuse_stray_rule(self, text: Excerpt) -> None:
        """A rule that was not recognised as one must not pass for a row of terminals."""
        lexicon = self.lexicon
        for found in _ATTRIBUTE.finditer(text.text):
            of_nonterminal = any(stem in lexicon.nonterminals for stem in stems_of(label_of(found["owner"])))
            is_symbol = any(
                stem in {*lexicon.nonterminals, *lexicon.tokens} for stem in stems_of(label_of(found["name"]))
            )
            if of_nonterminal and not is_symbol and (found["sign"] or len(found["name"]) > 2):
                raise unreadable(text.span_of(found.start(), found.end("name")), "rule-in-body")

    def _is_empty(self, draft: RawAlternative) -> bool:
        body = draft.closed_body
        if body in self.lexicon.nonterminals or body in self.lexicon.tokens:
            return False
        if body == "e" and not self.lexicon.has_terminal_e:
            place = next(piece.text.span for piece in draft.pieces if not piece.is_action)
            self.findings.note("assumed-empty", place, "lone-e")
            return True
        if body in EMPTY_AFTER_RECURSION and body not in (self.lexicon.reference_literals or ()):
            own = (other.closed_body for other in self.lexicon.drafts if other.name == draft.name)
            if any(re.search(rf"\S.*{re.escape(draft.name)}_?\d?$", other) for other in own):
                self.findings.note("assumed-empty", draft.pieces[0].text.span, "guess-empty", word=body)
                return True
        return body in EMPTY_WORDS or body.lower() == "epsilon"

    def _add(self, unit: Excerpt, kind: str, items: list[Symbol | RawPiece], splitter: WordSplitter) -> None:
        if len(unit.text) > MAX_NAME:
            raise unreadable(unit.span, "long-word", limit=MAX_NAME)
        match kind:
            case "command" if unit.text == "\\n":
                items.append(self._literal("\n", unit.span))
            case "command":
                raise unreadable(unit.span, "unknown-command", found=unit.text)
            case "string":
                items += self._quoted(unit)
            case "bracketed":
                items.append(self._bracketed(unit))
            case "marks":
                items += self._marks(unit)
            case "word" if not self._joins_as_subscript(unit, items, splitter):
                items += self._word(unit, splitter)

    def _literal(self, spelling: str, span: Span, subscript: str = "") -> Symbol:
        lexicon = self.lexicon
        is_taken = spelling in lexicon.nonterminals or (spelling in lexicon.tokens and spelling in lexicon.token_uses)
        name = f"'{spelling}'" if is_taken else spelling
        self.terminals.setdefault(name, Terminal(name, spelling))
        like_occurrence = any(stem in lexicon.nonterminals for stem in stems_of(spelling))
        label = f"'{spelling}'" if is_taken or like_occurrence or not re.fullmatch(WORD, spelling) else spelling
        return Symbol(name, label_of(label + subscript), span=span)

    def _named(self, name: str, label: str, span: Span) -> Symbol:
        if name not in self.lexicon.nonterminals:
            self.terminals.setdefault(name, Terminal(name, pattern=self.lexicon.tokens[name]))
        return Symbol(name, label, span=span)

    def _quoted(self, unit: Excerpt) -> list[Symbol]:
        spelling = unit.source.string(unit.text[0])
        if not spelling:
            return []
        lexicon = self.lexicon
        is_token = spelling in lexicon.tokens and spelling not in lexicon.token_uses and len(spelling) > 1
        if is_token and spelling not in lexicon.nonterminals and spelling not in (lexicon.reference_literals or ()):
            return [self._named(spelling, label_of(spelling + unit.text[1:]), unit.span)]
        return [self._literal(spelling, unit.span, unit.text[1:])]

    def _bracketed(self, unit: Excerpt) -> Symbol:
        label = head_label(unit.text)
        for stem in stems_of(label):
            if stem in self.lexicon.nonterminals or stem in self.lexicon.tokens:
                return self._named(stem, label, unit.span)
        raise unreadable(unit.span, "undefined-bracketed", *did_you_mean(label, self.lexicon.nonterminals), name=label)

    def _marks(self, unit: Excerpt) -> list[Symbol]:
        known = self.lexicon.reference_literals
        long_marks = _LONG_MARKS if known is None else [mark for mark in known if len(mark) > 1]
        if known is not None:
            long_marks = [*long_marks, *(mark for mark in _LONG_MARKS if not set(mark) <= set(known))]
        symbols = []
        for found in re.finditer(
            "|".join([*map(re.escape, sorted(long_marks, key=len, reverse=True)), "."]), unit.text
        ):
            if found[0] in "'\"":
                raise unreadable(unit.group(found).span, "unclosed-string", quote=found[0])
            spelling = found[0] if found[0] in (known or ()) else TYPED_OPERATORS.get(found[0], found[0])
            if found[0] in "·•" and spelling not in (known or ".") and "*" in (known or ()):
                spelling = "*"
            symbols.append(self._literal(spelling, unit.group(found).span))
        return symbols

    def _word(self, unit: Excerpt, splitter: WordSplitter) -> list[Symbol]:
        if indexed := re.fullmatch(r"(.+)\[(\d)\]", unit.text):
            last = splitter.parts(indexed[1])[-1].name
            if last not in self.lexicon.nonterminals and label_of(f"{last}_{indexed[2]}") not in splitter.mentions:
                marks = [
                    self._literal(unit.text[at], unit.span_of(at, at + 1))
                    for at in range(indexed.end(1), indexed.end())
                ]
                return [*self._word(unit[:-3], splitter), *marks]
            unit = unit.sub(r"\[\d\]$", f"_{indexed[2]}")
        symbols = []
        for part in splitter.parts(unit.text):
            text, span = unit.text[part.start : part.end], unit.span_of(part.start, part.end)
            if part.name:
                symbols.append(self._named(part.name, label_of(text), span))
            else:
                spelling = re.sub(r"^([^\W_]+)_\d+$", r"\1", text)
                symbols.append(self._literal(spelling, span, text[len(spelling) :]))
        return symbols

    def _joins_as_subscript(self, unit: Excerpt, items: list[Symbol | RawPiece], splitter: WordSplitter) -> bool:
        """Pasting splits `R1` into `R 1`; the actions tell that from R before a terminal 1."""
        last = items[-1] if items else None
        if not re.fullmatch("[1-9]", unit.text) or not isinstance(last, Symbol) or last.label != last.name:
            return False
        label = label_of(f"{last.name}_{unit.text}")
        is_named = last.name in self.lexicon.nonterminals or last.name in self.lexicon.tokens
        if not is_named or label not in splitter.mentions or any(getattr(item, "label", "") == label for item in items):
            return False
        if re.search(rf"{re.escape(last.name)}_?{unit.text}", splitter.body):
            return False
        if splitter.body.split() == [splitter.head, unit.text]:
            return False
        if self.lexicon.has_digit_terminals and self._has_other_digits(splitter):
            self.findings.warn("assumed-subscript", unit.span, "digit-after-name", name=last.name, digit=unit.text)
            return False
        items[-1] = replace(last, label=label, span=through(last.span, unit.span))
        return True

    def _has_other_digits(self, splitter: WordSplitter) -> bool:
        """Whether this head's bodies have digits that can be no subscripts, as in `S -> 0 S 1`."""
        bodies = [draft.body for draft in self.lexicon.drafts if draft.name == splitter.head and len(draft.body) > 1]
        return any(re.search(r"^\d|\s0", body) for body in bodies)
