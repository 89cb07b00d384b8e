"""What a name means, going by its use. Each inference leaves a note."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from grader.builtins.registry import RESERVED
from grader.notation.actions import HEAD, Assign, Attribute, Call, Lexeme, Located, Perform
from grader.notation.faults import Findings
from grader.notation.rules.number_flow import tokens_used_as_numbers
from grader.notation.rules.resolution import rebuilt
from grader.notation.scheme import Action, Alternative, Scheme, Symbol
from grader.spelling import LIKELY, closest

_GIVE_A_RESULT = ("print", "gen", "addtype")


def with_meanings_inferred(scheme: Scheme, findings: Findings) -> Scheme:
    numbers, printer = tokens_used_as_numbers(scheme), _printing_procedure(scheme)
    noted: set[object] = set()

    def changed(node: Located, alternative: Alternative) -> Located:
        match node:
            case Attribute(position, name) if (key := (alternative.symbols[position].name, name)) in numbers:
                if key not in noted:
                    findings.note("assumed-number", node.span, "token-number", attribute=".".join(key))
                noted.add(key)
                return replace(node, name="val")
            case Perform(call) if call.function == printer:
                if printer not in noted:
                    findings.note("assumed-print", node.span, "procedure-prints", name=call.function)
                noted.add(printer)
                node = replace(node, call=replace(call, function="print"))
        return rebuilt(node, lambda part: changed(part, alternative))

    alternatives = scheme.alternatives
    if numbers or printer:
        alternatives = tuple(cast(Alternative, changed(each, each)) for each in alternatives)
    alternatives = tuple(
        replace(each, items=items) if (items := _printing_after(each, scheme, findings)) else each
        for each in alternatives
    )
    return scheme if alternatives == scheme.alternatives else replace(scheme, alternatives=alternatives)


def _printing_procedure(scheme: Scheme) -> str | None:
    """The one unknown procedure of a scheme that gives no other result. A slip for a built-in is not mended."""
    nodes = [node for alternative in scheme.alternatives for node in alternative.inside]
    performed = [node.call for node in nodes if isinstance(node, Perform)]
    known = {*RESERVED, *(function.name for function in scheme.functions)}
    unknown = {call.function for call in performed if call.function not in known}
    if len(unknown) != 1 or any(call.function in _GIVE_A_RESULT for call in performed):
        return None
    name = unknown.pop()
    is_value = sum(isinstance(node, Call) and node.function == name for node in nodes) > sum(
        call.function == name and bool(call.arguments) for call in performed
    )
    return None if is_value or closest(name, known, LIKELY) or any(_results_of_root(scheme)) else name


def _results_of_root(scheme: Scheme) -> Iterator[str]:
    """The start symbol's attributes that its productions set."""
    for alternative in (each for each in scheme.alternatives if each.head.name == scheme.grammar.start):
        targets = (target for node in alternative.inside if isinstance(node, Assign) for target in node.targets)
        yield from (target.name for target in targets if isinstance(target, Attribute) and target.position == HEAD)


def _printing_after(alternative: Alternative, scheme: Scheme, findings: Findings) -> tuple[Symbol | Action, ...]:
    """In `{ print(id) } id` the token is the lookahead. Nothing runs between the two, so they may change places.

    Empty where nothing moves.
    """
    items, passed, moved = list(alternative.items), 0, False
    for index, (item, following) in enumerate(zip(alternative.items, alternative.items[1:], strict=False)):
        passed += isinstance(item, Symbol)
        if not isinstance(following, Symbol) or scheme.grammar.is_nonterminal(following.name):
            continue
        if isinstance(item, Action) and _only_prints(item, passed + 1):
            findings.note("assumed-lookahead", item.span, "token-ahead", name=following.label)
            items[index : index + 2], moved = [following, item], True
    return tuple(items) if moved else ()


def _only_prints(action: Action, position: int) -> bool:
    reads = any(isinstance(node, Attribute | Lexeme) and node.position == position for node in action.inside)
    return reads and all(isinstance(statement, Perform) for statement in action.statements)
