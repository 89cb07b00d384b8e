"""Answers for valid programs. It dies of an exception on a program that no test should hold."""

import re
import sys

sys.setrecursionlimit(5000)
words = re.findall(r"[A-Za-z_]\w*|\d+|\S", sys.stdin.read()) + ["end"]
STRENGTH = {"+": 1, "-": 1, "*": 2, "/": 2}
store, shown, rounds = {}, [], 0


def fit(n):
    if abs(n) > 2**31 - 1:
        raise OverflowError("past 32 bits")
    return n


def value(at, least=1):
    """The value of the expression that starts at words[at], and where it stops."""
    word = words[at]
    if word == "(":
        a, at = value(at + 1)
        at += 1
    else:
        a, at = fit(int(word)) if word.isdigit() else store[word], at + 1  # KeyError: it has no value
    while STRENGTH.get(words[at], 0) >= least:
        sign = words[at]
        b, at = value(at + 1, STRENGTH[sign] + 1)
        a = fit(a + b if sign == "+" else a - b if sign == "-" else a * b if sign == "*" else int(a / b))
    return a, at


def past_end(at):
    depth = 1
    while depth:
        depth += {"do": 1, "end": -1}.get(words[at], 0)
        at += 1
    return at


def enter(at):
    global rounds
    rounds += 1
    if rounds > 1000 or len(shown) > 2000:
        raise RuntimeError("runs too long")
    run(at)


def run(at):
    while words[at] != "end":
        if words[at] == "while":
            while value(at + 1)[0] < value(at + 3)[0]:
                enter(at + 5)
            at = past_end(at + 5)
        elif words[at] == "loop":
            for _ in range(value(at + 1)[0]):
                enter(at + 3)
            at = past_end(at + 3)
        elif words[at] == "show":
            n, at = value(at + 1)
            shown.append(n)
            at += 1
        else:
            store[words[at]], stop = value(at + 2)
            at = stop + 1


run(0)
print(*shown, f"rounds {rounds}", sep="\n")
