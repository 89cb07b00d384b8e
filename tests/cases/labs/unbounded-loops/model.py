"""An invented model. It has no limit of its own on loops, and dies on a name that is not declared or has no value."""

import operator
import re
import sys

words = re.findall(r":=|\w+|\S", re.sub(r"\(\*.*?\*\)", " ", sys.stdin.read(), flags=re.S))[::-1]
OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: int(a / b),
    "<": operator.lt,
    "=": operator.eq,
    ">": operator.gt,
}


def skip(word):
    return words[-1] == word and words.pop()


def find(scopes, kind):
    name = words.pop()
    depth = max(at for at, scope in enumerate(scopes) if name in scope)
    assert (scopes[depth][name] == "var") == (kind == "var")
    return depth, name


def declare(scope, kind):
    assert words[-1] not in scope
    scope[words[-1]] = kind
    return words.pop()


def operation(sign, left, right):
    def run(frames):
        value = OPERATORS[sign](left(frames), right(frames))
        assert abs(value) < 2**31
        return value

    return run


def expression(scopes, signs=("+-", "*/")):
    if signs:
        left = expression(scopes, signs[1:])
        while words[-1] in signs[0]:
            left = operation(words.pop(), left, expression(scopes, signs[1:]))
        return left
    if skip("("):
        return (expression(scopes), words.pop())[0]
    if words[-1].isdigit():
        number = int(words.pop())
        return lambda frames: number
    depth, name = find(scopes, "var")
    return lambda frames: frames[depth][name]


def test(scopes):
    if skip("odd"):
        value = expression(scopes)
        return lambda frames: value(frames) % 2
    left = expression(scopes)
    return operation(words.pop(), left, expression(scopes))


def statement(scopes):
    if skip("!"):
        value = expression(scopes)
        return lambda frames: print(value(frames))
    if skip("call"):
        depth, name = find(scopes, "procedure")
        return lambda frames: scopes[depth][name](frames[: depth + 1])
    if skip("begin"):
        parts = [statement(scopes)]
        while words.pop() == ";":
            parts.append(statement(scopes))
        return lambda frames: [part(frames) for part in parts]
    if word := skip("if") or skip("while"):
        holds, _, body = test(scopes), words.pop(), statement(scopes)

        def run(frames):
            while holds(frames):
                body(frames)
                if word == "if":
                    break

        return run
    depth, name = find(scopes, "var")
    _, value = words.pop(), expression(scopes)
    return lambda frames: frames[depth].update({name: value(frames)})


def block(outer):
    scopes = [*outer, {}]
    if skip("var"):
        declare(scopes[-1], "var")
        while words.pop() == ",":
            declare(scopes[-1], "var")
    while skip("procedure"):
        name = declare(scopes[-1], "procedure")
        words.pop()
        scopes[-1][name] = block(scopes)
        words.pop()
    body = statement(scopes)
    return lambda frames: body([*frames, {}])


block([])([])
