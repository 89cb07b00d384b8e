"""What every contender is given: the library's "sums from left to right", its solutions, and 200 short inputs."""

import re
from itertools import count
from random import Random

from grader.exercise.library import LIBRARY
from grader.exercise.model import find_exercise
from grader.exercise.suites import oracle_for
from grader.suite.model import Pool, Suite

EXERCISE = find_exercise("left-to-right-sums")
FOLDER = LIBRARY / "left-to-right-sums"
SHORT_CASES, SHORT_PROBES = 200, 40
_serials = count()


def short_suite() -> Suite:
    """Sums of up to eight numbers below 100; one in ten is cut short, and so to be rejected."""
    random, oracle = Random(0), oracle_for(EXERCISE)
    inputs = dict.fromkeys(EXERCISE.settings.examples, Pool.EXAMPLE)
    while len(inputs) < SHORT_CASES:
        text = "".join(f"{random.randrange(100)}{random.choice('+-')}" for _ in range(random.randint(1, 8)))
        inputs.setdefault(
            text if len(inputs) % 10 == 0 else text[:-1], Pool.PROBE if len(inputs) < SHORT_PROBES else Pool.HIDDEN
        )
    return Suite(0, tuple(oracle.observe_chosen(text).case(pool, "short") for text, pool in inputs.items()))


def scheme(path: str = "reference.sdt") -> dict[str, bytes]:
    """With new names for its nonterminals at each call, so that no table made for an earlier one serves it."""
    suffix = _letters(next(_serials))
    text = re.sub(r"\b([ERT])(?=\d?\b)", rf"\1x{suffix}", (FOLDER / path).read_text("utf-8"))
    return {"sums.sdt": text.encode()}


def program(name: str, first_line: str = "") -> dict[str, bytes]:
    """An accepted solution, different at each call."""
    mark = "#" if name.endswith(".py") else "//"
    text = (FOLDER / "solutions/accepted" / name).read_text("utf-8")
    return {name: f"{first_line}\n{text}{mark} submission {next(_serials)}\n".encode()}


def java_with_scanner() -> dict[str, bytes]:
    """The library's solution, reading and printing as most homework does."""
    text = program("Descent.java")["Descent.java"].decode()
    fields = "static String line = new java.util.Scanner(System.in).nextLine() + '\\n'; static int at;"
    text = text.replace("class Descent {", f"class Descent {{ {fields}").replace(
        "System.in.read()", "line.charAt(at++)"
    )
    return {"Descent.java": text.replace("println(", 'printf("%s%n", ').encode()}


def bison_parser() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in (FOLDER / "solutions/accepted/bison").iterdir()}


def _letters(number: int) -> str:
    """Digits would be read as a subscript."""
    return str(number).translate(str.maketrans("0123456789", "abcdefghij"))
