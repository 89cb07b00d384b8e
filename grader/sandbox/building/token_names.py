"""What a token most likely stands for, by its name, for a grammar that comes without a lexer."""

from collections.abc import Collection
from dataclasses import dataclass

DIGIT, INTEGER, DECIMAL = "[0-9]", "[0-9]+", "[0-9]+(\\.[0-9]+)?"
PATTERNS = {
    **dict.fromkeys(("digit", "dig"), DIGIT),
    **dict.fromkeys(("num", "number", "intconst", "intlit", "integerliteral", "digits", "const", "constant"), INTEGER),
    **dict.fromkeys(("id", "ident", "identifier", "name", "var", "variable"), "[A-Za-z_][A-Za-z0-9_]*"),
    "letter": "[A-Za-z]",
    "bit": "[01]",
}
# A number in one grammar, and a type's keyword in a grammar of declarations.
NUMBER_OR_KEYWORD = {"int": INTEGER, "integer": INTEGER, "float": DECIMAL, "real": DECIMAL, "double": DECIMAL}
MARKS = {
    name: mark
    for mark, names in {
        "+": "plus add",
        "-": "minus sub",
        "*": "times mul mult multiply star",
        "/": "div divide slash",
        "%": "mod",
        "^": "pow power caret",
        "(": "lparen lp lpar leftparen",
        ")": "rparen rp rpar rightparen",
        "[": "lbracket lbrack",
        "]": "rbracket rbrack",
        "{": "lbrace",
        "}": "rbrace",
        ",": "comma",
        ";": "semi semicolon",
        ":": "colon",
        ".": "dot point",
        "=": "assign equals",
        "0": "zero",
        "1": "one",
        "\n": "eol nl newline",
    }.items()
    for name in names.split()
}


@dataclass(frozen=True)
class Guess:
    text: str
    is_pattern: bool = False  # otherwise the token is exactly that text

    @property
    def is_number(self) -> bool:
        return self.is_pattern and self.text.startswith("[0")

    def __str__(self) -> str:
        return self.text if self.is_pattern else repr(self.text)


def guess_tokens(names: Collection[str]) -> dict[str, Guess]:
    """Exact texts come first and single characters next, since a lexer takes the first of equally long matches."""
    words = {name: _word(name) for name in names}
    known = set(words.values())
    are_keywords = any(PATTERNS.get(word) in (INTEGER, DIGIT) for word in known) or (
        "id" in {word[:2] for word in known} and len(known & {*NUMBER_OR_KEYWORD, "char", "bool"}) > 1
    )
    patterns = PATTERNS if are_keywords else NUMBER_OR_KEYWORD | PATTERNS
    guesses = {
        name: Guess(patterns[word], is_pattern=True) if word in patterns else Guess(MARKS.get(word, word))
        for name, word in words.items()
    }
    return dict(sorted(guesses.items(), key=lambda item: (item[1].is_pattern, len(item[1].text))))


def _word(name: str) -> str:
    prefix, _, rest = name.lower().partition("_")
    return (rest if prefix in ("t", "tk", "tok", "token", "kw") and rest else name.lower()).replace("_", "")
