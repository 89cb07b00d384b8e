"""One edit of a scheme, and the kinds that there are."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

from grader.grammar.model import Terminal
from grader.notation.actions import Located, Statement
from grader.notation.scheme import Alternative, Form, Item, Scheme, form_by_layout


class Change(StrEnum):
    """Each is described to the student by the message `repair.VALUE`."""

    PUNCTUATION = "punctuation"
    SPELLING = "spelling"
    OPERATOR = "operator"
    CONSTANT = "constant"
    TEXT = "text"
    SUBSCRIPT = "subscript"
    ATTRIBUTE = "attribute"
    TARGET = "target"
    FUNCTION = "function"
    ORDER = "order"
    GROUPING = "grouping"
    PART_ADDED = "part-added"
    PART_DROPPED = "part-dropped"
    REWRITTEN = "rewritten"
    RULE_ADDED = "rule-added"
    RULE_DROPPED = "rule-dropped"
    MOVED = "moved"
    SYMBOL = "symbol"
    TOKEN = "token"
    PRECEDENCE = "precedence"
    PRODUCTION_ADDED = "production-added"
    PRODUCTION_DROPPED = "production-dropped"

    @property
    def cost(self) -> float:
        """In rules: one that has to be written anew is 1."""
        if self in (Change.PUNCTUATION, Change.SPELLING):
            return 0.2
        return 1.0 if self in (Change.REWRITTEN, Change.RULE_ADDED) else 0.5


@dataclass(slots=True)
class Edit:
    """Most change the rules of one production, and then have its `items`. The others have the whole `scheme`."""

    change: Change
    production: int | None = None  # in the scheme before the edit; in that after it, for one that is added
    items: tuple[Item, ...] | None = None
    scheme: Scheme | None = None
    old: Statement | None = None  # the rule that is changed, moved or dropped
    new: Statement | None = None
    parts: tuple[Located, ...] = ()  # where in the student's text
    lines: tuple[int, ...] = ()  # where no part says it
    times: int = 1  # in how many rules it is made

    @property
    def cost(self) -> float:
        return self.change.cost * self.times

    def applied_to(self, scheme: Scheme, fixed_form: Form | None) -> Scheme:
        if self.scheme is not None:
            return self.scheme
        assert self.production is not None and self.items is not None
        alternatives = list(scheme.alternatives)
        alternatives[self.production] = alternatives[self.production].with_flat(self.items)
        changed = replace(scheme, alternatives=tuple(alternatives))
        follows_layout = fixed_form is None and scheme.form == form_by_layout(scheme.alternatives)
        return replace(changed, form=form_by_layout(changed.alternatives)) if follows_layout else changed


@dataclass(frozen=True)
class Step:
    """An edit of a repair."""

    edit: Edit
    before: Scheme


def merged(steps: tuple[Step, ...], step: Step) -> tuple[Step, ...]:
    """With one more, unless it is part of an earlier one: of a new production, or of a rule that is as good as new."""
    edit = step.edit
    for at, earlier in enumerate(steps):
        first = earlier.edit
        if first.change is Change.PRODUCTION_ADDED and edit.items and first.production == edit.production:
            return steps
        if edit.old is None or first.new is not edit.old:
            continue
        if first.old is None or (first.cost + edit.cost > 1 and Change.MOVED not in (first.change, edit.change)):
            change = Change.RULE_ADDED if first.old is None else Change.REWRITTEN
            return (*steps[:at], replace(earlier, edit=replace(first, change=change, new=edit.new)), *steps[at + 1 :])
        # The student is told of the rule as they wrote it.
        return (*steps, Step(replace(edit, old=first.old, production=first.production), earlier.before))
    return (*steps, step)


def with_grammar(scheme: Scheme, alternatives: Iterable[Alternative], offered: Iterable[Terminal] = ()) -> Scheme:
    """With other productions, and just the terminals that they use: its own, or else `offered` ones."""
    alternatives = tuple(alternatives)
    known = {terminal.name: terminal for terminal in (*offered, *scheme.terminals)}
    heads = {alternative.head.name for alternative in alternatives}
    used = dict.fromkeys(symbol.name for alternative in alternatives for symbol in alternative.symbols[1:])
    terminals = tuple(known.get(name) or Terminal(name, name) for name in used if name not in heads)
    return replace(scheme, alternatives=alternatives, terminals=terminals)
