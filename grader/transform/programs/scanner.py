"""What a program needs to know of its tokens."""

import re
from dataclasses import dataclass
from functools import reduce

from grader.builtins.typed import Type
from grader.grammar.lexer import COMMENT, lexer_for
from grader.grammar.model import Grammar
from grader.transform.programs.automaton import Edge, automaton_of

_NUMERALS = {"$integer": r"[-+]?[0-9]+", "$numeral": r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,9})?"}


@dataclass(frozen=True)
class Scanner:
    literals: tuple[tuple[str, str], ...]  # spelling and terminal, longest first
    patterns: tuple[tuple[str, str], ...]  # terminal and pattern; COMMENT for one that is skipped
    edges: tuple[Edge, ...]
    accepted: tuple[str, ...]  # for each state the terminal that ends there, or ""
    values: dict[str, Type]  # the type of each terminal's `val`
    fractional: frozenset[str]  # the terminals whose `val` may be a number that is not whole

    @property
    def legend(self) -> list[str]:
        return [
            "A transition diagram for the token classes. An edge is: from, lowest character, highest character, to.",
            *(f"  {name}: {pattern}" for name, pattern in self.patterns),
        ]


def scanner_of(grammar: Grammar) -> Scanner:
    literals = {each.spelling or each.name: each.name for each in grammar.terminals if each.pattern is None}
    patterns = {each.name: each.pattern for each in grammar.terminals if each.pattern is not None}
    automaton, lexer = automaton_of(patterns, grammar.ignored), lexer_for(grammar)

    def narrowest(names: frozenset[str]) -> str:
        if tokens := names - {COMMENT}:
            return reduce(lambda one, other: one if lexer.is_narrower(one, other) else other, tokens)
        return COMMENT if names else ""

    # Run beside the patterns of numerals, the automaton tells whether a token spells a number always, or never.
    readings = list(automaton_of(patterns | _NUMERALS).accepted) if patterns else []
    for spelling, name in literals.items():
        readings.append(frozenset({name, *(kind for kind, form in _NUMERALS.items() if re.fullmatch(form, spelling))}))
    values = dict.fromkeys((terminal.name for terminal in grammar.terminals), Type.NOTHING)
    for names in readings:
        for name in names - _NUMERALS.keys():
            values[name] |= Type.NUMBER if "$numeral" in names else Type.TEXT
    return Scanner(
        literals=tuple(sorted(literals.items(), key=lambda literal: -len(literal[0]))),
        patterns=(*patterns.items(), *((COMMENT, pattern) for pattern in grammar.ignored)),
        edges=automaton.edges,
        accepted=tuple(map(narrowest, automaton.accepted)),
        values=values,
        fractional=frozenset(n for names in readings if "$numeral" in names and "$integer" not in names for n in names),
    )
