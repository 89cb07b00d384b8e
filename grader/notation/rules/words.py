"""The words of an action: names, numbers, strings and marks, each under one kind however it was spelt."""

import re
from dataclasses import dataclass, replace

from grader.diagnostics import Span
from grader.notation.faults import unreadable
from grader.notation.limits import MAX_NAME, MAX_NESTING
from grader.notation.patterns import BRACKETED, WORD
from grader.notation.source import STRING, Excerpt

_MARKS = {
    "_ASSIGN": ":= ←",
    "UPDATE": "+= -= *= /= ||=",
    "STEP": "++ --",
    "COMPARE": "= == === != <> ≠ < <= ≤ > >= ≥ ≡",
    "OR": "|| | ∨",
    "AND": "&& & ∧",
    "BANG": "! ¬",
    "SHIFT": "<< >>",
    "RANGE": "..",
    "SUM": "+ -",
    "PRODUCT": "* × · • / ÷ %",
    "POWER": "^ ** ↑",
    "LPAR": "(",
    "RPAR": ")",
    "LSQB": "[",
    "RSQB": "]",
    "LBRACE": "{",
    "RBRACE": "}",
    "_COMMA": ", 、",
    "_SEPARATOR": "; 。",
    "_DOT": ".",
    "_QUESTION": "?",
    "_COLON": ":",
}
_KINDS = {mark: kind for kind, marks in _MARKS.items() for mark in marks.split()}
KEYWORDS = {"if": "IF", "then": "_THEN", "else": "_ELSE", "and": "AND", "or": "OR", "not": "NOT"}
KEYWORDS |= {"div": "PRODUCT", "mod": "PRODUCT"}
KEYWORDS |= {"若": "IF", "如果": "IF", "则": "_THEN", "那么": "_THEN", "否则": "_ELSE", "且": "AND", "或": "OR"}
_WORD = re.compile(
    rf"(?P<NUMBER>[0-9]+(?:\.[0-9]+)?)|(?P<NAME>{WORD}|{BRACKETED}|\$\$|\$[0-9]+)|(?P<STRING>{STRING})"
    rf"|(?P<assign>: =|<-(?= ))|(?P<step>(?:\+\+|--)(?![ \t]*[\w($]))|(?P<command>\\[A-Za-z]+)"
    r"|===|\|\|=?|&&|\*\*|<>|<<|>>|\.\.\.?|[-+*/:=!<>]=|\S"
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
OPENING = frozenset({"LPAR", "LSQB", "LBRACE"})
CLOSING = frozenset({"RPAR", "RSQB", "RBRACE"})


@dataclass(frozen=True, slots=True)
class Word:
    kind: str  # a terminal of actions.lark
    text: str
    span: Span
    tight: bool = False  # no blank before it
    indent: int | None = None  # set on the first word of a line
    implied: bool = False  # left out by the author

    def as_kind(self, kind: str) -> "Word":
        return replace(self, kind=kind)

    def implies(self, kind: str, text: str = "") -> "Word":
        return Word(kind, text, self.span, indent=self.indent, implied=True)


def count_words(action: Excerpt) -> int:
    return sum(1 for _ in _WORD.finditer(action.text))


def words_of(action: Excerpt) -> list[Word]:
    words: list[Word] = []
    end = 0
    for found in _WORD.finditer(action.text):
        gap, end = action.text[end : found.start()], found.end()
        kind, text = _kind_and_text(found, action)
        indent = len(gap.rpartition("\n")[2].expandtabs(4)) if "\n" in gap else None
        words.append(Word(kind, text, action.span_of(*found.span()), not gap, indent))
    words = _with_names_settled(_with_leading_zeros(words))
    _check_brackets(words)
    return words


def _kind_and_text(found: re.Match[str], action: Excerpt) -> tuple[str, str]:
    if len(found[0]) > MAX_NAME:
        raise unreadable(action.group(found).span, "long-word", limit=MAX_NAME)
    match found.lastgroup:
        case "STRING":
            return "QUOTED" if action.source.quote(found[0]) == '"' else "STRING", action.source.string(found[0])
        case "NUMBER" | "NAME":
            return found.lastgroup, found[0]
        case "assign":
            return "_ASSIGN", ":="
    return _KINDS.get(found[0], "STRAY"), found[0]


def _with_leading_zeros(words: list[Word]) -> list[Word]:
    """`.5`, where no value stands before the point."""
    made: list[Word] = []
    for word in words:
        is_fraction = word.kind == "NUMBER" and word.tight and word.text.isdigit() and len(made) > 1
        if is_fraction and made[-1].kind == "_DOT" and made[-2].kind not in ("NAME", "NUMBER", "STRING", *CLOSING):
            point = made.pop()
            word = replace(point, kind="NUMBER", text=f"0.{word.text}", span=through(point.span, word.span))
        made.append(word)
    return made


def _with_names_settled(words: list[Word]) -> list[Word]:
    """A keyword beside a dot is a name, and so is one of Typst's quoted words; `R 1 .i` is `R1.i`."""
    settled: list[Word] = []
    for index, word in enumerate(words):
        ahead = words[index + 1 : index + 3]
        after_dot = bool(settled) and settled[-1].kind == "_DOT" and word.indent is None
        before_dot = len(ahead) == 2 and ahead[0].kind == "_DOT" and ahead[1].indent is None
        after_name = bool(settled) and settled[-1].kind == "NAME" and word.indent is None
        if word.kind == "QUOTED":
            called = ahead and ahead[0].kind == "LPAR" and ahead[0].tight
            word = word.as_kind("NAME" if word.text.isidentifier() and (after_dot or called) else "STRING")
        elif word.kind == "NUMBER" and before_dot and after_name and word.text.isdigit():
            name = settled.pop()
            word = replace(name, text=name.text + word.text, span=through(name.span, word.span))
        elif word.kind == "NAME" and re.fullmatch(r"_\d+", word.text) and word.tight and index:
            if settled[-1].kind == "STRING":
                word = replace(settled[-1], kind="NAME", text=settled.pop().text + word.text)
        elif word.kind == "NAME" and not after_dot and not before_dot and word.text.lower() in KEYWORDS:
            word = word.as_kind(KEYWORDS[word.text.lower()])
        elif word.kind == "NAME" and not after_dot and word.text.lower() in ("elif", "elseif", "elsif"):
            settled.append(word.as_kind("_ELSE"))
            word = replace(word, kind="IF", indent=None)
        settled.append(word)
    return settled


def _check_brackets(words: list[Word]) -> None:
    opened: list[Word] = []
    for word in words:
        if word.kind == "STRAY" and word.text in "'\"":
            raise unreadable(word.span, "unclosed-string", quote=word.text)
        if word.kind in OPENING:
            opened.append(word)
            if len(opened) > MAX_NESTING:
                raise unreadable(word.span, "too-deep", limit=MAX_NESTING)
        elif word.kind in CLOSING:
            if not opened or (word.text != "}" and opened[-1].text == "{"):
                raise unreadable(word.span, "unopened-bracket", bracket=word.text)
            if _CLOSERS[opened[-1].text] != word.text:
                break
            opened.pop()
    if opened:
        last = opened[-1]
        raise unreadable(last.span, "unclosed-bracket", bracket=last.text, closer=_CLOSERS[last.text])


def through(first: Span | None, last: Span | None) -> Span:
    assert first
    assert last
    return Span(first.line, first.column, last.end_line, last.end_column)
