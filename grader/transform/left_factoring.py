"""Left factoring with actions: A -> α β | α γ becomes A -> α A' and A' -> β | γ, and A' inherits what it needs."""

from dataclasses import dataclass

from grader.analysis.access import assigned_in
from grader.analysis.attributes import attributes_of
from grader.analysis.names import names_of, unused, words_of
from grader.notation.actions import HEAD, Attribute, Name, Statement, substituted
from grader.notation.scheme import Alternative, Scheme, Symbol
from grader.transform.rewriting import (
    Step,
    Variable,
    assign,
    by_head,
    copies,
    field_name,
    has_effect,
    moved,
    needed_by,
    split_at_first_symbol,
    steps_of,
    with_productions_of,
    with_steps,
)


@dataclass(frozen=True)
class Cut:
    """A body cut after its next symbol."""

    front: tuple[Step, ...]
    rest: list[Step]


def left_factored(scheme: Scheme) -> Scheme:
    """Bodies whose actions differ before a shared nonterminal stay apart: more lookahead may still tell them."""
    pending = list(scheme.grammar.alternatives)
    while pending:
        head = pending.pop(0)
        groups: dict[tuple[Step, ...], list[Alternative]] = {}
        for alternative in by_head(scheme)[head]:
            if cut := _cut(scheme, steps_of(alternative), position=1):
                groups.setdefault(cut.front, []).append(alternative)
        if group := next((group for group in groups.values() if len(group) > 1), None):
            tail = unused(head, words_of(scheme), mark="'")
            scheme = _factored(scheme, group, tail)
            pending += [head, tail]
    return scheme


def _cut(scheme: Scheme, steps: list[Step], position: int) -> Cut | None:
    """Statements wait until after the symbol, unless it inherits from them or may have effects of its own."""
    before, symbol, after = split_at_first_symbol(steps)
    if symbol is None:
        return None

    def urgent(statement: Statement) -> bool:
        feeds = any(isinstance(each, Attribute) and each.position == position for each in assigned_in([statement]))
        return feeds or (scheme.grammar.is_nonterminal(symbol.name) and has_effect(statement, scheme))

    staying = max((count for count, statement in enumerate(before, 1) if urgent(statement)), default=0)
    if any(isinstance(each, Attribute) and each.position != position for each in assigned_in(before[:staying])):
        return None
    return Cut((*before[:staying], symbol), [*before[staying:], *after])


def _common_prefix(scheme: Scheme, group: list[Alternative]) -> tuple[list[Step], list[list[Step]]]:
    prefix, rests = list[Step](), [steps_of(alternative) for alternative in group]
    while True:
        position = sum(isinstance(step, Symbol) for step in prefix) + 1
        cuts = [cut for rest in rests if (cut := _cut(scheme, rest, position))]
        if len(cuts) < len(group) or len({cut.front for cut in cuts}) > 1:
            return prefix, rests
        prefix, rests = [*prefix, *cuts[0].front], [cut.rest for cut in cuts]


def _factored(scheme: Scheme, group: list[Alternative], tail: str) -> Scheme:
    head, (prefix, rests) = group[0].head.name, _common_prefix(scheme, group)
    length, results = sum(isinstance(step, Symbol) for step in prefix), attributes_of(scheme)[head].synthesized
    carried: dict[Variable, str] = {}
    for variable in (variable for rest in rests for variable in needed_by(rest)):
        if isinstance(variable, Name):
            from_prefix = variable.word in names_of(scheme).locals
        else:
            from_prefix = variable.position <= length and variable not in [Attribute(HEAD, name) for name in results]
        if from_prefix and variable not in carried:
            carried[variable] = field_name(variable, group[0], {*results, *carried.values()})

    def renamed(variable: Variable) -> Variable:
        if variable in carried and not isinstance(variable, Name):
            return Attribute(HEAD, carried[variable])
        return moved(variable, -length)

    def in_tail(alternative: Alternative, rest: list[Step]) -> Alternative:
        locals_ = [word for word in needed_by(rest) if isinstance(word, Name) and word in carried]
        restored = [assign(word, Attribute(HEAD, carried[word])) for word in locals_]
        return with_steps(alternative, [*restored, *(substituted(step, renamed) for step in rest)], tail)

    handed = [assign(Attribute(length + 1, name), variable) for variable, name in carried.items()]
    shared = with_steps(group[0], [*prefix, *handed, Symbol(tail), *copies(HEAD, length + 1, results)])
    others = by_head(scheme)[head]
    kept = [shared if each is group[0] else each for each in others if each is group[0] or each not in group]
    return with_productions_of(scheme, head, [*kept, *map(in_tail, group, rests)])
