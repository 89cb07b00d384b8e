import re
import sys

sys.setrecursionlimit(5000)
tokens = re.findall(r"\d+|\S", sys.stdin.read(), re.ASCII)[::-1]


def peek():
    return tokens[-1] if tokens else ""


def take(pattern):
    if not re.fullmatch(pattern, peek()):
        print("syntax error")
        sys.exit(1)
    return tokens.pop() if tokens else ""


# Each function returns what it read, and the derivative of that.
def factor():
    word = take(r"[0-9]+|x|\(")
    if word == "(":
        text, slope = expression()
        take(r"\)")
        return f"({text})", slope
    if word != "x":
        return word, "0"
    if peek() != "^":
        return "x", "1"
    tokens.pop()
    n = int(take("[0-9]+"))
    return f"x^{n}", f"x^{n - 1} * {n}" if n else "0"


def term():
    text, slope = factor()
    while peek() == "*":
        tokens.pop()
        right, right_slope = factor()
        text, slope = f"{text}*{right}", f"({right_slope}) * ({slope})"
    return text, slope


def expression():
    text, slope = term()
    while peek() in ("+", "-"):
        sign = tokens.pop()
        right, right_slope = term()
        text += sign + right
        slope = f"{right_slope} + {slope}" if sign == "+" else f"-({right_slope}) + {slope}"
    return text, slope


answer = expression()[1]
take("")
print(answer)
