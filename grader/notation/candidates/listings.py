"""The lines of a program that stands in a file beside the schemes."""

import re
from collections.abc import Iterator, Sequence

from grader.notation.patterns import WRITTEN_ARROW

_NO_TYPE = r"(?!(?:else|then|do|return|new|if|while|for|switch|print|begin|def)\b)"
_FUNCTION = re.compile(
    rf"\s*(?:(?:{_NO_TYPE}[a-z][\w:<>\[\]]+|[A-Z][a-z]\w+)[ *&]+){{1,4}}{_NO_TYPE}[\w':]+ ?\([^(){{}}]*\)"
    r"(?: *(?:throws|->|:) *\w+)? *(?P<opens>\{.*)?$"
    r"|\s*(?:(?:public|typedef) )?(?:class|struct|enum) \w+ *(?P<opens_type>\{.*)?$"
)
_PYTHON = re.compile(r"\s*(?:def \w+ ?\(.*\)|class \w+(?:\(.*\))?) *(?:-> *\w+ *)?:\s*$")
_JUMP = re.compile(r"[\w <>=!:]*\bgoto +([A-Za-z]+[0-9]+) *")
_LONGEST_FUNCTION = 400  # lines
_MOST_FUNCTIONS = 500


def program_lines(lines: Sequence[str]) -> set[int]:
    """Counted from 1. A helper that is one expression is a `def` of the scheme, and stays."""
    found: set[int] = set()
    index = headers = 0
    while index < len(lines):
        length = 0
        if len(lines[index]) < 200 and (_FUNCTION.match(lines[index]) or _PYTHON.match(lines[index])):
            if (headers := headers + 1) > _MOST_FUNCTIONS:
                break
            below = lines[index : index + _LONGEST_FUNCTION]
            length = max(_in_braces(below), default=0) or _indented(below)
        found.update(range(index + 1, index + length + 1))
        index += length or 1
    return found.union(*_fenced_with(found, lines), _labelled_code(lines))


def _labelled_code(lines: Sequence[str]) -> Iterator[int]:
    """In three-address code, `L1: x = t1` would pass for a production of L."""
    targets = {jump[1] for line in lines if len(line) < 200 and (jump := _JUMP.fullmatch(line))}
    for number, line in enumerate(lines if targets else (), 1):
        label, colon, instruction = line.partition(":")
        if colon and label.strip() in targets and not re.search(r"[{.|]", instruction):
            yield number


def _fenced_with(functions: set[int], lines: Sequence[str]) -> Iterator[range]:
    """A code block with no production is a program throughout, if it holds a function or says it is Python."""
    fences = [number for number, line in enumerate(lines, 1) if line.lstrip().startswith(("```", "~~~"))]
    for opener, closer in zip(fences[::2], fences[1::2], strict=False):
        inside = range(opener + 1, closer)
        rest = " ".join(lines[number - 1] for number in inside if number not in functions)
        is_python = re.search(r"(?i)py(?:thon3?)?\s*$", lines[opener - 1]) and re.search(r"\bimport |\binput\(", rest)
        if (is_python or not functions.isdisjoint(inside)) and not re.search(WRITTEN_ARROW, rest):
            yield inside


def _in_braces(lines: Sequence[str]) -> Iterator[int]:
    header = _FUNCTION.match(lines[0])
    if not header or not (header["opens"] or header["opens_type"] or "".join(lines[1:2]).strip() == "{"):
        return
    depth = 0
    for count, line in enumerate(lines, 1):
        if re.match(rf"\s*[A-Z]\w*'? +(?:{WRITTEN_ARROW}) ", line):
            return  # it has run on into a scheme
        bare = re.sub(r"""'[{}]'|"[^"]*\"""", "", line)
        depth += bare.count("{") - bare.count("}")
        if depth <= 0 and "}" in bare:
            yield count
            return


def _indented(lines: Sequence[str]) -> int:
    if not _PYTHON.match(lines[0]):
        return 0
    margin, body = len(lines[0]) - len(lines[0].lstrip()), []
    for count, line in enumerate(lines[1:], 2):
        if line[: margin + 1].strip():
            break
        body += [count] if line.strip() else []
    is_one_expression = not body or (lines[body[0] - 1].split()[0] == "return" and "class" not in lines[0])
    return 0 if is_one_expression else body[-1]
