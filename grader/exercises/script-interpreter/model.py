"""The answers. It fails on a program that the statement says is not tested, so that no such program is."""

import re
import sys
from collections import namedtuple
from operator import add, eq, ge, gt, le, lt, mul, ne, sub

sys.setrecursionlimit(20000)

# The kind of a keyword or a mark is its text. Other kinds are named in PATTERN, and the last token is "eof".
Token = namedtuple("Token", "kind text line column")
KEYWORDS = {"print", "break", "continue", "while", "do", "for", "to", "if", "else", "or", "and", "not"}
PATTERN = re.compile(
    r"(?P<skip>\s+|#.*)"
    r"|(?P<num>[0-9]+)"
    r"|(?P<id>[A-Za-z_][A-Za-z0-9_]*)"
    r"|(?P<mark>[<>=!]=|[-+*/%(){};=<>])"
    r"|(?P<stray>.)"
)


def scan(source):
    line, line_start = 1, 0
    for match in PATTERN.finditer(source):
        kind, text = match.lastgroup, match.group()
        if kind != "skip":
            is_fixed = kind == "mark" or text in KEYWORDS
            yield Token(text if is_fixed else kind, text, line, match.start() - line_start + 1)
        elif "\n" in text:
            line += text.count("\n")
            line_start = match.start() + text.rindex("\n") + 1
    yield Token("eof", "", line, len(source) - line_start + 1)


tokens = list(scan(sys.stdin.read()))[::-1]


def at(*kinds):
    return tokens[-1].kind in kinds


def accept(*kinds):
    return tokens.pop() if at(*kinds) else None


def expect(*kinds):
    return accept(*kinds) or syntax_error(tokens[-1])


def syntax_error(token):
    print(f"line {token.line}, column {token.column}: unexpected {token.text}")
    sys.exit()


def chain(operand, *marks):
    tree = operand()
    while mark := accept(*marks):
        tree = (mark.kind, tree, operand())
    return tree


def expression():
    return chain(lambda: chain(negation, "and"), "or")


def negation():
    if accept("not"):
        return ("not", negation())
    tree = total()
    mark = accept("<", "<=", ">", ">=", "==", "!=")
    return (mark.kind, tree, total()) if mark else tree


def total():
    return chain(lambda: chain(factor, "*", "/", "%"), "+", "-")


def factor():
    token = expect("-", "(", "id", "num")
    if token.kind == "-":
        return ("-", ("num", 0), factor())
    if token.kind == "(":
        return before(")")
    return ("id", token.text) if token.kind == "id" else ("num", in_range(int(token.text)))


def before(kind):
    tree = expression()
    expect(kind)
    return tree


def block():
    expect("{")
    body = []
    while not accept("}"):
        body.append(statement())
    return body


def statement():
    token = expect("id", "print", "break", "continue", "if", "while", "do", "for")
    kind = token.kind
    if kind == "id":
        expect("=")
        return ("=", token.text, before(";"))
    if kind == "print":
        return (kind, before(";"))
    if kind == "if":
        test, body = expression(), block()
        return (kind, test, body, ([statement()] if at("if") else block()) if accept("else") else [])
    if kind == "while":
        return (kind, expression(), block())
    if kind == "do":
        body = block()
        expect("while")
        return (kind, before(";"), body)
    if kind == "for":
        name = expect("id").text
        expect("=")
        return (kind, name, before("to"), expression(), block())
    expect(";")
    return (kind,)


def quotient(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def remainder(a, b):
    return a - b * quotient(a, b)


COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}
OPERATORS = {"+": add, "-": sub, "*": mul, "/": quotient, "%": remainder, **COMPARISONS}
variables = {}
rounds_left = iter(range(2000))


def in_range(number):
    if abs(number) >= 2**31:
        sys.exit("a value is too large")
    return number


def value(tree):
    kind = tree[0]
    if kind == "num":
        return tree[1]
    if kind == "id":
        return variables[tree[1]]
    if kind == "not":
        return int(not value(tree[1]))
    if kind == "and":
        return int(bool(value(tree[1]) and value(tree[2])))
    if kind == "or":
        return int(bool(value(tree[1]) or value(tree[2])))
    return in_range(int(OPERATORS[kind](value(tree[1]), value(tree[2]))))


def rounds(loop):
    """Yields before each round."""
    if loop[0] == "for":
        for number in range(value(loop[2]), value(loop[3]) + 1):
            variables[loop[1]] = number
            yield
        return
    if loop[0] == "do":
        yield
    while value(loop[1]):
        yield


def run(body):
    """Returns "break" or "continue" if one of them cut the statements short."""
    for tree in body:
        kind = tree[0]
        if kind == "=":
            variables[tree[1]] = value(tree[2])
        elif kind == "print":
            print(value(tree[1]))
        elif kind == "if":
            if jump := run(tree[2] if value(tree[1]) else tree[3]):
                return jump
        elif kind in ("break", "continue"):
            return kind
        else:
            for _ in rounds(tree):
                if next(rounds_left, None) is None:
                    sys.exit("too many rounds")
                if run(tree[-1]) == "break":
                    break
    return None


program = [statement()]
while not at("eof"):
    program.append(statement())
run(program)
for name, number in variables.items():
    print(name, "=", number)
