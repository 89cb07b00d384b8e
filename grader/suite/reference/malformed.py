"""Inputs with a syntax error: where it lies, and whether every right program finds it there."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise

from grader.compare.errors import ErrorFormats
from grader.diagnostics import Span
from grader.grammar.budget import OverBudget
from grader.grammar.lalr import Item, lalr_table
from grader.grammar.lexer import STRAY, lexer_for
from grader.grammar.model import Grammar
from grader.grammar.parser import Rejected, parser_for
from grader.grammar.tree import Node, Token
from grader.notation.actions import Call, Condition, walk
from grader.notation.scheme import Scheme
from grader.suite.reference.completion import Completer
from grader.suite.reference.constants import may_reject
from grader.suite.reference.fairness import Spelling
from grader.suite.reference.left_out import LeftOut, Reason
from grader.suite.reference.observation import Observation


class Malformed:
    def __init__(
        self,
        reference: Scheme,
        spelling: Spelling,
        errors: ErrorFormats,
        trouble_with: Callable[[Node], LeftOut | None] | None,
    ) -> None:
        """`trouble_with` runs a sentence. It is None where no run can stop."""
        self._grammar, self._spelling, self._errors, self._trouble_with = (
            reference.grammar,
            spelling,
            errors,
            trouble_with,
        )
        self._checks = _checks_in(reference) if errors and may_reject(reference) else {}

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
        troubles = self._troubles_after(text[:offset])
        if troubles or self._breaks_a_rule_by_default(text[:offset]):
            return LeftOut(text, Reason.EARLY_FAILURE, work=sum(each.work for each in troubles))
        return None

    def _troubles_after(self, prefix: str) -> list[LeftOut]:
        """Empty if some completion of it runs well."""
        troubles = []
        for tree in self._completer.completions(prefix):
            if self._trouble_with is None or (trouble := self._trouble_with(tree)) is None:
                return []
            troubles.append(trouble)
        return troubles

    def _breaks_a_rule_by_default(self, prefix: str) -> bool:
        """At a token that fits no branch, a program takes its last: in `f);` it may check that f is a variable."""
        ways = self._completer.ways_on(prefix) if self._checks else ()
        by_checks = {
            frozenset(span for item in passed for span in self._checks.get(item, ())): token for token, passed in ways
        }
        for spans, token in by_checks.items():
            broken = (
                (each.problem.span for each in self._troubles_after(f"{prefix} {token}") if each.problem)
                if spans
                else ()
            )
            if any(place and span.contains(place) for place in broken for span in spans):
                return True
        return False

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


def _checks_in(reference: Scheme) -> dict[Item, list[Span]]:
    """The actions that may reject, by their places."""
    checks: dict[Item, list[Span]] = {}
    for production, alternative in enumerate(reference.alternatives):
        for place, action in alternative.actions:
            if any(isinstance(part, Condition | Call) for part in walk(action)):
                checks.setdefault(Item(production, place), []).extend(
                    filter(None, (each.span for each in action.statements))
                )
    return checks
