"""Random schemes, sound or not, and the many ways in which people would type one."""

import html
import re
from dataclasses import replace
from fractions import Fraction

from grader.grammar.model import Precedence, Terminal
from grader.notation import actions
from grader.notation.printer import labels_of, show_statement
from grader.notation.scheme import Action, Alternative, Form, Function, Scheme, Symbol, form_by_layout
from grader.notation.vocabulary import DEFAULT_TOKENS

PLAIN_NAMES = ["S", "E", "T", "L", "R", "E'", "T'", "expr", "Term"]
ODD_NAMES = [*PLAIN_NAMES, "M", "M1", "M2", "e", "digit", "if_stmt", "E''", "表达式", "a", "eps", "S0", "D", "I"]
PLAIN_LITERALS = ["+", "-", "*", "(", ")", ",", "x", "y", "int", "while", "[", "]"]
ODD_LITERALS = [*PLAIN_LITERALS, *"|{}'\"\\$#%;:.=<>/_&`~01eSε空\n", "->", ":=", "||", "//", "...", "if", "print", "ID"]
ODD_LITERALS += ["the", "is", "we", "xy", "E1", "a b", "**", "def", "×", "epsilon", "<br>", "valid", "12"]
ATTRIBUTES = ["val", "in", "code", "true", "next", "n"]
ODD_ATTRIBUTES = [*ATTRIBUTES, "if", "end", "id", "E", "my_attr", "值", "print", "mod"]
PLAIN_TEXTS = ["+", "goto", "x", ":=", ""]
ODD_TEXTS = [*ODD_LITERALS, "", " ", "，", "a，b", "/*", "\\n", "\\to", "</b>", "&lt;", "\t", "\u2028", "’", "%d", "😀"]
OPERATORS = ["+", "-", "*", "/", "div", "mod", "^", "||", "and", "or", "==", "!=", "<", "<=", ">", ">="]


