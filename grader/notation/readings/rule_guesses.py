"""Other ways to take rules that cannot be read as they stand."""

import re
from collections.abc import Sequence
from dataclasses import replace

from grader.builtins.registry import RESERVED
from grader.notation.layout.shapes import HAS_RULE
from grader.notation.patterns import ARROW, ASSIGN, NAME
from grader.notation.readings.coherence import LooseEnd
from grader.notation.readings.stages import Outcome, Trial
from grader.notation.rules.words import KEYWORDS
from grader.notation.source import CELL, STRING, Excerpt
from grader.spelling import closest

_JOINING_MARKS = re.compile(r"[▷⊕⧺⌢⁀∘◦⊙⊞⋄◇@~#]|\+\+")
_BRANCH_WORDS = (  # if, then, else, end if
    ("si", "alors|entonces", "sinon|si no|sino", "fin ?si|fsi"),
    ("se", "ent[aã]o|allora", "sen[aã]o|altrimenti", "fim ?se|fine ?se"),
    ("wenn|falls", "dann", "sonst", "ende ?wenn"),
    ("если", "то|тогда", "иначе", "конец если"),
)
_TEXT = rf"{STRING}|\.(?:lexeme|name|text|string|str|entry)\b"


def words_of_another_language(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """`si c alors a sinon b`."""
    faults, text = outcome.faults(), outcome.trial.text
    for words in _BRANCH_WORDS if faults else ():
        patterns = [rf"(?i)(?<![\w.])(?:{spellings})(?![\w.])" for spellings in words]
        if re.search(patterns[0], text.text) and re.search(patterns[1], text.text):
            for pattern, keyword in reversed(list(zip(patterns, ("if", "then", "else", "endif"), strict=True))):
                text = _with_keyword(text, pattern, keyword)
            return outcome.trial.rewritten(text, "guess-branch-words", faults[0].span)
    return None


def _with_keyword(text: Excerpt, pattern: str, keyword: str) -> Excerpt:
    return text.sub(pattern, lambda found: keyword if _is_in_a_rule(found, text) else found[0])


def _is_in_a_rule(word: re.Match[str], text: Excerpt) -> bool:
    """The same word may be a terminal of the body."""
    start = text.text.rfind("\n", 0, word.start()) + 1
    before = text.text[start : word.start()]
    return not re.search(ARROW, before) or bool(
        re.search(rf"\{{|{CELL}\s*$|\S\s\s+$|\w\.\w", before.partition("→")[2] or before)
    )


def decimal_commas(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    faults, text = outcome.faults(), outcome.trial.text
    made = text.unwrap(r"(?<=[=*+/-]) ?(?=\d+,\d)(\d+),(?![^()\n]*\))", " ", ".") if faults else text
    return outcome.trial.rewritten(made, "guess-decimal-comma", faults[0].span if faults else None)


def mark_begins_rule(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """Some books put a sign before each rule."""
    faults = outcome.faults("stray-mark")
    mark = str(faults[0].message.arguments["found"]) if faults else ""
    if not mark or mark.isascii():
        return None
    made = outcome.trial.text.sub(rf"{re.escape(mark)}(?= *{NAME}\.\w+ *{ASSIGN})", " ")
    return outcome.trial.rewritten(made, "guess-rule-mark", faults[0].span, mark=mark)


def calls_without_parentheses(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """`escribir L.n` is a call, as `print L.n` is."""
    words = {str(fault.message.arguments["word"]) for fault in outcome.faults("lone-word")}
    words = {word for word in words if len(word) > 2 and not closest(word, [*KEYWORDS, *RESERVED])}
    if len(words) != 1:
        return None
    word, text = words.pop(), outcome.trial.text
    call = rf"(?<![\w.]){re.escape(word)} +(?=[\w\"]|{STRING})([^;{{}}=\n]*[^;{{}}=\s])"
    made = text.unwrap(call, f"{word}(", ")")
    return outcome.trial.rewritten(made, "guess-call", outcome.faults("lone-word")[0].span, word=word)


def mark_joins_text(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """A course may have its own sign for `||`. Beside a number, it is none."""
    faults, text = outcome.faults("stray-mark", "unexpected"), outcome.trial.text
    marks = {str(fault.message.arguments["found"]) for fault in faults}
    if len(marks) != 1 or not _JOINING_MARKS.fullmatch(mark := marks.pop()):
        return None
    value = rf"(?:[^\W\d]|{STRING})"
    between = rf"(?:(?<={value})|(?<=\))) *{re.escape(mark)}(?=\s*(?:{value}|\())"

    def joined(found: re.Match[str]) -> str:
        return " || " if HAS_RULE.search(text.text[: found.start()].rpartition("\n")[2]) else found[0]

    return outcome.trial.rewritten(text.sub(between, joined), "guess-joining-mark", faults[0].span, mark=mark)


def neighbours_joined(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """`E.t = E1.t T.t '+'`, where that attribute is given text somewhere."""
    faults = outcome.faults("lone-value", "lone-word", "missing-operator", "not-a-function")
    text, places = outcome.trial.text, [fault.span for fault in faults if fault.span]
    faulty = " ".join(line.text for line in text.lines() if line and line.holds_one_of(places)) if places else ""
    targets = set(re.findall(rf"\.(\w+) *{ASSIGN}", faulty))
    if not any(re.search(rf"\.{name} *{ASSIGN}[^;(\n]*(?:{_TEXT})", text.text) for name in targets):
        return None
    return replace(outcome.trial, joins_neighbours=True).guessing("guess-neighbours", faults[0].span)


GUESSES = (
    words_of_another_language,
    decimal_commas,
    mark_begins_rule,
    calls_without_parentheses,
    mark_joins_text,
    neighbours_joined,
)
