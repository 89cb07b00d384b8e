"""Which operation stands for an operator, a choice or a test of the lookahead, given the types of its operands."""

from collections.abc import Sequence
from dataclasses import replace

from grader.builtins.typed import (
    BOOLEAN,
    NOTHING,
    NUMBER,
    TEXT,
    VALUE,
    VOID,
    Code,
    Literal,
    Operation,
    Type,
    apply,
    converted,
    joined,
    plain,
    text,
)
from grader.grammar.sets import END
from grader.transform.programs.lookahead import Choice

# Calls that the generator adds to a scheme, and that no author can spell.
WRITE = "<write>"  # prints a piece of a main attribute on the fly
RESULT = "<result>"  # prints a value in place of everything printed so far
BUILD, REWIND, EXPAND = "<build_node>", "<restart>", "<expand_node>"  # the parse tree of a program of two passes

_ARITHMETIC = {
    "+": "add",
    "-": "subtract",
    "*": "multiply",
    "/": "divide",
    "div": "quotient_of",
    "mod": "remainder_of",
    "^": "power_of",
}


def binary(operator: str, left: Code, right: Code) -> Operation:
    operands, types = (left, right), {left.type, right.type}
    if operator in ("and", "or"):
        return apply(operator, BOOLEAN, BOOLEAN, operands)
    if operator in ("+", "||"):
        return _sum(operator, left, right)
    if operator in _ARITHMETIC:
        return apply(_ARITHMETIC[operator], NUMBER, NUMBER, operands)
    if types == {NUMBER}:
        return apply(f"numbers {operator}", BOOLEAN, NUMBER, operands)
    if operator not in ("==", "!="):
        return apply(f"values {operator}", BOOLEAN, VALUE, operands)
    if TEXT in types and VALUE not in types:
        return Operation(f"texts {operator}", (plain(left), plain(right)), BOOLEAN)
    same = apply("equal", BOOLEAN, VALUE, operands)
    return same if operator == "==" else Operation("not", (same,), BOOLEAN)


def _sum(operator: str, left: Code, right: Code) -> Operation:
    """`+` adds or joins, and `||` joins or is "or": what the operands are decides."""
    operands, types = (left, right), {left.type, right.type} - {NOTHING}
    if TEXT in types or (operator == "||" and NUMBER in types):
        return joined(left, right)
    if VALUE in types:
        return apply("plus" if operator == "+" else "concatenate", VALUE, VALUE, operands)
    if not types:
        return Operation("join", operands, NOTHING)
    return apply("add", NUMBER, NUMBER, operands) if operator == "+" else apply("either", BOOLEAN, BOOLEAN, operands)


def internal_statement(name: str, operands: Sequence[Code]) -> Operation | None:
    """None for any name but those above."""
    if name == WRITE:
        return apply("write_piece", VOID, TEXT, operands)
    if name == RESULT:
        return Operation("print_result", (plain(operands[0]),), VOID)
    if name in (BUILD, REWIND, EXPAND):
        return Operation(name.strip("<>"), tuple(replace(operand, type=Type.COUNT) for operand in operands), VOID)
    return None


def choice(test: Code, then: Code, otherwise: Code) -> Code:
    """Where both sides are calls of `error`, it is a choice between their reasons."""
    common = then.type | otherwise.type
    operands = (converted(test, BOOLEAN), converted(then, common), converted(otherwise, common))
    return Operation("choice", operands, common)


def choice_test(choice: Choice) -> Code | None:
    if choice.by_tree:
        return Operation("node_is", (Literal(choice.production, Type.COUNT),), BOOLEAN)
    return None if choice.prefixes is None else _lookahead_test(choice.prefixes)


def _lookahead_test(prefixes: Sequence[tuple[str, ...]], distance: int = 0) -> Code:
    """Whether the input, from `distance` tokens on, starts with one of the prefixes."""
    rests: dict[str, list[tuple[str, ...]]] = {}
    for first, *rest in prefixes:
        rests.setdefault(first, []).append(tuple(rest))
    alike: dict[tuple[tuple[str, ...], ...], list[Code]] = {}
    for first, own in rests.items():
        alike.setdefault(tuple(own), []).append(Operation("end", (), TEXT) if first == END else text(first))
    tests: list[Code] = []
    for following, firsts in alike.items():
        ahead = [Literal(distance, Type.COUNT)] if distance else []
        test = Operation("sees_ahead" if distance else "sees", (*ahead, *firsts), BOOLEAN)
        further = _lookahead_test(following, distance + 1) if any(following) else None
        tests.append(Operation("and", (test, further), BOOLEAN) if further else test)
    return Operation("or", tuple(tests), BOOLEAN) if tests[1:] else tests[0]
