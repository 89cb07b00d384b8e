"""check.py INPUT EXPECTED ACTUAL: are the two answers one polynomial? Values are taken modulo a large prime."""

import re
import sys

sys.setrecursionlimit(20000)
PRIME = 2**61 - 1


def value(text, x):
    words = ["end"] + re.findall(r"[0-9]+|\S", text)[::-1]

    def factor():
        word = words.pop()
        if word == "-":
            return -factor()
        if word == "(":
            n = total()
            if words.pop() != ")":
                raise ValueError
        else:
            n = x if word == "x" else int(word)
        if words[-1] == "^":
            words.pop()
            n = pow(n, int(words.pop()), PRIME)
        return n

    def product():
        n = factor()
        while words[-1] == "*":
            words.pop()
            n = n * factor() % PRIME
        return n

    def total():
        n = product()
        while words[-1] in ("+", "-"):
            n += product() if words.pop() == "+" else -product()
        return n

    n = total()
    if words != ["end"]:
        raise ValueError
    return n % PRIME


expected, actual = (open(name, errors="replace").read() for name in sys.argv[2:4])
if expected.strip() in ("", "syntax error") and "syntax error" in actual:
    sys.exit(0)
for x in (2, 3, 7, 1000003, 987654321987):
    try:
        wanted = value(expected, x)
    except (ValueError, IndexError, RecursionError):
        print("the expected answer is no polynomial")
        sys.exit(2)
    try:
        found = value(actual, x)
    except (ValueError, IndexError, RecursionError):
        print("the answer is no polynomial in x")
        sys.exit(1)
    if found != wanted:
        print(f"the answer has another value at x = {x}")
        sys.exit(1)
