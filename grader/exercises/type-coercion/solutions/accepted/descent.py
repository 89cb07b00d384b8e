import re

tokens = ["end", *re.findall(r"[0-9]+(?:\.[0-9]+)?|\S", input())[::-1]]


def combined(left, right, name):
    kind = "int" if left[1] == right[1] == "int" else "real"
    operands = [code if own == kind else f"{code} inttoreal" for code, own in (left, right)]
    return " ".join([*operands, kind[0] + name]), kind


def expression():
    left = term()
    while tokens[-1] == "+":
        tokens.pop()
        left = combined(left, term(), "add")
    return left


def term():
    left = factor()
    while tokens[-1] == "*":
        tokens.pop()
        left = combined(left, factor(), "mul")
    return left


def factor():
    token = tokens.pop()
    if token[0] in "0123456789":
        return token, "real" if "." in token else "int"
    if token != "(":
        raise SyntaxError("expected a number or (")
    inner = expression()
    if tokens.pop() != ")":
        raise SyntaxError("expected )")
    return inner


code, kind = expression()
if tokens != ["end"]:
    raise SyntaxError("expected the end")
print(code, kind, sep="\n")