class TypedScheme:
    """An `odd` one has the names and terminals that only quotes can tell from markup."""

    def __init__(self, random, odd):
        self.random, self.odd = random, odd
        self.names = random.sample(ODD_NAMES if odd else PLAIN_NAMES, random.randint(1, 4))
        self.tokens = {name: DEFAULT_TOKENS[name] for name in ("id", "num")}
        if odd:
            self.tokens["word"] = random.choice(["[a-z]+", "if|IF", "'[^']*'", r"\d+ \d+", "//.*", "A", "#[$%]"])
        self.terminals = {}

    def scheme(self):
        random = self.random
        heads = [*self.names, *random.choices(self.names, k=random.randint(0, 3))]
        alternatives = tuple({each.production: each for each in map(self.alternative, heads)}.values())
        used = [symbol.name for each in alternatives for symbol in each.symbols[1:] if symbol.name in self.terminals]
        terminals = tuple(self.terminals[name] for name in dict.fromkeys(used))
        scheme = Scheme(alternatives, form_by_layout(alternatives), terminals)
        if not self.odd:
            return scheme
        levels = tuple(Precedence("left", (terminal.name,)) for terminal in terminals[: random.randint(0, 2)])
        function = Function("half", ("p",), actions.Binary("/", actions.Name("p"), actions.Number(2)))
        return replace(scheme, form=random.choice(list(Form)), precedences=levels, functions=(function,))

    def symbol(self):
        kind = self.random.random()
        if kind < 0.45:
            return Symbol(self.random.choice(self.names))
        if kind < 0.6:
            name = self.random.choice(list(self.tokens))
            self.terminals[name] = Terminal(name, pattern=self.tokens[name])
        else:
            spelling = self.random.choice(ODD_LITERALS if self.odd else PLAIN_LITERALS)
            name = f"'{spelling}'" if spelling in self.names else spelling
            self.terminals[name] = Terminal(name, spelling)
        return Symbol(name)

    def alternative(self, head):
        items = [self.symbol() for _ in range(self.random.randint(0, 4))]
        self.symbols = [Symbol(head), *items]
        for _ in range(self.random.choice([0, 1, 1, 1, 2])):
            place = len(items) if self.random.random() < 0.7 else self.random.randint(0, len(items))
            if self.odd or not any(isinstance(item, Action) for item in items[max(place - 1, 0) : place + 1]):
                items.insert(place, Action(self.statements(2)))
        return Alternative(Symbol(head), tuple(items))

    def statements(self, depth):
        return tuple(self.statement(depth) for _ in range(self.random.randint(0 if self.odd else 1, 2)))

    def statement(self, depth):
        kind = self.random.random()
        if kind < 0.6:
            targets = tuple(self.attribute() for _ in range(1 + (kind < 0.1)))
            return actions.Assign(targets, self.expression(depth))
        if kind < 0.85 or not depth:
            return actions.Perform(actions.Call("print", (self.expression(depth), self.attribute())))
        test = actions.Binary("<", self.attribute(), self.expression(1))
        if kind < 0.9:
            return actions.Condition(test)
        return actions.If(test, self.statements(depth - 1), self.statements(depth - 1) if kind < 0.95 else ())

    def attribute(self):
        named = [at for at, symbol in enumerate(self.symbols) if symbol.name in (*self.names, *self.tokens) or self.odd]
        return actions.Attribute(
            self.random.choice(named), self.random.choice(ODD_ATTRIBUTES if self.odd else ATTRIBUTES)
        )

    def expression(self, depth):
        random = self.random

        def inner():
            return self.expression(depth - 1)

        leaves = [
            self.attribute,
            self.attribute,
            lambda: actions.Number(random.choice([0, 1, 42, Fraction(7, 10)])),
            lambda: actions.Text(random.choice(ODD_TEXTS if self.odd else PLAIN_TEXTS)),
            lambda: random.choice([actions.Boolean(True), actions.Name("integer"), actions.Call("newtemp")]),
        ]
        branches = [
            *[lambda: actions.Binary(random.choice(OPERATORS), inner(), inner())] * 4,
            lambda: actions.Unary(random.choice(["-", "not"]), inner()),
            lambda: actions.Conditional(inner(), inner(), inner()),
            lambda: actions.Call(random.choice(["max", "gen", "array"]), (inner(), inner())),
        ]
        odd = [
            lambda: actions.Index(actions.ListOf((inner(),)), inner()),
            lambda: actions.StackField(actions.Binary("-", actions.Name("top"), actions.Number(1)), "val"),
            actions.EmptyMap,
        ]
        return random.choice(leaves + (branches + odd * self.odd if depth else []))()


