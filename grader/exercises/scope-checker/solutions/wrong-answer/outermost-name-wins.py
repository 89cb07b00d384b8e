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


# The first pass builds a tree. A node is the function that checks it, followed by that function's arguments.
TYPES, NUMBERS = ("int", "float", "bool"), ("int", "float")
LITERALS = {"num": "int", "real": "float", "true": "bool", "false": "bool"}


def until(kind, part):
    tree = part()
    expect(kind)
    return tree


def listed(part):
    parts = [] if at(")") else [part()]
    while accept(","):
        parts.append(part())
    expect(")")
    return parts


def chain(operand, *marks):
    tree = operand()
    while mark := accept(*marks):
        tree = (binary, mark, tree, operand())
    return tree


def expression():
    return chain(lambda: chain(comparison, "&&"), "||")


def comparison():
    tree = total()
    return (binary, mark, tree, total()) if (mark := accept("==", "<")) else tree


def total():
    return chain(lambda: chain(factor, "*", "%"), "+", "-")


def factor():
    if mark := accept("-", "!"):
        return (unary, mark, factor())
    if accept("("):
        return until(")", expression)
    return (str, LITERALS[token.kind]) if (token := accept(*LITERALS)) else named()


def named():
    name = expect("id")
    if accept("("):
        return (call, name, listed(expression))
    if bracket := accept("["):
        return (element, name, bracket, until("]", expression))
    return (variable, name)


def parameter():
    kind, name = expect(*TYPES).kind, expect("id")
    return (local, name, kind + "[]" if accept("[") and expect("]") else kind)


def declaration(is_global):
    kind, name = expect(*TYPES, "void").kind, expect("id")
    if is_global and (at("(") or kind == "void"):
        expect("(")
        return (function, name, kind, listed(parameter), items())
    if mark := accept("="):
        return (local, name, kind, mark, until(";", expression))
    if accept("["):
        expect("num")
        expect("]")
        kind += "[]"
    expect(";")
    return (local, name, kind)


def items():
    expect("{")
    trees = []
    while not accept("}"):
        trees.append(declaration(is_global=False) if at(*TYPES) else statement())
    return trees


def statement():
    if at("{"):
        return (block, items())
    if word := accept("if", "while"):
        test, body = (expect("("), until(")", expression)), statement()
        return (branch, word, *test, [body, statement()] if word.kind == "if" and accept("else") else [body])
    if word := accept("break"):
        tree = (leave, word)
    elif word := accept("return"):
        tree = (give_back, word, None if at(";") else expression())
    elif word := accept("print"):
        tree = (show, word, expression())
    elif (tree := named())[0] is not call:
        tree = (assignment, tree, expect("="), expression())
    expect(";")
    return tree


# The second pass.
Entry = namedtuple("Entry", "type line result parameters", defaults=(None, None))
scopes, loops, results = [{}], [], []


def check(tree):
    return tree[0](*tree[1:])


def need(holds, token, message):
    if not holds:
        print(f"semantic error at line {token.line}: {message}")
        sys.exit()


def fits(value, wanted):
    return (value == wanted and wanted in TYPES) or (value, wanted) == ("int", "float")


def use(name):
    entry = next((scope[name.text] for scope in scopes if name.text in scope), None)
    need(entry, name, f"undeclared {name.text}")
    print(name.text, name.line, entry.line)
    return entry


def variable(name):
    kind = use(name).type
    need(kind != "function", name, f"not a variable {name.text}")
    return kind


def element(name, bracket, index):
    kind = use(name).type
    need(kind.endswith("[]"), name, f"not an array {name.text}")
    need(check(index) == "int", bracket, "bad index")
    return kind[:-2]


def call(name, arguments):
    entry = use(name)
    need(entry.type == "function", name, f"not a function {name.text}")
    kinds = [check(argument) for argument in arguments]
    need(kinds == entry.parameters, name, f"bad arguments {name.text}")
    return entry.result


def unary(mark, operand):
    kind = check(operand)
    need(kind in NUMBERS if mark.kind == "-" else kind == "bool", mark, "bad operand")
    return kind


def binary(mark, left, right):
    kinds = {check(left), check(right)}
    numbers, bools = kinds <= set(NUMBERS), kinds == {"bool"}
    allowed = {"&&": bools, "||": bools, "==": numbers or bools, "%": kinds == {"int"}}
    need(allowed.get(mark.kind, numbers), mark, "bad operand")
    if mark.kind in ("&&", "||", "==", "<"):
        return "bool"
    return "float" if "float" in kinds else "int"


def assignment(place, mark, value):
    wanted = check(place)
    need(fits(check(value), wanted), mark, "bad assignment")


def local(name, kind, mark=None, value=None):
    need(name.text not in scopes[-1], name, f"redeclared {name.text}")
    if value:
        need(fits(check(value), kind), mark, "bad assignment")
    scopes[-1][name.text] = Entry(kind, name.line)


def function(name, result, parameters, body):
    need(name.text not in scopes[-1], name, f"redeclared {name.text}")
    scopes[-1][name.text] = Entry("function", name.line, result, [kind for _, _, kind in parameters])
    results.append(result)
    block(parameters + body)


def block(trees):
    scopes.append({})
    for tree in trees:
        check(tree)
    scopes.pop()


def branch(word, bracket, test, bodies):
    need(check(test) == "bool", bracket, "bad condition")
    loops.append(word.kind == "while")
    for body in bodies:
        check(body)
    loops.pop()


def leave(word):
    need(any(loops), word, "misplaced break")


def give_back(word, value):
    need(fits(check(value), results[-1]) if value else results[-1] == "void", word, "bad return")


def show(word, value):
    kind = check(value)
    need(kind in TYPES, word, "bad print")
    print("print", kind)


program = [declaration(is_global=True)]
while not at("eof"):
    program.append(declaration(is_global=True))
for tree in program:
    check(tree)
print("ok")
