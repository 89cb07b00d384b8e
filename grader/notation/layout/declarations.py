"""The lines that are no productions: `%token`, `%left`, `%form`, `def` and the like."""

import re
import string
from dataclasses import dataclass, field
from typing import Literal

from grader.diagnostics import Span
from grader.grammar.patterns import matches, matches_only_empty, pattern_fault
from grader.notation.faults import Findings, unreadable
from grader.notation.markup.characters import TYPED_OPERATORS
from grader.notation.patterns import WORD, label_of
from grader.notation.scheme import Form
from grader.notation.source import STRING, Excerpt, is_string
from grader.notation.vocabulary import DEFAULT_TOKENS
from grader.spelling import POSSIBLE, closest, did_you_mean

Associativity = Literal["left", "right", "nonassoc"]

DIRECTIVES = ("token", "left", "right", "nonassoc", "form", "nterm", "start", "type", "ignore")
_DIRECTIVE = re.compile(r"\s*%([a-z]+)\b")
_WRAPPED = re.compile(r"""r?(["'])(?P<quoted>.+)\1|/(?P<slashed>.+)/(?P<flag>s?)""")
_USUAL_COMMENTS = (
    *(f"{mark * times} a{end}" for mark in (*string.punctuation, "REM") for times in (1, 2) for end in ("", "\n")),
    *("/* a */", "(* a *)", "{ a }", "{- a -}", "<!-- a -->", " "),
)
_DEFINITION = re.compile(rf"def\s+({WORD})\s*\(([^()]*)\)\s*(?::?=|←|:\s*return\b|:)")


@dataclass(frozen=True)
class FunctionText:
    name: str
    parameters: tuple[str, ...]
    body: Excerpt
    span: Span


@dataclass
class Declarations:
    tokens: dict[str, str] = field(default_factory=dict)
    levels: list[tuple[Associativity, list[Excerpt]]] = field(default_factory=list)
    definitions: dict[str, FunctionText] = field(default_factory=dict)
    nonterminals: set[str] = field(default_factory=set)  # to be taken as written
    words: set[str] = field(default_factory=set)  # Yacc's tokens, which have no pattern
    ignored: list[str] = field(default_factory=list)
    form: Form | None = None
    start: Excerpt | None = None


def is_declaration(line: str) -> bool:
    if found := _DIRECTIVE.match(line):
        # `%tokn` is a slip to report, but `%to do` is a comment.
        return found[1] in DIRECTIVES or bool(closest(found[1], DIRECTIVES, prefixes=False))
    return bool(re.match(rf"\s*def\s+{WORD}\s*[(=]", line))


def read_declarations(lines: list[Excerpt], findings: Findings) -> Declarations:
    declared = Declarations()
    for line in lines:
        with findings.independent():
            if directive := _DIRECTIVE.match(line.text):
                _read_directive(line.group(directive, 1), line[directive.end() :].strip(), declared)
            else:
                _read_definition(line, declared)
    return declared


def _read_directive(directive: Excerpt, rest: Excerpt, declared: Declarations) -> None:
    if directive.text not in DIRECTIVES:
        hints = did_you_mean(f"%{directive.text}", [f"%{name}" for name in DIRECTIVES])
        raise unreadable(directive.span, "unknown-directive", *hints, found=directive.text)
    rest = rest.sub(r"^[<⟨]\w+[>⟩]\s*", "")  # Yacc's type of the value
    if not rest:
        raise unreadable(directive.span, "empty-directive", directive=directive.text)
    match directive.text:
        case "token":
            _read_token(rest, declared)
        case "ignore":
            declared.ignored.append(_comment_pattern(rest))
        case "left" | "right" | "nonassoc":
            names = [
                rest.group(found) for found in re.finditer(rf"{STRING}|[^\s,\U000f0000-\U000fffff]+|^,$", rest.text)
            ]
            declared.levels.append((directive.text, names))
        case "form":
            if rest.text not in tuple(Form):
                raise unreadable(rest.span, "unknown-form", *did_you_mean(rest.text, Form, POSSIBLE), found=str(rest))
            declared.form = Form(rest.text)
        case "nterm":
            declared.nonterminals.update(map(label_of, rest.text.split()))
        case "start":
            declared.start = rest


def _read_token(rest: Excerpt, declared: Declarations) -> None:
    found = re.fullmatch(rf"({WORD})\s+(?:=\s+)?({STRING})", rest.text)
    written = rest.source.string(found[2]) if found else ""
    only_names = re.fullmatch(r"[\w ]+", written) and all(w.isupper() or w in DEFAULT_TOKENS for w in written.split())
    if not found or only_names:  # as in Yacc
        for name in re.findall(WORD, f"{rest.text} {written}"):
            declared.words.add(name)
            if name.lower() in DEFAULT_TOKENS and name not in DEFAULT_TOKENS:
                declared.tokens.setdefault(name, DEFAULT_TOKENS[name.lower()])
        return
    name, pattern = found[1], re.sub(r"""^(?:/(.+)/|"(.+)"|'(.+)')$""", r"\1\2\3", written)
    if declared.tokens.setdefault(name, pattern) != pattern:
        raise unreadable(rest.group(found, 1).span, "token-twice", name=name)
    check_pattern(name, pattern, rest.group(found, 2).span)


def _comment_pattern(rest: Excerpt) -> str:
    if not is_string(rest.text):  # markup stood before it, so its marks were taken for markup too
        raise unreadable(rest.span, "ignore-in-markup")
    pattern = _unwrapped(rest.source.string(rest.text))
    if reason := pattern_fault(pattern):
        raise unreadable(rest.span, "bad-ignore", reason=reason)
    if matches_only_empty(pattern):
        raise unreadable(rest.span, "empty-ignore")
    return pattern


def _unwrapped(pattern: str) -> str:
    """Quotes or slashes may be a comment's own, as in `/\\*.*?\\*/`. They go if it is a comment only without them."""
    found = _WRAPPED.fullmatch(pattern)
    if not found or _is_a_usual_comment(pattern):
        return pattern
    inner = found["quoted"] or "(?s)" * len(found["flag"]) + found["slashed"]
    return inner if _is_a_usual_comment(inner) else pattern


def _is_a_usual_comment(pattern: str) -> bool:
    if pattern_fault(pattern) or matches(pattern, "a a"):
        return False
    return any(matches(pattern, comment) for comment in _USUAL_COMMENTS)


def check_pattern(name: str, pattern: str, span: Span | None) -> None:
    if reason := pattern_fault(pattern):
        raise unreadable(span, "bad-pattern", name=name, reason=reason)


def _read_definition(line: Excerpt, declared: Declarations) -> None:
    found = _DEFINITION.match(line.text)
    parameters = tuple(label_of(name.strip()) for name in found[2].split(",")) if found and found[2].strip() else ()
    if not found or not line.text[found.end() :].strip() or not all(re.fullmatch(WORD, name) for name in parameters):
        raise unreadable(line.span, "bad-def")
    if len(set(parameters)) < len(parameters):
        raise unreadable(line.group(found, 2).span, "parameter-twice", name=found[1])
    if found[1] in declared.definitions:
        raise unreadable(line.group(found, 1).span, "def-twice", name=found[1])
    declared.definitions[found[1]] = FunctionText(found[1], parameters, line[found.end() :].strip(), line.span)


def spelling_of(name: Excerpt) -> str:
    """Of a terminal in a `%left` line, or after `%prec`."""
    return name.source.string(name.text) if is_string(name.text) else TYPED_OPERATORS.get(name.text, name.text)
