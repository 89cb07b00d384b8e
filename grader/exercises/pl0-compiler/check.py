"""check.py INPUT EXPECTED ACTUAL: does the code read and write what the model's code does?"""

import sys
from itertools import zip_longest
from pathlib import Path

from machine import Fault, assemble
from runs import behaviour

MOST_STEPS = 100_000

expected, actual = (Path(name).read_text(errors="replace") for name in sys.argv[2:4])
wanted = behaviour(assemble(expected), MOST_STEPS)
try:
    found = behaviour(assemble(actual), MOST_STEPS)
except Fault as fault:
    print(fault)
    sys.exit(1)
for right, given in zip(wanted, found, strict=True):
    for place, (due, done) in enumerate(zip_longest(right, given, fillvalue="stop")):
        if due != done:
            before = ", ".join(right[:place][-6:]) or "it starts"
            print(f"after {before}, the code should {due}, but it goes on to {done}")
            sys.exit(1)
