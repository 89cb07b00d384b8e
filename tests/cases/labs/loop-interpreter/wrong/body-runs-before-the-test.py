import re
import sys

sys.setrecursionlimit(5000)
tokens = re.findall(r"[A-Za-z_]\w*|\d+|\S", sys.stdin.read(), re.ASCII)[::-1]


def peek():
    return tokens[-1] if tokens else ""


def take(pattern):
    if not re.fullmatch(pattern, peek()):
        print("syntax error")
        sys.exit(1)
    return tokens.pop() if tokens else ""


NAME = r"(?!(?:show|while|loop|do|end)$)[A-Za-z_]\w*"


def atom():
    return int(take("[0-9]+")) if peek().isdigit() else take(NAME)


def factor():
    return (tokens.pop(), expression(), take(r"\)"))[1] if peek() == "(" else atom()


def chain(operand, signs):
    tree = operand()
    while peek() in signs:
        tree = (tokens.pop(), tree, operand())
    return tree


def expression():
    return chain(lambda: chain(factor, ("*", "/")), ("+", "-"))


def block(closer):
    body = []
    while not body or peek() != closer:
        word = take("show|while|loop|" + NAME)
        if word == "while":
            body.append((word, (atom(), take("<"), atom(), take("do"), block("end"))[::2]))
        elif word == "loop":
            body.append((word, (atom(), take("do"), block("end"))[::2]))
        else:
            if word != "show":
                take("=")
            body.append((word, (expression(), take(";"))[0]))
    take(closer)
    return body


def value(tree):
    if not isinstance(tree, tuple):
        return store[tree] if isinstance(tree, str) else tree
    sign, a, b = tree[0], value(tree[1]), value(tree[2])
    if sign == "/":
        return a // b if a * b >= 0 else -(-a // b)
    return a + b if sign == "+" else a - b if sign == "-" else a * b


def run(body):
    global rounds
    for word, part in body:
        if word == "while":
            while True:
                rounds += 1
                run(part[2])
                if value(part[0]) >= value(part[1]):
                    break
        elif word == "loop":
            for _ in range(value(part[0])):
                rounds += 1
                run(part[1])
        elif word == "show":
            print(value(part))
        else:
            store[word] = value(part)


store, rounds = {}, 0
run(block(""))
print("rounds", rounds)
