import re
import sys
from collections import namedtuple
from itertools import count

sys.setrecursionlimit(20000)

# The kind of a keyword or a mark is its text. Other kinds are named in PATTERN, and the last token is "eof".
Token = namedtuple("Token", "kind text line column")
KEYWORDS = {
    "const",
    "var",
    "procedure",
    "call",
    "read",
    "write",
    "begin",
    "end",
    "if",
    "then",
    "else",
    "while",
    "do",
    "odd",
}
PATTERN = re.compile(
    r"(?P<skip>\s+|\{[^}]*\})"
    r"|(?P<num>[0-9]+)"
    r"|(?P<id>[A-Za-z_][A-Za-z0-9_]*)"
    r"|(?P<mark>:=|<>|<=|>=|[-+*/()=<>,;.])"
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


# Each function returns its code as a list of lines, and jumps go to labels.
OPERATIONS = {"+": "ADD", "-": "SUB", "*": "MUL", "/": "DIV"}
RELATIONS = {"=": "EQ", "<>": "NE", "<": "LT", "<=": "LE", ">": "GT", ">=": "GE"}
labels = (f"L{number}" for number in count(1))
scopes = []


def semantic_error(what, name):
    print(f"semantic error at line {name.line}: {what} {name.text}")
    sys.exit()


def new_name():
    name = expect("id")
    if name.text in scopes[-1]:
        semantic_error("redeclared", name)
    return name.text


def use(*kinds):
    """The next name's kind, how many blocks out it is declared, and its value, number or label."""
    name = expect("id")
    for distance, scope in enumerate(reversed(scopes)):
        if name.text in scope:
            kind, value = scope[name.text]
            return (kind, distance, value) if kind in kinds else semantic_error("misused", name)
    return semantic_error("undeclared", name)


def factor():
    if number := accept("num"):
        return [f"LIT {int(number.text)}"]
    if accept("("):
        code = expression()
        expect(")")
        return code
    kind, distance, value = use("const", "var")
    return [f"LIT {value}" if kind == "const" else f"LOD {distance} {value}"]


def term():
    code = factor()
    while mark := accept("*", "/"):
        code += [*factor(), OPERATIONS[mark.kind]]
    return code


def expression():
    code = [*term(), "NEG"] if accept("-") else term()
    while mark := accept("+", "-"):
        code += [*term(), OPERATIONS[mark.kind]]
    return code


def test(closer):
    if accept("odd"):
        code = [*expression(), "ODD"]
    else:
        left, mark = expression(), expect(*RELATIONS)
        code = [*left, *expression(), RELATIONS[mark.kind]]
    expect(closer)
    return code


def store():
    _, distance, number = use("var")
    return f"STO {distance} {number}"


def statement():
    if accept("call"):
        _, distance, label = use("procedure")
        return [f"CAL {distance} {label}"]
    if accept("read"):
        return ["READ", store()]
    if accept("write"):
        return [*expression(), "WRITE"]
    if accept("begin"):
        code = statement()
        while accept(";"):
            code += statement()
        expect("end")
        return code
    if accept("if"):
        otherwise = next(labels)
        code = [*test("then"), f"JPC {otherwise}", *statement()]
        if not accept("else"):
            return [*code, f"{otherwise}:"]
        end = next(labels)
        return [*code, f"JMP {end}", f"{otherwise}:", *statement(), f"{end}:"]
    if accept("while"):
        start, end = next(labels), next(labels)
        return [f"{start}:", *test("do"), f"JPC {end}", *statement(), f"JMP {start}", f"{end}:"]
    last = store()
    expect(":=")
    return [*expression(), last]


def declarations(keyword):
    """Yields each new name of a list, and its number."""
    if accept(keyword):
        for number in count():
            yield new_name(), number
            if expect(",", ";").kind == ";":
                return


def block():
    scope, size, procedures = {}, 0, []
    scopes.append(scope)
    for name, _ in declarations("const"):
        expect("=")
        scope[name] = ("const", int(expect("num").text))
    for name, number in declarations("var"):
        scope[name] = ("var", number)
        size += 1
    while accept("procedure"):
        name = new_name()
        label = f"P_{name}"
        scope[name] = ("procedure", label)
        expect(";")
        procedures += [f"{label}:", *block()]
        expect(";")
    code = [f"INT {size}", *statement(), "RET", *procedures]
    scopes.pop()
    return code


program = block()
expect(".")
expect("eof")
print("\n".join(program))
