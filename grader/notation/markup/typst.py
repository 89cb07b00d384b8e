"""Typst's tables, line ends and signs that are words. Its quoted names are left to the later stages."""

import re

from grader.notation.source import CELL, STRING, Excerpt

_SIGNS = {"quad": "  ", "wide": "  ", "space": " ", "thin": " ", "times": "×", "dot": "·", "epsilon.alt": "ε"}
_SIGNS |= {"arrow.r.long": "→", "arrow.r": "→", "arrow": "→", "arrow.l": "←", "dots": "...", "bar.v": "|"}
_SIGNS |= {"hash": "#", "dollar": "$", "plus": "+", "minus": "-", "ast": "*", "comma": ",", "dot.op": "·"}
_WORDS_TOO = ("hash", "dollar", "plus", "minus", "ast", "comma")  # signs only after `#sym.`
_SIGN = re.compile(
    rf"(?:#sym\.|(?<![\w.\\])(?!(?:{'|'.join(_WORDS_TOO)})\b))"
    rf"({'|'.join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))})\b"
)
_EVIDENCE = re.compile(rf"(?m)(?<!\\)\\[ \t]*$|\w ?\. ?{STRING} *:?=|\barrow\.r\b|#(?:table|grid)\(|#sym\.")


def with_raw_cells_in_brackets(text: Excerpt) -> Excerpt:
    """A cell may be raw text alone. This comes before the backquotes are stripped."""
    if not re.search(r"\b(?:table|grid)\(\s*columns", text.text):
        return text
    return text.unwrap(r"(?m)(?:^|(?<=,))[ \t]*`([^`\n]+)`(?=,)", "[", "]")


def without_typst_tables(text: Excerpt) -> Excerpt:
    """Each cell goes on a line of its own, so rules follow their production."""
    if re.search(r"(?m)^[ \t]*#\w+.*\[$", text.source.text):
        text = text.sub(r"(?m)^\][ \t]*$", "")  # closes a block whose first line was taken for a comment
    if not re.search(r"\b(?:table|grid)\(", text.text):
        return text
    parentheses = brackets = 0
    in_formula = False

    def shown(found: re.Match[str]) -> str:
        nonlocal parentheses, brackets, in_formula
        mark = found[0][0]
        if found["table"]:
            parentheses += found[0].count("(")
            return "\n"
        if not parentheses or mark == "\\":
            return found[0]
        in_formula ^= mark == "$"
        if in_formula or mark == "$":
            return found[0]
        was_in_cell = brackets > 0
        brackets += (mark == "[") - (mark == "]")
        if was_in_cell and brackets:
            return found[0]
        parentheses += (mark == "(") - (mark == ")")
        return "\n" if mark in "[]," else ""

    return text.sub(
        r"(?P<table>#(?:figure\(\s*)?(?:table|grid)\(|(?m:^)[ \t]*table\((?=\s*columns))|\\.|[][(),$]", shown
    )


def without_typst(text: Excerpt) -> Excerpt:
    if not _EVIDENCE.search(text.text) and not re.search(r"#(?:table|grid)\(", text.source.text):
        return text
    text = text.sub(r"(?m)(?<!\\)\\[ \t]*$", "").sub(_SIGN, lambda sign: _SIGNS[sign[1]])
    text = text.sub(rf"(?<= )\\ +(?=(?:\w[\w']*|{STRING}) *&? *(?:->|→)|&)", "\n")
    text = text.unwrap(rf"\b(?:bold|upright|italic|mono)\((\w+|{STRING})\)").unwrap(r"_\((\w+)\)", "_")
    text = text.sub(rf"(?<=\.){STRING}|{STRING}(?=\(|\.(?:{STRING}|[a-z]))", lambda quoted: _unquoted(text, quoted))
    text = text.sub(r"\\/", "/").sub(r"(?<=\S) +\\ +(?=\S+\.\w+ *:?=|\w+\()", "\n")
    text = text.sub("&&", "&") if re.search("& ?(?:->|→)", text.text) else text
    text = text.sub(r"(?<![\w.\\])frac\(([^(),\n]{1,80}),([^(),\n]{1,80})\)", lambda part: _fraction(text, part))
    return text if "\\begin" in text.text else text.sub(r"(?<![&\\])&(?!&)", CELL)


def _fraction(text: Excerpt, found: re.Match[str]) -> tuple[str | Excerpt, ...]:
    return "((", text.group(found, 1), ")/(", text.group(found, 2), "))"


def _unquoted(text: Excerpt, quoted: re.Match[str]) -> str:
    """In a formula, quotes are how a name of several letters is written."""
    name = text.source.string(quoted[0])
    return name if name.isidentifier() and text.source.quote(quoted[0]) == '"' else quoted[0]
