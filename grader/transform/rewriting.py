"""The small edits that every transformation is made of."""

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace

from grader.analysis.access import access_of
from grader.analysis.names import unused
from grader.analysis.rules import rule_of
from grader.notation.actions import (
    Assign,
    Attribute,
    Expression,
    Lexeme,
    Located,
    Name,
    Part,
    Statement,
    Target,
    substituted,
    walk,
)
from grader.notation.scheme import Action, Alternative, Form, Scheme, Symbol

Item = Symbol | Action
Step = Symbol | Statement  # a body with its braces taken away
Variable = Attribute | Lexeme | Name


def moved(variable: Variable, by: int) -> Variable:
    """The same attribute or token, after symbols were added or removed to its left."""
    if isinstance(variable, Name) or variable.position == 0:
        return variable
    return replace(variable, position=variable.position + by)


def assign(target: Target, value: Expression) -> Assign:
    return Assign((target,), value)


def steps_of(alternative: Alternative) -> list[Step]:
    return [step for item in alternative.items for step in (item.statements if isinstance(item, Action) else (item,))]


def with_steps(alternative: Alternative, steps: Iterable[Step], head: str | None = None) -> Alternative:
    """The alternative with another body, in which neighbouring statements share one action."""
    items: list[Item] = []
    for step in steps:
        if isinstance(step, Symbol):
            items.append(step)
        elif items and isinstance(last := items[-1], Action):
            items[-1] = replace(last, statements=(*last.statements, step))
        else:
            items.append(Action((step,), span=step.span))
    return replace(alternative, head=Symbol(head or alternative.head.name), items=tuple(items))


def with_alternatives(scheme: Scheme, alternatives: Iterable[Alternative], form: Form = Form.SCHEME) -> Scheme:
    """The scheme with other productions, and its terminals in their new order of first use."""
    alternatives = tuple(alternatives)
    known = {terminal.name: terminal for terminal in scheme.terminals}
    used = dict.fromkeys(symbol.name for alternative in alternatives for symbol in alternative.symbols)
    terminals = tuple(known[name] for name in used if name in known)
    return replace(scheme, alternatives=alternatives, form=form, terminals=terminals)


def by_head(scheme: Scheme) -> dict[str, list[Alternative]]:
    return {head: [scheme.alternatives[i] for i in indexes] for head, indexes in scheme.grammar.alternatives.items()}


def variables_in(steps: Iterable[Located]) -> list[Variable]:
    """Each attribute, token and bare word that is read or assigned, once, in written order."""
    return list(dict.fromkeys(part for step in steps for part in walk(step) if isinstance(part, Variable)))


def surely_assigned(steps: Iterable[Step]) -> set[Target]:
    """What the steps assign whichever way their tests go."""
    return {target for step in steps if not isinstance(step, Symbol) for target in access_of(step).always_writes}


def needed_by(steps: Iterable[Step]) -> list[Variable]:
    """What the steps may read before they assign it: the values that must reach them from outside."""
    needed: dict[Variable, None] = {}
    assigned: set[Target] = set()
    for access in (access_of(step) for step in steps if not isinstance(step, Symbol)):
        needed |= {read: None for read in access.reads if isinstance(read, Variable) and read not in assigned}
        assigned |= access.always_writes
    return list(needed)


def has_effect(statement: Statement, scheme: Scheme) -> bool:
    """The calls that a transformation adds itself, whose names are in angle brackets, are effects too."""
    rule = rule_of(statement, scheme)
    return rule.is_effect or any(call.function.startswith("<") for call in rule.calls)


def split_at_first_symbol(steps: Sequence[Step]) -> tuple[list[Statement], Symbol | None, list[Step]]:
    """The statements before the first symbol, that symbol if there is one, and everything after it."""
    before: list[Statement] = []
    for step in steps:
        if isinstance(step, Symbol):
            return before, step, list(steps[len(before) + 1 :])
        before.append(step)
    return before, None, []


def with_productions_of(scheme: Scheme, head: str, alternatives: Iterable[Alternative]) -> Scheme:
    """The scheme with these alternatives where the productions of `head` stood."""
    place = scheme.grammar.alternatives[head][0]
    later = [alternative for alternative in scheme.alternatives[place:] if alternative.head.name != head]
    return with_alternatives(scheme, [*scheme.alternatives[:place], *alternatives, *later])


def copies(target: int, source: int, names: Iterable[str]) -> list[Assign]:
    """`X.a = Y.a` for each name, where X and Y are given by position."""
    return [assign(Attribute(target, name), Attribute(source, name)) for name in names]


def field_name(variable: Variable, alternative: Alternative, taken: Container[str]) -> str:
    """A name for an attribute that carries the variable's value into another production."""
    if isinstance(variable, Name):
        return unused(variable.word, taken)
    name = variable.name if isinstance(variable, Attribute) else "lexeme"
    owner = re.sub(r"\W|^\d+", "", alternative.symbols[variable.position].name)
    return unused(f"{owner}_{name}" if owner and name in taken else name, taken)


def replaced(whole: Part, changes: Mapping[Variable, Expression]) -> Part:
    return substituted(whole, lambda variable: changes.get(variable, variable))
