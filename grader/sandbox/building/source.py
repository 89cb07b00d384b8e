"""Looking at a program's text without parsing it. Every pattern here takes time linear in the text."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import PurePosixPath

from grader.diagnostics import Diagnostic, Span, note
from grader.messages import Message

# An unclosed comment or literal runs to its natural end, so that no search starts over.
COMMENT = r"//[^\n]*|/\*.*?(?:\*/|\Z)"
LITERAL = r"""\"\"\".*?(?:\"\"\"|\Z)|"(?:\\.|[^"\\\n])*+"?|(?<![0-9])'(?:\\.|[^'\\\n])*+'?"""
NOT_CODE = re.compile(rf'{COMMENT}|\bR"(\w{{0,16}})\(.*?(?:\)\1"|\Z)|{LITERAL}', re.DOTALL)
STRING = re.compile(r"""\w{0,2}#*+(["'])([^"'\n]++)\1#*+""")
STATEMENT = re.compile(r"[;{}]|^\s*+#")
PARAMETERS = r"\((?:[^(){};]|\([^(){};]{0,200}+\)){0,400}+\)"
# Between a function's parameters and its body: C++'s qualifiers, or the declarations of K&R C.
BEFORE_BODY = r"(?:[\w\s>-]{0,80}+|(?:\s*+[A-Za-z_][\w\s,*\[\]]{0,200}+;){1,12}+\s*+)"


def extension(path: str) -> str:
    return PurePosixPath(path).suffix.lower()


def having(files: Mapping[str, str], extensions: Iterable[str]) -> dict[str, str]:
    wanted = set(extensions)
    return {path: text for path, text in files.items() if extension(path) in wanted}


def blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def code_of(text: str, not_code: re.Pattern[str] = NOT_CODE) -> str:
    """The text with blanks for its comments and for what its quotes hold. Every offset stays."""

    def hidden(found: re.Match[str]) -> str:
        piece = found[0]
        quoted = piece[0] in "\"'" and len(piece) > 1 and piece[-1] == piece[0]
        return piece[0] + blank(piece[1:-1]) + piece[0] if quoted else blank(piece)

    return not_code.sub(hidden, text)


def without_comments(text: str) -> str:
    return NOT_CODE.sub(lambda found: blank(found[0]) if found[0][0] == "/" else found[0], text)


def string_literals(text: str, not_code: re.Pattern[str] = NOT_CODE) -> Iterator[tuple[int, str]]:
    """What each string of one line holds, as it is written, and its offset."""
    for found in not_code.finditer(text):
        if string := STRING.fullmatch(text, found.start(), found.end()):
            yield string.start(2), string[2]


def definition(name: str, code: str) -> re.Match[str] | None:
    """Where a C or C++ function is defined. `name` is a pattern."""
    return re.search(rf"\b(?:{name})\s*+{PARAMETERS}{BEFORE_BODY}\{{", code)


def replace_in_code(text: str, pattern: str, replacement: Callable[[re.Match[str]], str], code: str = "") -> str:
    """Like re.sub, but it matches in the text's code only."""
    pieces, position = [], 0
    for found in re.finditer(pattern, code or code_of(text)):
        pieces += [text[position : found.start()], replacement(found)]
        position = found.end()
    return "".join([*pieces, text[position:]])


def span_at(text: str, offset: int, length: int = 1) -> Span:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return Span(line, column, line, column + length)


def span_of_line(text: str, line: int, column: int = 1) -> Span:
    """A tool's position, kept inside the text."""
    lines = text.split("\n")
    line = min(max(line, 1), len(lines))
    column = min(max(column, 1), len(lines[line - 1]) + 1)
    return Span(line, column, line, column + 1)


def allowance(what: Message, file: str = "", text: str = "", offset: int | None = None) -> Diagnostic:
    """The note on something that was let pass, or supplied."""
    return note("allowance", what, None if offset is None else span_at(text, offset), file=file)
