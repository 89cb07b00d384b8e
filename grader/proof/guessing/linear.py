"""Linear relations among columns of numbers, by Gaussian elimination modulo a prime."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Generic, TypeVar

PRIME = 2**61 - 1
LARGEST_FACTOR = 10**5  # a relation with a larger numerator or denominator is taken for chance
Name = TypeVar("Name")


def residue(number: int | Fraction) -> int:
    return number % PRIME if isinstance(number, int) else number.numerator * pow(number.denominator, -1, PRIME) % PRIME


class Columns(Generic[Name]):
    def __init__(self) -> None:
        self.names: list[Name] = []  # of the independent columns
        # Each with its pivot, and followed by the factors that make it of the columns as they were added.
        self._basis: list[tuple[int, list[int]]] = []

    def add(self, name: Name, column: Sequence[int]) -> dict[Name, Fraction] | None:
        """The column as a sum of earlier ones, if it is one with small factors."""
        height = len(column)
        rest = [*column, *[0] * len(self.names), 1]
        for pivot, known in self._basis:
            if factor := rest[pivot] % PRIME:
                rest[: len(known)] = [own - factor * other for own, other in zip(rest, known, strict=False)]
        rest = [own % PRIME for own in rest]
        if (first := next((place for place in range(height) if rest[place]), None)) is not None:
            scale = pow(rest[first], -1, PRIME)
            self._basis.append((first, [own * scale % PRIME for own in rest]))
            self.names.append(name)
            return None
        factors = {other: _small(PRIME - own) for other, own in zip(self.names, rest[height:], strict=False) if own}
        return {other: factor for other, factor in factors.items() if factor} if all(factors.values()) else None


def _small(own: int) -> Fraction | None:
    """The small fraction with that residue, by Euclid's algorithm."""
    (last, last_factor), (remainder, factor) = (PRIME, 0), (own, 1)
    while remainder > LARGEST_FACTOR:
        times = last // remainder
        last, last_factor, remainder, factor = remainder, factor, last - times * remainder, last_factor - times * factor
    return Fraction(remainder, factor) if abs(factor) <= LARGEST_FACTOR else None
