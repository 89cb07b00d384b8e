"""Where an input's syntax error lies, and whether every right program finds it there."""

import re
from collections.abc import Sequence
from itertools import pairwise

from grader.compare.errors import ErrorFormats
from grader.grammar.budget import OverBudget
from grader.grammar.lalr import lalr_table
from grader.grammar.lexer import STRAY, lexer_for
from grader.grammar.model import Grammar
from grader.grammar.parser import Rejected, parser_for
from grader.grammar.tree import Token


def offending_token(grammar: Grammar, text: str) -> Token | None:
    """The first that no sentence could have there; it may be a stray character or END. None if there is no such."""
    parser, table = parser_for(grammar), lalr_table(grammar)
    # Where the table has to choose, it may stop at a token that another choice would take.
    parse = parser.forest if table.conflicts or any(table.overruled) else parser.parse
    try:
        parse(text)
    except Rejected as rejection:
        return next((token for token in lexer_for(grammar).scan(text) if token.offset >= rejection.offset), None)
    except OverBudget:
        pass
    return None


def syntax_error_of(grammar: Grammar, text: str, errors: ErrorFormats) -> str:
    """What `[errors]` asks for. Empty where any rejection passes, as it does at an end that has no place."""
    if not errors.names_a_place:
        return errors.syntax
    token = offending_token(grammar, text)
    return errors.syntax_error(text, token.offset, token.text) if token and token.text.strip() else ""


def has_one_place(tokens: Sequence[Token], offending: Token) -> bool:
    """A program may read all tokens before it parses, and so meet a later stray first; and may take `2a` for one."""
    if not offending.text.strip():
        return False  # the end of the input, or of a line
    if offending.symbol != STRAY and any(token.symbol == STRAY for token in tokens):
        return False
    near = (pair for pair in pairwise(tokens) if offending.offset in (pair[0].offset, pair[1].offset))
    touching = (a.text[-1] + b.text[0] for a, b in near if a.offset + len(a.text) == b.offset)
    return not any(re.fullmatch("[0-9][A-Za-z]", pair) for pair in touching)
