import re
import sys
from collections import namedtuple

sys.setrecursionlimit(20000)

# The kind of a keyword or a mark is its text. Other kinds are named in PATTERN, and the last token is "eof".
Token = namedtuple("Token", "kind text line column")
KEYWORDS = {"int", "float", "bool", "void", "if", "else", "while", "break", "return", "print", "true", "false"}
PATTERN = re.compile(
    r"(?P<skip>\s+|//.*|/\*(?s:.*?)\*/)"
    r"|(?P<real>[0-9]+\.[0-9]+)"
    r"|(?P<num>[0-9]+)"
    r"|(?P<id>[A-Za-z_][A-Za-z0-9_]*)"
    r"|(?P<mark>==|&&|\|\||[-+*%!<=(){}\[\],;])"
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
    print(f"syntax error at line {token.line}")
    sys.exit()


def program():
    # TODO: parse the program, keep a table of the names in each scope, and check the types.
    # For now, this lists the tokens.
    while not at("eof"):
        print(tokens.pop())


program()
expect("eof")
