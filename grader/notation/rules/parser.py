"""The stage that parses actions. Every `X.a` is still a ForeignAttribute, and every function has its written name."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from lark import Lark, Token, UnexpectedToken
from lark.lexer import Lexer

from grader.diagnostics import Unusable
from grader.notation.actions import Assign, Expression, Located, Statement, parts
from grader.notation.faults import Findings, unreadable
from grader.notation.limits import MAX_ACTION_WORDS, MAX_NESTING
from grader.notation.rules.builder import ActionBuilder
from grader.notation.rules.punctuation import punctuated
from grader.notation.rules.words import CLOSING, KEYWORDS, OPENING, Word, count_words, words_of
from grader.notation.source import Excerpt
from grader.spelling import did_you_mean, suggest

_LOOPS = ("for", "while", "foreach", "do", "switch", "return")


class _NoLexer(Lexer):
    """Words are fed to the parser one by one, so Lark need not build a lexer."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, lexer_state: object, parser_state: object = None) -> Iterator[Token]:
        return iter(())


@cache
def _lark() -> Lark:
    grammar = Path(__file__).with_name("actions.lark")
    # Making the tables would be a good part of a command's start, so they are kept beside Python's own compiled files.
    tables = grammar.parent / "__pycache__" / "actions-tables.pyc"
    with suppress(OSError):
        tables.parent.mkdir(exist_ok=True)
    text = grammar.read_text("utf-8")
    return Lark(text, parser="lalr", lexer=_NoLexer, start="statements", transformer=ActionBuilder(), cache=str(tables))


def check_size(texts: Iterable[Excerpt], findings: Findings) -> None:
    """Of all actions and definitions together, before any is parsed."""
    words = 0
    for text in texts:
        words += count_words(text)
        if words > MAX_ACTION_WORDS:
            findings.stop(unreadable(text.span, "long-actions", limit=MAX_ACTION_WORDS))


def parse_action(
    action: Excerpt, labels: Collection[str], findings: Findings, joins_neighbours: bool
) -> tuple[Statement, ...]:
    """The rules that can be read; the faults of the others go to the findings."""
    statements: list[Statement] = []
    with findings.independent():
        for rule in _rules(punctuated(words_of(action), labels, joins_neighbours)):
            with findings.independent():
                statements += _parsed(rule)
    return tuple(statements)


def parse_expression(text: Excerpt) -> Expression:
    start = Word("NAME", "value", text.span, implied=True)
    match _parsed(punctuated([start, start.implies("_ASSIGN", ":="), *words_of(text)], ())):
        case [Assign(targets=[_], value=value)]:
            return value
    raise unreadable(text.span, "bad-def")


def _rules(words: list[Word]) -> Iterator[list[Word]]:
    """Cuts at each line end or written separator outside brackets, so that each rule's fault is found."""
    start = depth = 0
    for index, word in enumerate(words):
        depth += (word.kind in OPENING) - (word.kind in CLOSING)
        if not depth and word.kind == "_SEPARATOR" and (not word.implied or word.indent is not None):
            if index > start:
                yield words[start : index + (not word.implied)]
            start = index + 1
    if start < len(words):
        yield words[start:]


def _parsed(words: list[Word]) -> tuple[Statement, ...]:
    is_keyword = len(words) > 1 and words[0].kind == "NAME" and words[1].kind not in ("_ASSIGN", "UPDATE", "_DOT")
    if is_keyword and words[0].text.lower() in _LOOPS:
        raise unreadable(words[0].span, "no-loops", word=words[0].text)
    parser = _lark().parse_interactive()
    for index, word in enumerate(words):
        token = Token(word.kind, word.text)
        token.value = word
        try:
            parser.feed_token(token)
        except UnexpectedToken as problem:
            raise _explained(words, index, problem.expected) from None
    try:
        statements: tuple[Statement, ...] = parser.feed_token(Token("$END", ""))
    except UnexpectedToken as problem:
        raise _explained(words, len(words), problem.expected) from None
    _check_depth(statements)
    return statements


def _explained(words: list[Word], index: int, expected: Collection[str]) -> Unusable:
    """Says in the author's terms why the parser stopped at the word."""
    word = words[index] if index < len(words) else words[-1].implies("_SEPARATOR")
    last = next((earlier for earlier in reversed(words[:index]) if not earlier.implied), word)
    if word.kind == "STRAY":
        return unreadable(word.span, "unknown-command" if word.text[0] == "\\" else "stray-mark", found=word.text)
    if set(expected) == {"NAME"}:
        return unreadable(last.span, "no-attribute-name")
    ended = word.kind in ("_SEPARATOR", "RBRACE")
    if "NAME" in expected and index and (ended or word.kind in ("RPAR", "RSQB", "_COMMA", "_THEN", "_ELSE")):
        return unreadable(last.span, "missing-value", after=last.text)
    if ended and word.implied and index < len(words) - 1 and any(w.kind == "LPAR" for w in words[:index]):
        return unreadable(word.span, "missing-operator", first=last.text, second=words[index + 1].text)
    if ended and (missing := _missing_keyword(words[:index])):
        hints = did_you_mean(words[index + 1].text, KEYWORDS) if index + 1 < len(words) else ()
        return unreadable(last.span, "missing-keyword", *hints, keyword=missing, after=last.text)
    if word.kind == "_ELSE":
        return unreadable(word.span, "lone-else")
    if word.kind == "COMPARE" and word.text == "==":
        return unreadable(word.span, "unexpected", *suggest("="), found=word.text)
    return unreadable(word.span, "unexpected", found=word.text or last.text)


def _missing_keyword(words: list[Word]) -> str:
    kinds = [word.kind for word in words]
    if kinds.count("_QUESTION") > kinds.count("_COLON"):
        return ":"
    if kinds.count("IF") > kinds.count("_THEN"):
        return "then"
    return "else" if kinds.count("IF") > kinds.count("_ELSE") else ""


def _check_depth(statements: tuple[Statement, ...]) -> None:
    level: list[Located] = list(statements)
    for _ in range(MAX_NESTING):
        level = [part for whole in level for part in parts(whole)]
        if not level:
            return
    raise unreadable(level[0].span, "too-deep", limit=MAX_NESTING)
