import re
import sys

sys.setrecursionlimit(20000)

# A token is a number, a word or any other character. The last one is "".
tokens = ["", *re.findall(r"[0-9]+|[a-z]+|\S", sys.stdin.readline())[::-1]]


def syntax_error():
    print("syntax error")
    sys.exit()


def accept(*texts):
    return tokens.pop() if tokens[-1] in texts else None


def expect(text):
    if accept(text) is None:
        syntax_error()


def number():
    return int(tokens.pop()) if re.fullmatch("[0-9]+", tokens[-1]) else syntax_error()


def total():
    tree = product()
    while mark := accept("+", "-"):
        tree = (mark, tree, product())
    return tree


def product():
    tree = power()
    while mark := accept("*", "/"):
        tree = (mark, tree, power())
    return tree


def power():
    if accept("-"):
        return ("-", 0, power())
    tree = factor()
    return ("^", tree, number()) if accept("^") else tree


def factor():
    if accept("x"):
        return "x"
    if name := accept("sin", "cos", "exp", "ln"):
        expect("(")
    elif not accept("("):
        return number()
    tree = total()
    expect(")")
    return (name, tree) if name else tree


def plus(a, b):
    return b if a == 0 else a if b == 0 else ("+", a, b)


def minus(a, b):
    return b if a == 0 else a if b == 0 else ("-", a, b)


def times(a, b):
    return 0 if 0 in (a, b) else b if a == 1 else a if b == 1 else ("*", a, b)


def derivative(tree):
    if not isinstance(tree, tuple):
        return int(tree == "x")
    kind, u, v = tree[0], tree[1], tree[-1]
    if kind == "+":
        return plus(derivative(u), derivative(v))
    if kind == "-":
        return minus(derivative(u), derivative(v))
    if kind == "*":
        return plus(times(derivative(u), v), times(u, derivative(v)))
    if kind == "/":
        return ("/", minus(times(derivative(u), v), times(u, derivative(v))), ("^", v, 2))
    if kind == "^":
        return times(times(v, ("^", u, v - 1)), derivative(u))
    outer = {"sin": ("cos", u), "cos": minus(0, ("sin", u)), "exp": tree, "ln": ("/", 1, u)}
    return times(outer[kind], derivative(u))


def text(tree, least=0):
    """In parentheses if it binds less tightly than `least`."""
    if not isinstance(tree, tuple):
        return str(tree)
    if len(tree) == 2:
        return f"{tree[0]}({text(tree[1])})"
    mark, left, right = tree
    level = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}[mark]
    bare = text(left, level + (mark == "^")) + mark + text(right, level + 1)
    return bare if level >= least else f"({bare})"


expression = total()
expect("")
print(text(derivative(expression)))
