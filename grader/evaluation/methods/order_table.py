"""What was computed on a tree, a row at a time: the trace of `tree` and of `passes`."""

from collections.abc import Iterator

from grader.evaluation.run import Annotated, Effect, Instance
from grader.evaluation.trace import Cell, Column
from grader.grammar.tree import Node, Token
from grader.messages import message
from grader.notation.printer import show_statement
from grader.values.printing import clip, one_line

PHRASE_TOKENS = 12
VALUE_WIDTH = 80
COLUMNS = (
    Column("attribute", message("traces.attribute")),
    Column("phrase", message("traces.phrase")),
    Column("rule", message("traces.rule")),
    Column("needs", message("traces.needs")),
    Column("value", message("traces.value")),
)


def rows(annotated: Annotated) -> Iterator[tuple[Cell, ...]]:
    """A row names the earlier ones by their numbers, from 1, as the dependency graph does."""
    numbers = {entry: number for number, entry in enumerate(annotated.order, 1)}
    tokens, extents = _extents(annotated.tree)
    for entry in annotated.order:
        start, end = extents[entry.node]
        words = [token.text for token in tokens[start : min(end, start + PHRASE_TOKENS)]]
        phrase = clip(" ".join(words + ["…"] * (end - start > PHRASE_TOKENS)), 40) or "ε"
        needs = ", ".join(str(numbers[read]) for read in entry.reads)
        name = f"{entry.node.symbol}.{entry.name}" if isinstance(entry, Instance) else entry.node.symbol
        yield name, phrase, _rule(entry, annotated), needs, _value(entry)


def _rule(entry: Instance | Effect, annotated: Annotated) -> Cell:
    if entry.statement and entry.alternative:
        return show_statement(entry.statement, entry.alternative, annotated.scheme)
    if entry.alternative:
        return message("traces.handed-on")
    return message("traces.from-lexer") if isinstance(entry.node, Token) else message("traces.given")


def _value(entry: Instance | Effect) -> Cell:
    if isinstance(entry, Instance):
        return one_line(entry.content, VALUE_WIDTH)
    return message("traces.prints", text=one_line("\n".join(entry.printed), VALUE_WIDTH)) if entry.printed else ""


def _extents(root: Node) -> tuple[list[Token], dict[Node | Token, tuple[int, int]]]:
    """The tokens, and the stretch of them under each node."""
    tokens: list[Token] = []
    extents: dict[Node | Token, tuple[int, int]] = {}
    pending: list[tuple[Node | Token, int | None]] = [(root, None)]
    while pending:
        current, start = pending.pop()
        if isinstance(current, Token):
            extents[current] = len(tokens), len(tokens) + 1
            tokens.append(current)
        elif start is None:
            pending += [(current, len(tokens)), *((child, None) for child in reversed(current.children))]
        else:
            extents[current] = start, len(tokens)
    return tokens, extents
