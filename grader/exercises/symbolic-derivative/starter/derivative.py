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


def expression():
    # TODO: parse an E, and print its derivative. For now, this lists the tokens.
    while tokens[-1]:
        print("token", tokens.pop())


expression()
expect("")
