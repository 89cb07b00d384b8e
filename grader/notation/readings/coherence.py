"""What keeps a reading from hanging together. It never looks at what the scheme computes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from grader.builtins.registry import BUILTINS, RESERVED
from grader.diagnostics import Span
from grader.grammar.model import Terminal
from grader.grammar.patterns import matches, shortest_text
from grader.grammar.sets import productive, reachable
from grader.notation.actions import Assign, Attribute, Call, ForeignAttribute, Perform, StackField
from grader.notation.scheme import Alternative, Scheme

_STRAY = re.compile(r"-+>|::=|.*\ufffd.*")


class Kind(Enum):
    STRAY_TERMINAL = auto()  # an arrow, or a character that was lost
    FOREIGN_TERMINAL = auto()  # the exercise has nothing like it
    UNKNOWN_SYMBOL = auto()  # in a rule, and not in its production
    UNASSIGNED = auto()
    USELESS = auto()  # a nonterminal that derives nothing, or is never reached
    UNKNOWN_PROCEDURE = auto()
    FOREIGN_FUNCTION = auto()  # it builds a term, and the exercise's answers have none of that name


@dataclass(frozen=True)
class LooseEnd:
    kind: Kind
    name: str
    span: Span | None


def loose_ends(scheme: Scheme, reference: Scheme | None) -> tuple[LooseEnd, ...]:
    """One for each name, at its first place."""
    ends = [*_terminals(scheme, reference), *_useless(scheme), *_in_rules(scheme)]
    ends += _foreign_functions(scheme, reference) if reference else ()
    return tuple({(end.kind, end.name): end for end in reversed(ends)}.values())[::-1]


def stands_for(terminal: Terminal, other: Terminal) -> bool:
    """Whether the two may be the same thing in an input: `0` and `digit` may, `then` and `id` are not."""
    if terminal.pattern is None and other.pattern is None:
        one, another = terminal.spelling, other.spelling
        return one == another or (not (one + another).isalnum() and (one in another or another in one))
    if terminal.pattern is None or other.pattern is None:
        literal, token = (terminal, other) if terminal.pattern is None else (other, terminal)
        is_plain = len(literal.spelling) == 1 or not literal.spelling.isalpha() or literal.spelling == token.name
        return is_plain and matches(token.pattern or "", literal.spelling)
    pairs = ((terminal.pattern, other.pattern), (other.pattern, terminal.pattern))
    return any(matches(pattern, shortest_text(source) or "") for pattern, source in pairs) or terminal == other


def unmatched(terminals: tuple[Terminal, ...], others: tuple[Terminal, ...]) -> list[Terminal]:
    return [each for each in terminals if each not in others and not any(stands_for(each, other) for other in others)]


def _terminals(scheme: Scheme, reference: Scheme | None) -> Iterator[LooseEnd]:
    unknown = unmatched(scheme.terminals, reference.terminals) if reference else scheme.terminals
    known = {each.spelling for each in reference.terminals} if reference else set()
    kinds = {each.name: Kind.FOREIGN_TERMINAL for each in unknown if reference}
    for each in scheme.terminals:
        if _STRAY.fullmatch(each.spelling) and each.spelling not in known:
            kinds[each.name] = Kind.STRAY_TERMINAL
    for alternative in scheme.alternatives:
        yield from (LooseEnd(kinds[s.name], s.name, s.span) for s in alternative.symbols[1:] if s.name in kinds)


def _useless(scheme: Scheme) -> Iterator[LooseEnd]:
    useful = productive(scheme.grammar) & reachable(scheme.grammar)
    heads = (alternative.head for alternative in scheme.alternatives)
    return (LooseEnd(Kind.USELESS, head.name, head.span) for head in heads if head.name not in useful)


def _in_rules(scheme: Scheme) -> Iterator[LooseEnd]:
    nodes = [(alternative, node) for alternative in scheme.alternatives for node in alternative.inside]
    on_stack = any(isinstance(node, StackField) for _, node in nodes)  # there, values pass through unnamed slots
    known = {*RESERVED, *(function.name for function in scheme.functions)}
    assigned = {
        _key(alternative, target)
        for alternative, node in nodes
        if isinstance(node, Assign)
        for target in node.targets
        if isinstance(target, Attribute)
    }
    for alternative, node in nodes:
        if isinstance(node, ForeignAttribute) and not on_stack:
            yield LooseEnd(Kind.UNKNOWN_SYMBOL, f"{node.label}.{node.name}", node.span)
        elif isinstance(node, Perform) and node.call.function not in known:
            yield LooseEnd(Kind.UNKNOWN_PROCEDURE, node.call.function, node.span)
        elif isinstance(node, Attribute) and not on_stack and (key := _key(alternative, node)) not in assigned:
            may_be_given = key[0] == scheme.grammar.start or key[1].lower().endswith("list")
            if scheme.grammar.is_nonterminal(key[0]) and not may_be_given:
                yield LooseEnd(Kind.UNASSIGNED, ".".join(key), node.span)


def _foreign_functions(scheme: Scheme, reference: Scheme) -> Iterator[LooseEnd]:
    known = {*BUILTINS, *(each.name for each in scheme.functions), *(call.function for call in _calls(reference))}
    performed = {id(node.call) for each in scheme.alternatives for node in each.inside if isinstance(node, Perform)}
    calls = (call for call in _calls(scheme) if call.function not in known and id(call) not in performed)
    return (LooseEnd(Kind.FOREIGN_FUNCTION, call.function, call.span) for call in calls)


def _calls(scheme: Scheme) -> Iterator[Call]:
    wholes = (*scheme.alternatives, *scheme.functions)
    return (node for whole in wholes for node in whole.inside if isinstance(node, Call))


def _key(alternative: Alternative, attribute: Attribute) -> tuple[str, str]:
    return alternative.symbols[attribute.position].name, attribute.name
