"""Right sides that no other rule suggests, built up from the production's own operands."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product

from grader.notation.actions import Binary, BinaryOperator, Expression, Name, Number, Text, Unary
from grader.repair.edits.site import Site

COMMUTATIVE = ("+", "*")
MOST_OPERANDS, MOST_CONSTANTS = 6, 4


def single_values(site: Site, operands: Sequence[Expression]) -> Iterator[Expression]:
    stock = site.stock
    yield from operands
    yield from map(Number, stock.numbers)
    yield from map(Text, dict.fromkeys(["", *stock.texts, *stock.answer_words]))
    yield from map(Name, stock.words)
    yield Unary("-", Number(1))


def formulas(
    site: Site, operands: Sequence[Expression], unread: Sequence[Expression], size: int
) -> Iterator[Expression]:
    """Those with `size` leaves. The ones that leave fewest of the production's inputs unread come first."""
    operators, operands = site.stock.operators, operands[:MOST_OPERANDS]
    if operators in ([], ["||"]):
        constants: Sequence[Expression] = [Text(text) for text in site.stock.texts if text][:MOST_CONSTANTS]
    else:
        constants = [Number(number) for number in site.stock.numbers if number][:MOST_CONSTANTS]
    choices = [
        (*chosen, *rest)
        for count in range(size, -1 if size == 2 else 0, -1)
        for chosen in combinations(operands, count)
        for rest in product(constants, repeat=size - count)
    ]
    for leaves in sorted(choices, key=lambda leaves: -sum(leaf in unread for leaf in leaves)):
        yield from dict.fromkeys(tree for order in permutations(leaves) for tree in _trees(order, leaves, operators))


def _trees(
    leaves: Sequence[Expression], order: Sequence[Expression], operators: Sequence[BinaryOperator]
) -> Iterator[Expression]:
    """Without those that differ from another only in `order` under `+` or `*`, or that multiply by 1."""
    if len(leaves) == 1:
        yield leaves[0]
    for cut in range(1, len(leaves)):
        is_in_order = min(map(order.index, leaves[:cut])) <= min(map(order.index, leaves[cut:]))
        sides = product(_trees(leaves[:cut], order, operators), _trees(leaves[cut:], order, operators))
        for (left, right), operator in product(sides, operators):
            is_idle = (right == Number(1) and operator in "*/^") or (left == Number(1) and operator in "*^")
            is_regrouped = isinstance(right, Binary) and right.operator == operator == "||"
            if (is_in_order or operator not in COMMUTATIVE) and not is_idle and not is_regrouped:
                yield Binary(operator, left, right)
