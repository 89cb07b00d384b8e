"""The part of a scheme that an exercise gives, and the whole that it makes with a student's part.

What is given stands. A copy of it in the answer is harmless, and a changed copy is set aside with a warning.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from grader.diagnostics import Unusable, error, warning
from grader.grammar.model import Precedence, Production
from grader.messages import message
from grader.notation.actions import Assign, Attribute, Located, Name, Perform, Statement, rebuilt, walk
from grader.notation.faults import Findings
from grader.notation.given_names import in_the_names_of
from grader.notation.printer import show_statement
from grader.notation.scheme import Alternative, Form, Item, Scheme, Symbol, form_by_layout

Whole = TypeVar("Whole", bound=Located)


class Placed(NamedTuple):
    place: int  # how many body symbols stand to its left
    rule: Statement


@dataclass(frozen=True)
class Given:
    """A nonterminal that is left to the student has the one production `X -> X` in `scheme`, so it derives nothing."""

    scheme: Scheme
    reference: Scheme

    @cached_property
    def alternatives(self) -> dict[Production, Alternative]:
        """Without their places in given.sdt, since a line's number always means the student's own line."""
        own = (each for each in self.scheme.alternatives if not _is_stub(each))
        return {each.production: _placeless(each) for each in own}

    @property
    def nonterminals(self) -> frozenset[str]:
        return frozenset(self.scheme.grammar.alternatives)

    @property
    def variables(self) -> set[str]:
        rules = (rule for each in self.scheme.alternatives for rule in each.statements)
        return {target.word for rule in rules for target in _targets(rule) if isinstance(target, Name)}

    @cached_property
    def unfinished(self) -> tuple[Alternative, ...]:
        """Its productions that lack some of the reference's rules."""
        own = self.alternatives.values()
        return tuple(each for each in own if Counter(self._wanted(each.production)) - Counter(each.statements))

    def rules_of(self, production: Production) -> tuple[Statement, ...]:
        """Those that stand. One that the reference has in another form is a stub, which may be replaced."""
        rules = self.alternatives[production].statements if production in self.alternatives else ()
        others = [rule for rule in self._wanted(production) if rule not in rules]
        return tuple(
            rule
            for rule in rules
            if rule in self._wanted(production) or not any(_purposes(rule) & _purposes(other) for other in others)
        )

    def is_finished(self, production: Production) -> bool:
        return production in self.alternatives and self.alternatives[production] not in self.unfinished

    def left_out_of(self, scheme: Scheme) -> Scheme:
        """The scheme with only the rules that were not given."""
        own = (
            each.with_flat(item for item in each.flat if item not in self.rules_of(each.production))
            for each in scheme.alternatives
        )
        return replace(scheme, alternatives=tuple(own))

    def completed_by(self, own: Scheme, form: Form | None, findings: Findings) -> Scheme:
        own = in_the_names_of(self.scheme, self._asked, own, findings)
        merged, added = dict(self.alternatives), []
        for each in own.alternatives:
            if each.production not in merged:
                added.append(each)
            elif (both := self._merged(each, own, findings)) != self.alternatives[each.production]:
                merged[each.production] = both
        alternatives = [*merged.values(), *added]
        start = self._start(alternatives, added)
        alternatives.sort(key=lambda each: each.head.name != start)
        heads = {each.head.name for each in alternatives}
        if lacking := sorted(self.nonterminals - heads - ({self.scheme.grammar.start} - {start})):
            findings.add(Unusable(error("unreadable", message("given.no-production", names=tuple(lacking)))))
        terminals = {each.name: each for each in (*own.terminals, *self.scheme.terminals)}
        used = dict.fromkeys(symbol.name for each in alternatives for symbol in each.symbols[1:])
        functions = {each.name: each for each in (*own.functions, *map(_placeless, self.scheme.functions))}
        return Scheme(
            tuple(alternatives),
            form or self._form or form_by_layout(tuple(alternatives)),
            tuple(terminals[name] for name in used if name in terminals and name not in heads),
            _levels(self.scheme.precedences, own.precedences),
            tuple(functions.values()),
            tuple(dict.fromkeys((*self.scheme.ignored, *own.ignored))),
        )

    @cached_property
    def _asked(self) -> Scheme:
        return self.left_out_of(self.reference)

    def _wanted(self, production: Production) -> tuple[Statement, ...]:
        return next((each.statements for each in self.reference.alternatives if each.production == production), ())

    def _start(self, alternatives: Sequence[Alternative], added: Sequence[Alternative]) -> str:
        """Where the start symbol is left to the student and nothing given uses it, it may have any name."""
        start = self.scheme.grammar.start
        if any(each.head.name == start or start in each.production.body for each in alternatives):
            return start
        used = {name for each in alternatives for name in each.production.body if name != each.head.name}
        return next((each.head.name for each in added if each.head.name not in used | self.nonterminals), start)

    @property
    def _form(self) -> Form | None:
        """The student's layout must not break what is given, such as a rule that follows the symbol it serves."""
        is_late = any(
            isinstance(target, Attribute) and 0 < target.position <= place
            for each in self.alternatives.values()
            for place, rule in _placed(each)
            for target in _targets(rule)
        )
        is_declared = self.scheme.form != form_by_layout(self.scheme.alternatives)
        return self.scheme.form if is_late or is_declared else None

    def _merged(self, own: Alternative, scheme: Scheme, findings: Findings) -> Alternative:
        production = own.production
        given = _placed(self.alternatives[production])
        own = _in_the_given_names(own, [rule for _, rule in given])
        missing, kept, is_extended = list(given), list[Placed](), False
        for place, rule in _placed(own):
            copied = next((each for each in missing if each.rule == rule), None)
            changed = None if copied else self._changed_by(rule, own, given)
            if changed and changed.rule in self.rules_of(production):
                shown = show_statement(changed.rule, own, scheme)
                findings.remark(warning("given-changed", message("given.changed", rule=shown), rule.span))
                copied = changed
            if copied is None:
                missing, is_extended = [each for each in missing if each != changed], True
                kept.append(Placed(place, rule))
            elif copied in missing and copied.place == place:
                missing.remove(copied)
                kept.append(copied)
        for each in missing:
            earlier = given[: given.index(each)]
            needed = [at for at, other in enumerate(kept) if other in earlier or _feeds(other.rule, each.rule)]
            kept.insert(max(needed, default=-1) + 1, each)
        items: list[Item] = []
        for place, symbol in enumerate(own.symbols):
            items += [*([symbol] if place else []), *(each.rule for each in kept if each.place == place)]
        return own.with_flat(items) if is_extended else self.alternatives[production]

    def _changed_by(self, rule: Statement, own: Alternative, given: Sequence[Placed]) -> Placed | None:
        """An attribute has one rule. A second effect is an addition if the reference has more of them too."""
        purposes = _purposes(rule)
        alike = [each for each in given if _purposes(each.rule) & purposes]
        if any(isinstance(each, Attribute) for each in purposes):
            return next(iter(alike), None)
        has_room = sum(bool(_purposes(each) & purposes) for each in self._wanted(own.production)) > len(alike)
        return None if has_room else next((each for each in alike if each.rule not in own.statements), None)


