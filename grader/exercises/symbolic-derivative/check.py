"""check.py INPUT EXPECTED ACTUAL: do the two answers have one value at a few points?

Floating point would overflow and round, so values are taken modulo a large prime, and a function gives a number that is
drawn from its name and its argument. Two expressions then agree just if the laws of arithmetic make them equal.
"""

import re
import sys
from hashlib import sha256
from pathlib import Path

sys.setrecursionlimit(50000)
PRIME = 2**127 - 1
POINTS = (3**70, 7**41)
KNOWN = {("sin", 0): 0, ("cos", 0): 1, ("exp", 0): 1, ("ln", 1): 0}


class Evaluation:
    """Raises ValueError for a text that is no expression."""

    def __init__(self, text, x):
        self.words, self.x = ["", *re.findall(r"[0-9]+|[a-z]+|\S", text)[::-1]], x
        self.is_undefined = self.has_zero_to_the_zero = False
        self.value = self.total()
        self.expect("")

    def accept(self, word):
        return self.words[-1] == word and self.words.pop() == word

    def expect(self, word):
        if not self.accept(word):
            raise ValueError

    def inverse(self, value):
        self.is_undefined |= value == 0
        return pow(value or 1, -1, PRIME)

    def total(self):
        value = self.product()
        while self.words[-1] in ("+", "-"):
            value += self.product() if self.words.pop() == "+" else -self.product()
        return value % PRIME

    def product(self):
        value = self.power()
        while self.words[-1] in ("*", "/"):
            value = value * (self.power() if self.words.pop() == "*" else self.inverse(self.power())) % PRIME
        return value

    def power(self):
        if self.accept("-"):
            return -self.power() % PRIME
        base = self.factor()
        if not self.accept("^"):
            return base
        is_bracketed, is_negative, exponent = self.accept("("), self.accept("-"), int(self.words.pop())
        if is_bracketed:
            self.expect(")")
        self.has_zero_to_the_zero |= base == exponent == 0
        return pow(self.inverse(base) if is_negative else base, exponent, PRIME)

    def factor(self):
        word = self.words.pop()
        if word in ("sin", "cos", "exp", "ln"):
            self.expect("(")
        elif word != "(":
            return self.x if word == "x" else int(word) % PRIME
        value = self.total()
        self.expect(")")
        if word == "(":
            return value
        self.is_undefined |= (word, value) == ("ln", 0)
        return KNOWN.get((word, value), int(sha256(f"{word} {value}".encode()).hexdigest(), 16) % PRIME)


def wrong(reason):
    print(reason)
    sys.exit(1)


source, expected, actual = (Path(name).read_text(errors="replace") for name in sys.argv[1:4])
for x in POINTS:
    given, wanted = Evaluation(source, x), Evaluation(expected, x)
    try:
        found = Evaluation(actual, x)
    except (ValueError, RecursionError):
        wrong("the answer is no expression of the grammar")
    if given.is_undefined or given.has_zero_to_the_zero:
        break
    if found.is_undefined:
        wrong("the answer divides by zero, or takes ln(0)")
    if found.value != wanted.value:
        wrong("the answer is not equal to the derivative")
