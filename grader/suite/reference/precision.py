"""Whether a program that computes in `float` or `double`, and prints with `%f` or `cout`, gets the exact answer."""

import struct
from fractions import Fraction

from grader.compare.words import Sort, pieces
from grader.notation.actions import Binary, Number
from grader.notation.scheme import Scheme
from grader.suite.reference.constants import approximates, everything_in

FLOAT_RANGE = 10**30
SMALLEST_SHIFT = 2**30  # 2^-n is often written 1.0 / (1 << n)


class TooFine(Exception):
    """A number is out of the range in which a plain program computes it."""


class Inexact(Exception):
    """A `float` cannot hold a number as it is."""


def may_use_reals(scheme: Scheme) -> bool:
    """Whether a program for this scheme is likely to compute in floating point. C's `pow` does."""
    in_rules = any(
        (isinstance(part, Binary) and part.operator in ("/", "^"))
        or (isinstance(part, Number) and part.value.denominator != 1)
        for part in everything_in(scheme)
    )
    return (
        in_rules or approximates(scheme) or any(_spells_reals(terminal.pattern or "") for terminal in scheme.terminals)
    )


def unrounded(number: int | Fraction) -> int | Fraction:
    """A run that gets through with this rounding is the same in every precision, and most do."""
    if not _is_exact(number):
        raise Inexact
    return number


def as_float(number: int | Fraction) -> int | Fraction:
    if _is_exact(number):
        return number
    return _exact(struct.unpack("f", struct.pack("f", _in_range(number)))[0])


def as_double(number: int | Fraction) -> int | Fraction:
    return number if _is_exact(number) else _exact(_in_range(number))


def as_printed(answer: str) -> set[str]:
    """The answer as it is, and with its numbers as `%f` and `cout` print them."""
    return {answer, *(_reformatted(answer, style) for style in (".6f", ".6g"))}


def _reformatted(answer: str, style: str) -> str:
    return "\n".join(
        " ".join(format(float(text), style) if sort is Sort.NUMBER else text for sort, text in pieces(line))
        for line in answer.splitlines()
    )


def _is_exact(number: int | Fraction) -> bool:
    """Whether it is one of the many numbers that even a `float` holds as they are."""
    denominator = number.denominator
    return abs(number.numerator) < 2**24 and denominator.bit_count() == 1 and denominator <= SMALLEST_SHIFT


def _in_range(number: int | Fraction) -> float:
    is_shift = number.numerator == 1 and number.denominator.bit_count() == 1
    size = max(number, -number)
    if not Fraction(1, FLOAT_RANGE) < size < FLOAT_RANGE or (is_shift and number.denominator > SMALLEST_SHIFT):
        raise TooFine
    return float(number)


def _exact(number: float) -> int | Fraction:
    return int(number) if number.is_integer() else Fraction(number)


def _spells_reals(pattern: str) -> bool:
    return ("\\." in pattern or "[.]" in pattern) and ("0-9" in pattern or "\\d" in pattern)
