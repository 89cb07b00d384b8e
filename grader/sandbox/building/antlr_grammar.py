"""The outline of an ANTLR 4 grammar: its name and its rules, without their actions."""

import re
from dataclasses import dataclass

from grader.sandbox.building.source import COMMENT, LITERAL, blank

# Outside an action, a bracket holds arguments or a set of characters, and a quote in it opens no literal.
IN_RULES = re.compile(rf"{COMMENT}|'(?:\\.|[^'\\\n])*+'?|\[(?:\\.|[^\]\\])*+\]?|\{{|;", re.DOTALL)
IN_ACTION = re.compile(rf"{COMMENT}|{LITERAL}|[{{}}]", re.DOTALL)
HEAD = re.compile(r"\s*+(?:(lexer|parser)\s++)?grammar\s++(\w++)")
RULE = re.compile(
    r"(?:\s++|@[\w:]++|(?:options|tokens|channels|fragment|finally)\b|catch\s*+\[[^\]]*+\])*+"
    r"(?P<name>[^\W\d]\w*+)(?P<signature>(?:\[[^\]]*+\]|[^:\[])*+):(?P<body>.*)",
    re.DOTALL,
)
DEFAULTS = {
    **dict.fromkeys(("int", "long", "float", "double", "Integer"), "0"),
    "Long": "0L",
    "Double": "0.0",
    "boolean": "false",
    "char": "' '",
    "String": '""',
}


@dataclass(frozen=True)
class AntlrRule:
    name: str
    signature: str  # its arguments, results and locals
    body: str

    @property
    def results(self) -> list[str]:
        return [words[-1] for words in _declared(r"\breturns", self.signature)]

    @property
    def default_arguments(self) -> list[str]:
        """In Java, for a start rule that takes inherited attributes."""
        types = [words[0] for words in _declared("^", self.signature)]
        return [DEFAULTS.get(kind, "null") for kind in types]

    @property
    def is_lexical(self) -> bool:
        return self.name[0].isupper()

    @property
    def references(self) -> list[str]:
        """The rules and tokens that it names, and not its labels."""
        bare = re.sub(r"'(?:\\.|[^'\\])*+'|\[(?:\\.|[^\]\\])*+\]|#\s*+\w++|<[^<>]*+>|->[^|]*+", " ", self.body)
        return re.findall(r"\b[^\W\d]\w*+(?!\s*+\+?=)", bare)


@dataclass(frozen=True)
class AntlrGrammar:
    name: str
    kind: str  # lexer, parser, or nothing for a combined grammar
    rules: tuple[AntlrRule, ...]


def outline(text: str) -> AntlrGrammar | None:
    """None where the text does not begin as a grammar."""
    first, *rest = _statements(text)
    head = HEAD.match(first)
    if not head:
        return None
    rules = [AntlrRule(at["name"], at["signature"], at["body"]) for at in map(RULE.match, rest) if at]
    return AntlrGrammar(head[2], head[1] or "", tuple(rules))


def _statements(text: str) -> list[str]:
    """The text between semicolons, without comments and braces."""
    statements: list[list[str]] = [[]]
    position = depth = 0
    while found := (IN_ACTION if depth else IN_RULES).search(text, position):
        if not depth:
            statements[-1] += [text[position : found.start()], found[0] if found[0][0] in "'[" else blank(found[0])]
            statements += [[]] if found[0] == ";" else []
        depth += {"{": 1, "}": -1}.get(found[0], 0)
        position = found.end()
    statements[-1].append("" if depth else text[position:])
    return ["".join(pieces) for pieces in statements]


def _declared(after: str, signature: str) -> list[list[str]]:
    """The words of each declaration in a bracket."""
    found = re.search(rf"{after}\s*+\[([^\]]*+)\]", signature)
    declared = re.sub(r"<[^<>]*+>", " ", found[1]).split(",") if found else []
    return [words for part in declared if (words := re.findall(r"\w++", part.partition("=")[0]))]
