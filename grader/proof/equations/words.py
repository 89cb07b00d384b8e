"""Freedoms of a scheme that prints whole words: where it puts its blanks, and whether it prints `007` or `7`."""

from collections.abc import Iterable
from itertools import pairwise

from grader.grammar.model import Terminal
from grader.proof.equations.model import PRINTED, TOKEN_TEXT, Equations, System, attribute
from grader.proof.equations.slicing import rewritten, terms_of
from grader.proof.terms import sorts
from grader.proof.terms.logic import CHOICE, choice
from grader.proof.terms.model import CONSTANT, VARIABLE, Term, replaced
from grader.proof.terms.shown import ROW, Spacing, row, shown
from grader.proof.terms.structures import token_value
from grader.proof.tokens import prints_as_written, sort_of_value


def with_numerals_by_value(system: System, terminals: Iterable[Terminal], spacing: Spacing) -> System:
    by_value = spacing.marks_stand_alone and keeps_words_apart(system)
    numerals = {
        each.name
        for each in terminals
        if each.pattern
        and (prints_as_written(each.pattern) or (by_value and sort_of_value(each.pattern) == sorts.INTEGER))
    }

    def change(equations: Equations, term: Term) -> Term:
        texts = [attribute(at, TOKEN_TEXT, sorts.TEXT) for at, name in enumerate(equations.body, 1) if name in numerals]
        return replaced(
            term, {shown(spacing, text): shown(spacing, token_value(sorts.INTEGER, text)) for text in texts}
        )

    return rewritten(system, change)


def with_blanks_round_words(system: System, spacing: Spacing) -> System:
    """Then it is the same whether a rule puts the blank before a word or after it."""

    def padded(term: Term) -> Term:
        if term.operator is CHOICE:
            return choice(term.arguments[0], padded(term.arguments[1]), padded(term.arguments[2]))
        if term.operator is ROW:
            return row(spacing, *map(padded, term.arguments))
        if term.operator is CONSTANT and not term.detail.strip():
            return row(spacing)
        return term if term.operator is VARIABLE else row(spacing, " ", term, " ")

    return rewritten(system, lambda _, term: padded(term) if term.sort == sorts.SHOWN else term)


def keeps_words_apart(system: System) -> bool:
    """Whether no printed value ever touches another text, where it would be part of a longer word."""
    rows = (term.arguments for term in terms_of(system) if term.operator is ROW)
    return all(_ends_in_a_blank(left) or _starts_with_a_blank(right) for row in rows for left, right in pairwise(row))


def _ends_in_a_blank(piece: Term) -> bool:
    is_whole_lines = piece.operator is VARIABLE and piece.detail[1] == PRINTED
    return is_whole_lines or (piece.operator is CONSTANT and piece.detail[-1].isspace())


def _starts_with_a_blank(piece: Term) -> bool:
    return piece.operator is CONSTANT and piece.detail[0].isspace()
