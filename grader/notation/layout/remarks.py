"""Finds where a line stops being a production: a full stop, an equation's number, words of explanation."""

import re

from grader.notation.layout.continuations import breaks_off
from grader.notation.layout.shapes import LOOKAHEAD, LineShapes, is_sentence, unclosed
from grader.notation.patterns import ASSIGN, CHINESE
from grader.notation.source import CELL, STRING

_EQUATION_NUMBER = r"(?:\s\s|\t)\(\d+(?:\.\d+)?\)\s*$"
_AFTER_RULE = re.compile(
    rf"(?:(?<=[\w);])|(?<={STRING}))"
    rf"(?:\s+\(?{CHINESE}|[,。]\s*{CHINESE}|(?<=[);]){CHINESE}|\s*{CELL}\s*\S|\s+--\s|\s\s+\([A-Za-z]+ [a-z])"
)
_NO_RULE = re.compile(
    r"(?i)(?<=\S)(?:\s{3}|\s?\t)\s*"
    rf"(?:\(?(?:none|nothing|n/a|no (?:action|rule|code)s?|无)\)?|--?|\({CHINESE}.*\))\s*$"
)
_STACK = re.compile(r"\[ ?n?top\b")


def body_remark(text: str, shapes: LineShapes, *, after_action: bool) -> int | None:
    """In the last run of symbols on a line."""
    is_prose = is_sentence(text) and not shapes.is_symbols(text)
    if after_action and (is_prose or re.fullmatch(r"\s*\([A-Za-z][a-z]+(?: [a-z]+)+\)\s*", text)):
        return 0
    starts = [found.start() for found in re.finditer(rf"。\s*$|{_EQUATION_NUMBER}|\s--\s+[a-z]{{3}}", text)]
    starts += [found.start() for found in _NO_RULE.finditer(text) if not after_action]
    chinese = re.search(rf"[(\[,]?\s*{CHINESE}{{{1 if after_action else 3}}}", text)
    if chinese and not shapes.has_chinese_names and (after_action or text[: chinese.start()].strip()):
        starts.append(chinese.start())
    for cell in re.finditer(rf"{CELL}([^{CELL}]*[^\s])", text):
        is_dash = cell[1].strip() in ("-", "--", "/")  # for "no rule"
        if (after_action or text[: cell.start()].strip()) and (is_dash or not shapes.is_symbols(cell[1])):
            starts.append(cell.start())
    return min(starts, default=None)


def rule_remark(rules: str, shapes: LineShapes) -> int | None:
    """In a line of rules that have no braces."""
    for count, remark in enumerate(_AFTER_RULE.finditer(rules)):
        before, after = rules[: remark.start()], rules[remark.start() :][:LOOKAHEAD].lstrip()
        if count > 20 or breaks_off(before) or unclosed(before, "()") or before.lower().endswith("print"):
            continue
        # A table may give each rule twice: by attributes, and in the next column as code for the stack.
        is_other_version = CELL in remark[0] and _STACK.search(after) and not _STACK.search(before)
        if is_other_version or not (shapes.may_be_rule(after) or re.match(ASSIGN, after)):
            return remark.start()
    number = re.search(_EQUATION_NUMBER, rules)
    return number.start() if number else None
