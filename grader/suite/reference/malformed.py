"""Inputs with a syntax error: where it lies, and whether every right program finds it there."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise

from grader.compare.errors import ErrorFormats
from grader.grammar.budget import OverBudget
from grader.grammar.lalr import lalr_table
from grader.grammar.lexer import STRAY, lexer_for
from grader.grammar.model import Grammar
from grader.grammar.parser import Rejected, parser_for
from grader.grammar.tree import Node, Token
from grader.suite.reference.completion import Completer
from grader.suite.reference.fairness import Spelling
from grader.suite.reference.left_out import LeftOut, Reason
from grader.suite.reference.observation import Observation


class Malformed:
    def __init__(
        self,
        grammar: Grammar,
        spelling: Spelling,
        errors: ErrorFormats,
        trouble_with: Callable[[Node], LeftOut | None] | None,
    ) -> None:
        """`trouble_with` runs a sentence. It is None where no run can stop."""
        self._grammar, self._spelling, self._errors, self._trouble_with = grammar, spelling, errors, trouble_with

    def examine(self, text: str, plain: str, offset: int) -> Observation | LeftOut:
        """`plain` is the text with no layout, and `offset` is where the parser stopped."""
        error = self._errors.syntax
        # A comment that is never closed is one error to some programs, and another to others.
        if not self._spelling.is_fair_to_reject(plain) or self._spelling.comments.opens_in(plain):
            return LeftOut(text, Reason.LEXING)
        if self._errors.names_a_place:
            token = _offending_token(self._grammar, text)
            if token is None or not _has_one_place(self._spelling.scan(text), token):
                return LeftOut(text, Reason.ERROR_PLACE)
            offset, error = token.offset, self._errors.syntax_error(text, token.offset, token.text)
        return self._early_failure(text, offset) or Observation(text, stops_at=offset, error=error)

    def _early_failure(self, text: str, offset: int) -> LeftOut | None:
        """A program computes as it parses: in `1/0+` it divides by zero before it meets the syntax error."""
        if self._trouble_with is None:
            return None
        troubles = []
        for tree in self._completer.completions(text[:offset]):
            if (trouble := self._trouble_with(tree)) is None:
                return None
            troubles.append(trouble)
        return LeftOut(text, Reason.EARLY_FAILURE, work=sum(each.work for each in troubles)) if troubles else None

    @cached_property
    def _completer(self) -> Completer:
        return Completer(self._grammar, self._spelling)


def _offending_token(grammar: Grammar, text: str) -> Token | None:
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
    token = _offending_token(grammar, text)
    return errors.syntax_error(text, token.offset, token.text) if token and token.text.strip() else ""


def _has_one_place(tokens: Sequence[Token], offending: Token) -> bool:
    """A program may read all tokens before it parses, and so meet a later stray first; and may take `2a` for one."""
    if not offending.text.strip():
        return False  # the end of the input, or of a line
    if offending.symbol != STRAY and any(token.symbol == STRAY for token in tokens):
        return False
    near = (pair for pair in pairwise(tokens) if offending.offset in (pair[0].offset, pair[1].offset))
    touching = (a.text[-1] + b.text[0] for a, b in near if a.offset + len(a.text) == b.offset)
    return not any(re.fullmatch("[0-9][A-Za-z]", pair) for pair in touching)
