"""Lines such as `%skip ...`, which look like declarations and which the reader passes over as it does prose."""

import re
from collections.abc import Iterator

from grader.diagnostics import Span
from grader.notation.layout.declarations import DIRECTIVES
from grader.notation.markup.quoting import without_strings_and_comments
from grader.notation.scheme import Scheme
from grader.notation.source import Source

OF_YACC = ("prec", "empty", "union")  # they are read, though not as lines of their own
_DECLARATION = re.compile(r"(?m)^[ \t]*([%％]([A-Za-z_][\w-]*))")


def unknown_declarations(text: str, scheme: Scheme) -> Iterator[tuple[str, Span]]:
    """Each one's first word and place. The scheme is the one read from the text; in its actions `%` is an operator."""
    actions = [action.span for each in scheme.alternatives for _, action in each.actions if action.span]
    code = [*actions, *(function.body.span for function in scheme.functions if function.body.span)]
    bare = without_strings_and_comments(Source(text).whole())
    for found in _DECLARATION.finditer(bare.text):
        span = bare.group(found, 1).span
        if found[2] not in (*DIRECTIVES, *OF_YACC) and not any(each.line < span.line <= each.end_line for each in code):
            yield found[1], span