@dataclass(frozen=True)
class Gaps(Given):
    """Stands in for what is given while given.sdt itself is read: `scheme` is then the reference."""

    def completed_by(self, own: Scheme, form: Form | None, findings: Findings) -> Scheme:
        heads, start = own.grammar.alternatives, self.reference.grammar.start
        used = dict.fromkeys(name for each in own.alternatives for name in each.production.body)
        start = start if start in used or not self.nonterminals.isdisjoint(heads) else own.grammar.start
        left = [name for name in dict.fromkeys([start, *used]) if name in self.nonterminals and name not in heads]
        alternatives = [*own.alternatives, *(Alternative(Symbol(name), (Symbol(name),)) for name in left)]
        return replace(own, alternatives=tuple(sorted(alternatives, key=lambda each: each.head.name != start)))


def _is_stub(alternative: Alternative) -> bool:
    return alternative.production.body == (alternative.head.name,) and not alternative.actions


def _placeless(whole: Whole) -> Whole:
    inside = rebuilt(whole, lambda part: None if part is whole else _placeless(part))
    return replace(inside, span=None)


def _placed(alternative: Alternative) -> list[Placed]:
    return [Placed(place, rule) for place, action in alternative.actions for rule in action.statements]


def _targets(rule: Statement) -> set[Located]:
    return {target for part in walk(rule) if isinstance(part, Assign) for target in part.targets}


def _purposes(rule: Statement) -> set[object]:
    """What it sets, or else what it calls."""
    return {*_targets(rule)} or {part.call.function for part in walk(rule) if isinstance(part, Perform)}


def _feeds(rule: Statement, other: Statement) -> bool:
    return not (_targets(rule) - _targets(other)).isdisjoint(walk(other))


def _in_the_given_names(own: Alternative, given: Sequence[Statement]) -> Alternative:
    """A copy may call a local `a` where the given has `L1`. The two are one if more rules are then alike."""

    def locals_in(rules: Iterable[Statement]) -> list[Located]:
        return list(dict.fromkeys(t for rule in rules for t in _targets(rule) if isinstance(t, Name)))

    theirs, ours = locals_in(given), locals_in(own.statements)
    names = dict(zip([n for n in ours if n not in theirs], [n for n in theirs if n not in ours], strict=False))
    renamed = rebuilt(own, lambda part: replace(names[part], span=part.span) if part in names else None)
    gain = sum(rule in given for rule in renamed.statements) - sum(rule in given for rule in own.statements)
    return renamed if gain > len(names) else own


def _levels(given: Sequence[Precedence], own: Sequence[Precedence]) -> tuple[Precedence, ...]:
    named = {name for level in own for name in level.terminals}
    rest = (replace(level, terminals=tuple(n for n in level.terminals if n not in named)) for level in given)
    return (*(level for level in rest if level.terminals), *own)
