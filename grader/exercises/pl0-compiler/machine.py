"""The stack machine. `python3 machine.py CODE 3 5` runs the file CODE, which may read 3 and then 5."""

import re
import sys
from collections import namedtuple
from operator import add, eq, ge, gt, le, lt, mul, ne, sub
from pathlib import Path

Frame = namedtuple("Frame", "variables link caller return_to")


class Fault(Exception):
    pass


def divide(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


BINARY = {"ADD": add, "SUB": sub, "MUL": mul, "DIV": divide, "EQ": eq, "NE": ne, "LT": lt, "LE": le, "GT": gt, "GE": ge}
INSTRUCTION = re.compile(
    r"LIT -?[0-9]{1,20}|INT 0*([0-9]{1,3}|1000)|(LOD|STO)( [0-9]{1,9}){2}|(CAL [0-9]{1,9}|JMP|JPC) \w{1,99}"
    r"|RET|NEG|ODD|READ|WRITE|" + "|".join(BINARY)
)
FAULTS = {
    IndexError: "the stack is empty, or there is no such variable or instruction",
    AttributeError: "there is no such frame",
    ZeroDivisionError: "division by zero",
    StopIteration: "no number is left to read",
}


def assemble(text):
    lines, labels = [], {}
    for line in text.splitlines():
        *names, instruction = (" ".join(part.split()) for part in line.split(":"))
        for name in names:
            if name in labels:
                raise Fault(f"the label {name} is defined twice")
            labels[name] = len(lines)
        if instruction and not INSTRUCTION.fullmatch(instruction):
            raise Fault(f"this is no instruction: {instruction}")
        if instruction:
            lines.append(instruction.split())
    try:
        return [(name, *(int(labels.get(word, word)) for word in words)) for name, *words in lines]
    except ValueError:
        raise Fault("a jump or a call goes to a label that is not defined") from None


class Machine:
    def __init__(self, code, numbers):
        self.code, self.numbers, self.counter, self.cells = code, iter(numbers), 0, 0
        self.stack, self.frame, self.events = [], Frame([], None, None, None), []

    def run(self, most_steps, largest=2**63):
        """What it reads and writes, in order."""
        for _ in range(most_steps):
            place = self.counter
            self.counter += 1
            try:
                name, *operands = self.code[place]
                (self.control if operands or name == "RET" else self.compute)(name, *operands)
            except tuple(FAULTS) as fault:
                raise Fault(f"at instruction {place}: {FAULTS[type(fault)]}") from None
            if self.stack and abs(self.stack[-1]) > largest:
                raise Fault(f"at instruction {place}: a value is too large")
            if self.frame is None:
                return self.events
        raise Fault(f"the code does not stop in {most_steps} steps")

    def up(self, links):
        frame = self.frame
        for _ in range(links):
            frame = frame.link
        return frame

    def control(self, name, first=0, second=0):
        if name == "LIT":
            self.stack.append(first)
        elif name == "LOD":
            self.stack.append(self.up(first).variables[second])
        elif name == "STO":
            self.up(first).variables[second] = self.stack.pop()
        elif name == "INT":
            self.frame.variables.extend([0] * first)
            self.cells += first
            if self.cells > 5_000_000:
                raise Fault("the code makes too many variables")
        elif name == "CAL":
            self.frame, self.counter = Frame([], self.up(first), self.frame, self.counter), second
        elif name == "RET":
            self.frame, self.counter = self.frame.caller, self.frame.return_to
        elif name == "JMP" or self.stack.pop() == 0:
            self.counter = first

    def compute(self, name):
        stack = self.stack
        if name == "READ":
            stack.append(next(self.numbers))
            self.events.append(f"read {stack[-1]}")
        elif name == "WRITE":
            self.events.append(f"write {stack.pop()}")
        elif name in BINARY:
            right = stack.pop()
            stack.append(int(BINARY[name](stack.pop(), right)))
        else:
            stack.append(-stack.pop() if name == "NEG" else stack.pop() % 2)


if __name__ == "__main__":
    try:
        print(*Machine(assemble(Path(sys.argv[1]).read_text()), map(int, sys.argv[2:])).run(100_000), sep="\n")
    except Fault as fault:
        sys.exit(str(fault))