class Typist:
    """Types a plain scheme in one medium, choosing afresh among that medium's spellings wherever it can."""

    MEDIA = ("plain", "chinese", "columns", "below", "markdown", "html", "latex")

    def __init__(self, random, scheme):
        self.pick, self.scheme = random.choice, scheme
        self.medium = self.pick(self.MEDIA)
        self.latex = self.medium == "latex"

    def text(self):
        rows = [self.row(alternative) for alternative in self.scheme.alternatives]
        match self.medium:
            case "markdown":
                rows = [[cell.replace("|", "\\|").replace("\n", "<br>") for cell in row] for row in rows]
                lines = ["| Production | Rules |", "|---|:--|", *(f"| {left} | {right} |" for left, right in rows)]
            case "html":
                rows = [[html.escape(cell, quote=False).replace("\n", "<br/>") for cell in row] for row in rows]
                lines = ["<table>", *(f"<tr><td>{a}</td><td>{b}</td></tr>" for a, b in rows), "</table>"]
            case "latex":
                rows = [[cell.replace("\n", " \\\\\n & ") for cell in row] for row in rows]
                lines = ["\\begin{array}{ll}", *(f"{left} & {right} \\\\" for left, right in rows), "\\end{array}"]
            case _:
                gap = "\n" if self.medium == "below" else self.pick(["  ", "\t"])
                number = self.pick(["", "{}) ", "({}) ", "{}. ", "[{}] ", "- "])
                rows = [(left + gap + right).replace("\n", "\n      ") for left, right in rows]
                lines = [number.format(index) + row for index, row in enumerate(rows, 1)]
        title = self.pick(["", "Homework 3\n", "产生式  语义规则\n", "// it's mine\n", "## Answer\n"])
        text = title + self.pick(["\n", "\r\n"]).join(lines)
        return text.translate(str.maketrans("(){};,=+", "（）｛｝；，＝＋")) if self.medium == "chinese" else text

    def row(self, alternative):
        labels = iter(labels_of(alternative, self.scheme))
        arrows = ["\\to", "\\rightarrow"] if self.latex else ["->", "-->", "→", "−→", "⟶", "::=", "\uf0ae"]
        left = [self.label(next(labels)), self.pick(arrows)]
        if len(alternative.symbols) == 1:
            left.append(self.pick(["\\epsilon", "\\varepsilon"] if self.latex else ["ε", "ϵ", "λ", "eps", "空", "''"]))
        right = ""
        for item in alternative.items:
            if isinstance(item, Symbol):
                label = next(labels)
                left.append(
                    self.label(label)
                    if item.name in (*self.scheme.grammar.alternatives, "id", "num")
                    else self.literal(item)
                )
            elif (
                item is alternative.items[-1]
                and len(alternative.actions) == 1
                and self.medium not in ("plain", "chinese")
            ):
                right = self.rules(item, alternative, ["; ", "\n", ", ", "   "])
            else:
                opener, closer = self.pick([("\\{", "\\}"), ("\\set{", "}")]) if self.latex else "{}"
                left.append(opener + self.rules(item, alternative, ["; ", ", ", " "]) + closer)
        return " ".join(left), right

    def literal(self, symbol):
        return self.pick([symbol.name, f"'{symbol.name}'", f"“{symbol.name}”"])

    def label(self, label):
        name, primes, digit = re.fullmatch(r"([A-Za-z]+)('*)(\d?)", label).groups()
        primes = primes and self.pick(["'", "^{'}", "^{\\prime}"] if self.latex else ["'", "’", "′"])
        if self.latex and len(name) > 1:
            name = self.pick(["\\mathbf{%s}", "\\text{%s}", "%s"]) % name
        if not digit:
            return name + primes
        lowered = ["_%s", "_{%s}"] if self.latex else ["%s", "_%s", "~%s~", *["_{%s}"] * (self.medium != "chinese")]
        digit = self.pick([*(form % digit for form in lowered), chr(ord("₀") + int(digit))])
        return name + self.pick([primes + digit, digit + primes])

    def rules(self, action, alternative, separators):
        shown = [self.respelt(show_statement(each, alternative, self.scheme)) for each in action.statements]
        return self.pick(separators).join(shown)

    def respelt(self, rule):
        spellings = {" * ": [" × ", "∗"], " / ": [" ÷ "], " - ": [" − ", " – "], " != ": [" ≠ "], " <= ": [" ≤ "]}
        spellings |= {" || ": [" ‖ ", "∥"], " and ": [" && "], " mod ": [" % "], " ^ ": [" ** ", "^"]}
        spellings |= {"newtemp()": ["newtemp", "new Temp()"], "gen(": ["emit("]}
        if self.latex:
            spellings = {
                " * ": [" \\times ", " \\cdot "][: 1 + ("'" not in rule)],  # beside a string, the dot joins
                " >= ": [" \\ge "],
                " || ": [" \\|\\| "],
                " and ": [" \\land "],
            }
        sign = self.pick([" = ", " := ", " ← ", "="])

        def other(found):
            if found["text"] is not None:
                opener, closer = self.pick(["''", '""', "‘’", "“”"])
                return opener + found["text"] + closer
            if found["label"]:
                name = "\\text{%s}" % found["name"] if self.latex else found["name"]  # noqa: UP031
                return self.label(found["label"]) + self.pick([".", ".", " ."]) + name
            if found[0] in "{}":
                return "\\" * self.latex + found[0]
            return sign if found[0] == " = " else self.pick([found[0], *spellings[found[0]]])

        marks = "|".join(map(re.escape, [*spellings, " = ", "{", "}"]))
        return re.sub(rf"(?P<label>[A-Za-z]+'*\d?)\.(?P<name>[a-z]+)|'(?P<text>[^']*)'|{marks}", other, rule)
