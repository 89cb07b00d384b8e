"""Edits of the `%` lines: a precedence, an associativity, the pattern of a token or a comment."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from grader.grammar.model import Precedence
from grader.notation.scheme import Scheme
from grader.repair.edits.model import Change, Edit


def other_patterns(scheme: Scheme, reference: Scheme, lines: Sequence[str]) -> Iterator[Edit]:
    """`lines` are the student's text, since a declaration keeps no place."""
    patterns = [each.pattern for each in reference.terminals if each.pattern]
    for at, own in enumerate(scheme.terminals):
        places = _starting(lines, rf"%token\s+{re.escape(own.name)}\b")
        for pattern in patterns if own.pattern and places else ():
            terminals = (*scheme.terminals[:at], replace(own, pattern=pattern), *scheme.terminals[at + 1 :])
            yield Edit(Change.TOKEN, scheme=replace(scheme, terminals=terminals), lines=tuple(places))
    if (places := _starting(lines, r"%ignore\b")) and set(scheme.ignored) != set(reference.ignored):
        yield Edit(Change.TOKEN, scheme=replace(scheme, ignored=reference.ignored), lines=tuple(places))


def other_precedences(scheme: Scheme, lines: Sequence[str]) -> Iterator[Edit]:
    levels, places = scheme.precedences, _starting(lines, r"%(left|right|nonassoc)\b")

    def edit(changed: Iterable[Precedence], *at: int) -> Edit:
        other = replace(scheme, precedences=tuple(level for level in changed if level.terminals))
        return Edit(Change.PRECEDENCE, scheme=other, lines=tuple(places[min(each, len(places) - 1)] for each in at))

    if not places:
        return
    for at, level in enumerate(levels):
        flipped = replace(level, associativity="right" if level.associativity == "left" else "left")
        yield edit([*levels[:at], flipped, *levels[at + 1 :]], at)
        if at:
            yield edit([*levels[: at - 1], level, levels[at - 1], *levels[at + 1 :]], at - 1, at)
    operators = (each.body[-2] for each in scheme.grammar.productions if each.body[1:][-1:] == (each.head,))
    for operator in dict.fromkeys(name for name in operators if not scheme.grammar.is_nonterminal(name)):
        rest = [replace(level, terminals=tuple(t for t in level.terminals if t != operator)) for level in levels]
        for at, level in enumerate(rest):
            yield edit([*rest[:at], replace(level, terminals=(*level.terminals, operator)), *rest[at + 1 :]], at)
        for at in range(len(rest) + 1):
            yield edit([*rest[:at], Precedence("left", (operator,)), *rest[at:]], at)


def _starting(lines: Sequence[str], pattern: str) -> list[int]:
    return [number for number, line in enumerate(lines, 1) if re.match(pattern, line.strip())]
