"""The numbers, words and marks in a program's text. It is scanned and not parsed, so any language will do."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from grader.judge.answers.program.descent.source import LARGEST_SOURCE
from grader.sandbox.language import Language

LONGEST_WORD, LONGEST_MARK = 24, 3
LONGEST_SET = 12  # characters of a literal such as "+-*/%"
_NUMBER = re.compile(
    r"(?<!\w)(?<!(?<!\.)\.)(?:0[xX]([0-9a-fA-F]{1,8})|([0-9](?:_?[0-9]){0,9}))"
    r"(?:[uUlL]{0,3}|_?[iu](?:\d{1,3}|size))(?!\w|\.(?!\.))"
)
_TEST_BEFORE = re.compile(r"(?:[=!]=|<>|(?:\bif|\bwhen|&&|\|\|) [\w.!' ]+=|\bcase|\bin *[(\[{][\d, ]*)[ (-]*$")
_TEST_AFTER = re.compile(r" *(?:[=!]=|[=-]>)")  # an arrow follows a pattern in Rust and OCaml
_BOUND_BEFORE = re.compile(r"(?:(?<![<>])[<>]=?|%|&|\bmod)[ (-]*$")
_QUOTED = re.compile(r"""\w{0,2}(['"]{3}|['"])(.*)\1""", re.DOTALL)
_NOT_TEXT = re.compile(r"\\[A-Za-z0-9]|%[-0-9.*]*l{0,2}[a-z]|\{[A-Za-z_][^{}]{0,80}\}|\(\?P?<\w+>|\(\?.|\w-\w|\\")
_INCLUDE = re.compile(r"^[ \t]*#[ \t]*include.*", re.MULTILINE)
_FLEX_RULE = re.compile(r"^(\S{1,80})[ \t]+\{?[ \t]*(?:return\b|yylval)", re.MULTILINE)  # its pattern needs no quotes
_PIECE = re.compile(r"[A-Za-z_]\w*|[0-9]+|[!-~]", re.ASCII)
_WHOLE = re.compile(rf"[A-Za-z_]\w{{0,{LONGEST_WORD}}}|[0-9]{{1,10}}|(?:(?![\w\\])[!-~]){{1,{LONGEST_MARK}}}", re.ASCII)


@dataclass(frozen=True)
class SourceConstants:
    equal: tuple[int, ...]  # the numbers that something is tested to be equal to
    others: tuple[int, ...]  # bounds, and then sizes and the rest
    literals: tuple[str, ...]  # each that is one word or one mark, in written order and with repeats
    pieces: tuple[str, ...]  # the words and marks within longer literals, such as patterns
    texts: tuple[str, ...]  # those longer literals


def constants_in(language: Language, sources: Iterable[str]) -> SourceConstants:
    source = _INCLUDE.sub("", "\n".join(sources)[:LARGEST_SOURCE])
    quoted = [text for each in language.not_code.finditer(source) for text in _unquoted(each, source)]
    quoted += _FLEX_RULE.findall(source)
    literals = [text.strip() for text in quoted if _WHOLE.fullmatch(text.strip())]
    texts = [text for text in quoted if not _WHOLE.fullmatch(text.strip())]
    pieces = [piece for text in texts for piece in _pieces_of(text)]
    pieces += [mark for text in literals if not text[0].isalnum() and len(text) > 1 for mark in text]
    ranked = sorted(_numbers(language.not_code.sub(" ", source)), key=lambda each: each[0])
    equal = [number for rank, number in ranked if not rank]
    equal += [int(text) for text in literals if text.isdigit() and len(text) > 1]
    others = [number for _, number in ranked if number not in equal]
    others += [int(piece) for piece in pieces if piece.isdigit() and len(piece) <= 10]
    return SourceConstants(
        tuple(dict.fromkeys(equal)),
        tuple(dict.fromkeys(others)),
        tuple(text for text in literals if not text.isdigit()),
        tuple(piece for piece in pieces if not piece.isdigit()),
        tuple(dict.fromkeys(texts)),
    )


def _unquoted(found: re.Match[str], source: str) -> list[str]:
    """Nothing for a comment, and each word of `"int real".split()`."""
    quoted = _QUOTED.fullmatch(found[0])
    if quoted is None:
        return []
    return quoted[2].split() if source.startswith(".split(", found.end()) else [quoted[2]]


def _numbers(code: str) -> Iterator[tuple[int, int]]:
    """Each with a rank: 0 where something is tested to be equal to it, 1 for a bound or a modulus, and else 2."""
    for found in _NUMBER.finditer(code):
        before = code[max(found.start() - 40, 0) : found.start()]
        is_equal = _TEST_BEFORE.search(before) or _TEST_AFTER.match(code, found.end())
        yield (
            0 if is_equal else 1 if _BOUND_BEFORE.search(before) else 2,
            int(found[2] or found[1], 10 if found[2] else 16),
        )


def _pieces_of(text: str) -> list[str]:
    """None of a message; of a pattern or a list, its words, and the marks in its sets."""
    text = _NOT_TEXT.sub("\0", text)
    if len(text) <= LONGEST_SET and not re.search(r"[\w\0]|^\[.+\]$", text):
        return _PIECE.findall(text)
    if re.search(r"[A-Za-z:,] [A-Za-z\0]|: ?\0*$", text):
        return []
    sets = "".join(re.findall(r"\[\^?([^\[\]]*)\]", text))
    outside = re.sub(r"\[[^\[\]]*\]", "\0", text)
    return [*re.findall(r"\w+", outside, re.ASCII), *re.findall(r"(?!\w)[!-~]", sets)]
