"""The inputs on which the model and the checker run a program's code."""

from itertools import cycle

from machine import Machine

INPUTS = ((5, 3, 8, 2, 1, 0), (2, 7, -3, 4, 0, 1), (-1, -1, 6, 9, 0, 2))


def behaviour(code, most_steps, largest=2**63):
    return [Machine(code, cycle(numbers)).run(most_steps, largest) for numbers in INPUTS]
