"""Puts bodies and their actions together as alternatives."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from grader.notation import actions
from grader.notation.actions import HEAD, ForeignAttribute, Name, Statement
from grader.notation.faults import Findings, unreadable
from grader.notation.layout.drafts import RawAlternative, RawPiece
from grader.notation.layout.shapes import LineShapes
from grader.notation.patterns import label_of
from grader.notation.rules.conventions import (
    with_body_as_text,
    with_names_as_entries,
    with_patterns_matched,
    with_yacc_defaults,
)
from grader.notation.rules.occurrences import Occurrences, places_by_label
from grader.notation.rules.parser import parse_action
from grader.notation.rules.resolution import Positions, Spellings
from grader.notation.scheme import Action, Alternative, Symbol
from grader.notation.symbols.bodies import Body
from grader.notation.symbols.lexicon import Lexicon


@dataclass(frozen=True)
class _Parsed:
    """An alternative whose attributes are still named by their labels."""

    alternative: Alternative
    uses: Counter[tuple[str, str]]  # by label and attribute; a target's attribute starts with "="
    places: dict[str, list[int]]


class Assembler:
    def __init__(
        self, lexicon: Lexicon, functions: Collection[str], findings: Findings, *, joins_neighbours: bool = False
    ) -> None:
        self.joins_neighbours = joins_neighbours
        self.lexicon = lexicon
        self.functions = functions
        self.findings = findings
        self.variables: set[str] = set()

    def alternatives(self, bodies: list[tuple[RawAlternative, Body]]) -> list[Alternative]:
        written = [self._written(draft, body) for draft, body in bodies]
        self.variables |= {t.word for a in written for t in _targets(a) if isinstance(t, Name) and t.word[0] != "$"}
        parsed = [self._in_one_spelling(alternative) for alternative in written]
        for (draft, _), before, after in zip(bodies[1:], parsed, parsed[1:], strict=False):
            if draft.after_bar:
                self._check_bar(draft, before, after)
        inherited, synthesized = _directions(parsed)
        placed = [self._placed(each, inherited, synthesized) for each in parsed]
        if any(label == "$$" for each in parsed for label, _ in each.uses):
            placed = with_yacc_defaults(placed, self.findings)
        defined = {*self.functions, *self.variables}
        placed = [with_patterns_matched(alternative, defined, self.findings) for alternative in placed]
        return placed if "lookup" in self.functions else with_names_as_entries(placed, self.findings)

    def _written(self, draft: RawAlternative, body: Body) -> Alternative:
        labels = {label for symbol in body.symbols for label in (symbol.label, symbol.name)}
        labels |= {label + digit for label in labels for digit in "0123"}
        items = [item if isinstance(item, Symbol) else self._action(item, body, labels) for item in body.items]
        return Alternative(body.head, tuple(items), body.precedence, span=draft.text.span)

    def _action(self, piece: RawPiece, body: Body, labels: Collection[str]) -> Action:
        shapes, text = LineShapes(self.lexicon.nonterminals), piece.content.text
        if (
            piece.braced
            and not re.search(r"[.=(←$]", text)
            and shapes.nonterminals_in(text)
            and shapes.is_symbols(text)
        ):
            self.findings.add(unreadable(piece.text.span, "braces-as-terminals", inside=str(piece.content)))
            return Action((), span=piece.text.span)
        rules = with_body_as_text(piece.content, body, self.lexicon, self.findings)
        return Action(parse_action(rules, labels, self.findings, self.joins_neighbours), span=piece.text.span)

    def _in_one_spelling(self, alternative: Alternative) -> _Parsed:
        labels = {label for symbol in alternative.symbols for label in (symbol.label, symbol.name)}
        spellings = Spellings(self.functions, self.variables, self.lexicon.nonterminals, labels)
        items = [self._each(item, spellings) if isinstance(item, Action) else item for item in alternative.items]
        alternative = replace(alternative, items=tuple(items))
        targets = {id(target) for target in _targets(alternative)}
        uses: Counter[tuple[str, str]] = Counter()
        for node in _nodes(alternative):
            if isinstance(node, ForeignAttribute):
                uses[node.label, ("=" if id(node) in targets else "") + node.name] += 1
            elif isinstance(node, Name) and node.word.rstrip("_0123456789") in self.lexicon.tokens:
                uses[label_of(node.word), ""] += 1
        places = places_by_label(alternative.symbols, {label for label, _ in uses}, self.lexicon.nonterminals)
        return _Parsed(alternative, uses, places)

    def _each(self, action: Action, change: Spellings | Positions) -> Action:
        statements: list[Statement] = []
        for statement in action.statements:
            with self.findings.independent():
                statements.append(change.statement(statement))
        return replace(action, statements=tuple(statements))

    def _check_bar(self, draft: RawAlternative, before: _Parsed, after: _Parsed) -> None:
        """In `E -> E1 | T { ... E1.val ... }` the bar is meant as a terminal."""
        left = before.alternative
        if left.actions or not left.span or left.span.end_line != draft.opener.span.line:
            return
        foreign = {label for label, _ in after.uses if label not in after.places}
        names = [symbol.name for symbol in left.symbols[1:]]
        only_itself = names == [left.head.name]
        if names[-2:-1] == ["("] and [symbol.name for symbol in after.alternative.symbols[2:3]] == [")"]:
            self.findings.warn("assumed-layout", draft.opener.span, "bar-in-group")
        no_symbols = len(after.alternative.symbols) == 1
        if only_itself or (no_symbols and foreign and foreign <= {symbol.label for symbol in left.symbols[1:]}):
            self.findings.add(unreadable(draft.opener.span, "bar-as-terminal"))

    def _placed(
        self, parsed: _Parsed, inherited: set[tuple[str, str]], synthesized: set[tuple[str, str]]
    ) -> Alternative:
        alternative = parsed.alternative
        occurrences = Occurrences(
            alternative.symbols, parsed.places, inherited, synthesized, parsed.uses, _dollars(parsed), self.findings
        )
        tokens = {name for name in self.lexicon.tokens if name not in self.lexicon.nonterminals}
        placed = iter(
            [
                self._each(action, Positions(occurrences, tokens, self.variables, passed))
                for passed, action in alternative.actions
            ]
        )
        return replace(
            alternative, items=tuple(next(placed) if isinstance(item, Action) else item for item in alternative.items)
        )


def _nodes(alternative: Alternative) -> Iterator[actions.Located]:
    return (node for _, action in alternative.actions for node in actions.walk(action))


def _targets(alternative: Alternative) -> Iterator[actions.Target]:
    return (target for node in _nodes(alternative) if isinstance(node, actions.Assign) for target in node.targets)


def _directions(parsed: list[_Parsed]) -> tuple[set[tuple[str, str]], set[tuple[str, str]]]:
    """The inherited and the synthesized attributes, going by the rules whose target is beyond doubt."""
    inherited: set[tuple[str, str]] = set()
    synthesized: set[tuple[str, str]] = set()
    for each in parsed:
        for label, name in each.uses:
            places = each.places.get(label, [])
            if name.startswith("=") and places and (places == [HEAD] or HEAD not in places):
                (synthesized if HEAD in places else inherited).add((each.alternative.symbols[places[0]].name, name[1:]))
    return inherited - synthesized, synthesized


def _dollars(parsed: _Parsed) -> list[int | None]:
    """`$n` counts symbols; Yacc also counts inner actions, which shows where n is beyond the last symbol."""
    length = len(parsed.alternative.symbols) - 1
    positions = iter(range(1, length + 1))
    if all(int(label[1:]) <= length for label, _ in parsed.uses if re.fullmatch(r"\$\d+", label)):
        return list(positions)
    return [next(positions) if isinstance(item, Symbol) else None for item in parsed.alternative.items]
