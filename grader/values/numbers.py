"""Exact numbers: an int, or a Fraction that is not whole."""

import math
import re
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction

from grader.messages import message
from grader.values.limits import Budget, Fault

Number = int | Fraction

SIGNIFICANT_DIGITS = 15  # of a decimal that never ends
LEAST_PLACES = 6
_WORD = 64
_NUMERAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<exponent>[-+]?[0-9]{1,9}))?")


def spelt_number(text: str, budget: Budget) -> Number | None:
    """The number that the text spells in decimal, if it spells one."""
    if len(text) < 19 and text.isascii() and text.isdigit():
        number = int(text)
        return number if number <= budget.ordinary else admit(number, budget)
    numeral = _NUMERAL.fullmatch(text) if text[-1:] in "0123456789." else None
    if numeral is None:
        return None
    budget.check_bits(3 * (len(text.lstrip("+-0")) + abs(int(numeral["exponent"] or 0))))
    return admit(Fraction(Decimal(text)), budget)


def admit(number: Number, budget: Budget) -> Number:
    """The number in its plain form, once it is checked against the limits and paid for."""
    if type(number) is int and not budget.rounding and number.bit_length() <= min(_WORD, budget.bits):
        if (magnitude := abs(number)) > budget.largest_integer:
            budget.ordinary = budget.largest_integer = magnitude
        return number
    bits = _bits(number)
    budget.check_bits(bits)
    if budget.rounding:
        number = budget.rounding(number)
    if number.denominator != 1:
        budget.spend(1 + (bits // _WORD) ** 2 // 256)  # reducing a fraction takes quadratic time
        return number
    whole = number.numerator
    budget.spend(bits // (16 * _WORD))
    budget.largest_integer = max(budget.largest_integer, abs(whole))
    budget.ordinary = 0 if budget.rounding else min(budget.largest_integer, 1 << _WORD)
    return whole


def magnitude_of(number: Number) -> Number:
    return -number if number < 0 else number


def divide(dividend: Number, divisor: Number, budget: Budget) -> Number:
    _check_division(dividend, divisor, budget)
    return Fraction(dividend, divisor)


def quotient(dividend: Number, divisor: Number, budget: Budget) -> int:
    """Truncates towards zero, as in C."""
    _check_division(dividend, divisor, budget)
    magnitude = magnitude_of(dividend) // magnitude_of(divisor)
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


def remainder(dividend: Number, divisor: Number, budget: Budget) -> Number:
    return dividend - divisor * quotient(dividend, divisor, budget)


def power(base: Number, exponent: Number, budget: Budget) -> Number:
    if exponent < 0:
        _check_division(1, base, budget)
    if exponent.denominator == 1 and base in (0, 1, -1):
        return Fraction(base) ** (0 if exponent == 0 else 2 - exponent.numerator % 2)
    # The result has at least this many bits, so a huge power is refused before any work on it.
    budget.check_bits((_bits(base) - 1) * math.floor(magnitude_of(exponent)))
    if exponent.denominator != 1:
        return _root(base, exponent, budget)
    times = exponent.numerator
    return Fraction(base) ** times if times < 0 else base**times


def show_number(number: Number) -> str:
    """An integer, or a decimal with no trailing zeros: exact if it ends, else rounded."""
    if number.denominator == 1:
        return _digits(number.numerator)
    places = _places(magnitude_of(number))
    digits = _digits(round(magnitude_of(number) * 10**places)).zfill(places + 1)
    return ("-" if number < 0 else "") + f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")


def showing_cost(number: Number) -> int:
    return (_bits(number) // _WORD) ** 2 // 64


def _places(number: Number) -> int:
    denominator = number.denominator
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    if 5**fives << twos == denominator:
        return max(twos, fives)
    leading = _decimal(number, _context(SIGNIFICANT_DIGITS + 5)).adjusted()
    return max(LEAST_PLACES, SIGNIFICANT_DIGITS - 1 - leading)


def _root(base: Number, exponent: Number, budget: Budget) -> Number:
    """A fractional power is seldom rational, so it alone is rounded."""
    if base < 0:
        raise Fault("arithmetic", message("evaluation.negative-root"))
    budget.spend(100 + showing_cost(base) + showing_cost(exponent))
    context = _context(2 * SIGNIFICANT_DIGITS)
    result = context.power(_decimal(base, context), _decimal(exponent, context))
    return Fraction(_context(SIGNIFICANT_DIGITS).plus(result))


def _check_division(dividend: Number, divisor: Number, budget: Budget) -> None:
    if divisor == 0:
        raise Fault("arithmetic", message("evaluation.division-by-zero"))
    budget.spend((_bits(dividend) // _WORD) * (_bits(divisor) // _WORD) // 256)


def _bits(number: Number) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _digits(whole: int) -> str:
    # Python's own conversion refuses integers of more than 4,300 digits.
    return str(whole) if whole.bit_length() < 2_000 else str(Decimal(whole))


def _context(precision: int) -> Context:
    return Context(prec=precision, Emax=MAX_EMAX, Emin=MIN_EMIN)


def _decimal(number: Number, context: Context) -> Decimal:
    return context.divide(Decimal(number.numerator), Decimal(number.denominator))
