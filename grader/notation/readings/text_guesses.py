"""Other ways to take an answer's text, for where the plain way leaves faults or loose ends."""

import re
from collections.abc import Sequence
from dataclasses import replace

from grader.builtins.registry import BUILTINS
from grader.diagnostics import Span
from grader.notation.layout.heads import with_plain_names
from grader.notation.layout.shapes import LineShapes
from grader.notation.patterns import ARROW, ASSIGN, BAR, BRACKETED, NAME, WORD
from grader.notation.readings.coherence import Kind, LooseEnd
from grader.notation.readings.stages import Outcome, Trial
from grader.notation.rules.words import KEYWORDS
from grader.notation.source import CELL, STRING, Excerpt, Replacement
from grader.notation.vocabulary import builtin_named
from grader.spelling import closest

_HAS_RULE = re.compile(rf"\w ?\. ?\w+\s*{ASSIGN}|\w\s*(?::=|←)|(?i:print|emit|gen)\b|\w\(\S*\w\.\w")
_BRACES = re.compile(r"\{((?:[^{}\n]|\{[^{}\n]*\})*)\}")
_JOINING_MARKS = re.compile(r"[▷⊕⧺⌢⁀∘◦⊙⊞⋄◇@~#]|\+\+")
_SUBSCRIPT_WORDS = {"one": 1, "two": 2, "three": 3, "left": 1, "right": 2, "1": 1, "2": 2, "3": 3}
_WORDS = r"[^\W\d]{2,}[^{}()=\n\x1f]*"
_REMARK = re.compile(
    rf"(?m)(?<=[^\s(,=+*|])[ \t\x1f]+(?:\(\*? ?[^\W\d]+[ -][^\W\d]*?{_WORDS}\)|(?:<?--|#|% ) *{_WORDS})(?=[ \x1f]*$)"
)
_BRANCH_WORDS = (  # if, then, else, end if
    ("si", "alors|entonces", "sinon|si no|sino", "fin ?si|fsi"),
    ("se", "ent[aã]o|allora", "sen[aã]o|altrimenti", "fim ?se|fine ?se"),
    ("wenn|falls", "dann", "sonst", "ende ?wenn"),
    ("если", "то|тогда", "иначе", "конец если"),
)
_TEXT = rf"{STRING}|\.(?:lexeme|name|text|string|str|entry)\b"


def _rewritten(outcome: Outcome, text: Excerpt, key: str, span: Span | None, **arguments: str) -> Trial | None:
    trial = outcome.trial
    return replace(trial, text=text).guessing(key, span, **arguments) if text.text != trial.text.text else None


def braces_as_terminals(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """`Bag -> { Row }`, where no rule has braces or the exercise has them among its terminals."""
    text, places = outcome.trial.text, list[Span]()
    in_exercise = "{" in outcome.trial.spellings

    def quoted(found: re.Match[str]) -> Replacement:
        inside = re.sub(r"\{[^{}]*\}", " ", found[1])
        if re.search(r"\w ?\. ?[a-z]|[=←$]|\w\(|(?i:print)", inside):
            return found[0]
        places.extend([text.group(found).span] if inside.strip() or in_exercise else [])
        return f" {text.source.stand_in('{')} ", text.group(found, 1), f" {text.source.stand_in('}')} "

    made = text.sub(_BRACES, quoted)
    if not places or (re.search(r"\{", made.text) and not in_exercise):
        return None
    return _rewritten(outcome, made, "guess-braces", places[0])


def bar_as_terminal(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """`R -> R1 | T { R.n = R1.n + T.n }`, where the exercise has the bar among its terminals."""
    text, places = outcome.trial.text, list[Span]()
    if "|" not in outcome.trial.spellings:
        return None

    def quoted(found: re.Match[str]) -> Replacement:
        if not re.search(rf"(?<![\w']){re.escape(found['left'])} ?\.", found["rest"]):
            return found[0]
        places.append(text.group(found, "bar").span)
        return text.group(found, "before"), f" {text.source.stand_in('|')} "

    made = text.sub(rf"(?P<before>{ARROW} *(?P<left>{NAME}) *)(?P<bar>{BAR})(?=(?P<rest>[^\n]*\n?[^\n→]*))", quoted)
    return _rewritten(outcome, made, "guess-bar", places[0]) if places else None


def lines_run_together(outcome: Outcome, ends: Sequence[LooseEnd]) -> Trial | None:
    """An arrow among the terminals begins another production."""
    text = outcome.trial.text
    stray = next((end.span for end in ends if end.kind is Kind.STRAY_TERMINAL), None)
    if "->" in outcome.trial.spellings or not (stray or outcome.scheme is None):
        return None
    text = with_plain_names(text)
    places: list[Span] = []

    def broken(found: re.Match[str]) -> Replacement:
        before = text.text[: found.start()].rpartition("\n")[2]
        is_inside = before.count("{") > before.count("}") or before.count("(") > before.count(")")
        if is_inside or not re.search(rf"(?:{ARROW}|\|).*\S|\}}", before) or re.search(rf"{ARROW}\s*$", before):
            return found[0]
        places.append(text.group(found).span)
        return "\n", text.group(found)

    made = text.sub(rf"(?:\(\d+\) *)?(?<![\w'.])(?:[^\W\d]+'*|{BRACKETED})(?= *{ARROW})", broken)
    return _rewritten(outcome, made, "guess-run-together", places[0]) if places else None


def subscripts_in_words(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """`Tsubone` and `Eleft` have attributes and no productions, so they are occurrences of T and E."""
    if outcome.scheme is None:
        return None
    names = "|".join(map(re.escape, outcome.scheme.grammar.alternatives))
    text, trial = outcome.trial.text, outcome.trial
    for terminal in outcome.scheme.terminals:
        found = re.fullmatch(rf"({names})(?:sub_?)?({'|'.join(_SUBSCRIPT_WORDS)})", terminal.spelling)
        if found and (use := re.search(rf"\b{re.escape(found[0])}(?= ?\.)", text.text)):
            trial = trial.guessing("guess-subscript", text.group(use).span, word=found[0], name=found[1])
            text = text.sub(rf"\b{re.escape(found[0])}\b", f"{found[1]}_{_SUBSCRIPT_WORDS[found[2]]}")
    return replace(trial, text=text) if trial is not outcome.trial else None


def asides(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """A line that cannot be read, and has nothing of a rule or a production in it, is a remark or a page's header."""
    faulty = [fault.span for fault in outcome.faults() if fault.span]
    text = outcome.trial.text
    lines = [line for line in text.lines() if line.text.strip()] if faulty else []
    shapes = LineShapes(frozenset(re.findall(rf"({NAME})\s*{ARROW}", text.text)))
    skipped = [line for line in lines if _has_one_of(line, faulty) and _is_aside(line.text, shapes)]
    if not skipped:
        return None
    kept = (part for line in lines if not any(line is each for each in skipped) for part in (line, "\n"))
    trial = replace(outcome.trial, text=text.join(kept))
    for line in skipped:
        trial = trial.guessing("guess-aside", line.strip().span)
    return trial


def _has_one_of(line: Excerpt, spans: Sequence[Span]) -> bool:
    own = line.span
    return any((own.line, own.column) <= (each.line, each.column) < (own.end_line, own.end_column) for each in spans)


def _is_aside(line: str, shapes: LineShapes) -> bool:
    words = re.findall(WORD, line)
    owners = re.findall(rf"({NAME}) ?\. ?[^\W\d]", line)
    if re.search(rf"[{{}}=←%]|{ARROW}|\w\(|^\s*[-+*/|]", line) or any(map(shapes.nonterminal, owners)):
        return False
    starts_like_a_rule = words and (
        words[0].lower() in KEYWORDS or builtin_named(words[0]) or shapes.nonterminal(words[0])
    )
    return 1 < len(line.split()) < 100 and not starts_like_a_rule


def calls_without_parentheses(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """`escribir L.n` is a call, as `print L.n` is."""
    words = {str(fault.message.arguments["word"]) for fault in outcome.faults("lone-word")}
    words = {word for word in words if len(word) > 2 and not closest(word, [*KEYWORDS, *BUILTINS])}
    if len(words) != 1:
        return None
    word, text = words.pop(), outcome.trial.text
    call = rf"(?<![\w.]){re.escape(word)} +(?=[\w\"]|{STRING})([^;{{}}=\n]*[^;{{}}=\s])"
    made = text.unwrap(call, f"{word}(", ")")
    return _rewritten(outcome, made, "guess-call", outcome.faults("lone-word")[0].span, word=word)


def mark_joins_text(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """A course may have its own sign for `||`. Beside a number, it is none."""
    faults, text = outcome.faults("stray-mark", "unexpected"), outcome.trial.text
    marks = {str(fault.message.arguments["found"]) for fault in faults}
    if len(marks) != 1 or not _JOINING_MARKS.fullmatch(mark := marks.pop()):
        return None
    value = rf"(?:[^\W\d]|{STRING})"
    between = rf"(?:(?<={value})|(?<=\))) *{re.escape(mark)}(?=\s*(?:{value}|\())"

    def joined(found: re.Match[str]) -> str:
        return " || " if _HAS_RULE.search(text.text[: found.start()].rpartition("\n")[2]) else found[0]

    return _rewritten(outcome, text.sub(between, joined), "guess-joining-mark", faults[0].span, mark=mark)


def mark_begins_rule(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """Some books put a sign before each rule."""
    faults = outcome.faults("stray-mark")
    mark = str(faults[0].message.arguments["found"]) if faults else ""
    if not mark or mark.isascii():
        return None
    made = outcome.trial.text.sub(rf"{re.escape(mark)}(?= *{NAME}\.\w+ *{ASSIGN})", " ")
    return _rewritten(outcome, made, "guess-rule-mark", faults[0].span, mark=mark)


def words_of_another_language(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """`si c alors a sinon b`."""
    faults, text = outcome.faults(), outcome.trial.text
    for words in _BRANCH_WORDS if faults else ():
        patterns = [rf"(?i)(?<![\w.])(?:{spellings})(?![\w.])" for spellings in words]
        if re.search(patterns[0], text.text) and re.search(patterns[1], text.text):
            for pattern, keyword in reversed(list(zip(patterns, ("if", "then", "else", "endif"), strict=True))):
                text = _with_keyword(text, pattern, keyword)
            return _rewritten(outcome, text, "guess-branch-words", faults[0].span)
    return None


def decimal_commas(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    faults, text = outcome.faults(), outcome.trial.text
    made = text.unwrap(r"(?<=[=*+/-]) ?(?=\d+,\d)(\d+),(?![^()\n]*\))", " ", ".") if faults else text
    return _rewritten(outcome, made, "guess-decimal-comma", faults[0].span if faults else None)


def _with_keyword(text: Excerpt, pattern: str, keyword: str) -> Excerpt:
    return text.sub(pattern, lambda found: keyword if _is_in_a_rule(found, text) else found[0])


def _is_in_a_rule(word: re.Match[str], text: Excerpt) -> bool:
    """The same word may be a terminal of the body."""
    start = text.text.rfind("\n", 0, word.start()) + 1
    before = text.text[start : word.start()]
    return not re.search(ARROW, before) or bool(
        re.search(rf"\{{|{CELL}\s*$|\S\s\s+$|\w\.\w", before.partition("→")[2] or before)
    )


def remarks_at_line_ends(outcome: Outcome, ends: Sequence[LooseEnd]) -> Trial | None:
    """Words in parentheses or after a comment's mark, at the end of a line that has a fault or a foreign terminal."""
    places = [span for span in (*(fault.span for fault in outcome.faults()), *(end.span for end in ends)) if span]
    trial, text = outcome.trial, outcome.trial.text

    def skipped(found: re.Match[str]) -> str:
        nonlocal trial
        remark = text.group(found).strip()
        if _HAS_RULE.search(found[0]) or not any(remark.span.line == span.line for span in places):
            return found[0]
        trial = trial.guessing("skipped-remark", remark.span)
        return ""

    made = text.sub(_REMARK, skipped)
    return replace(trial, text=made) if trial is not outcome.trial else None


def neighbours_joined(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """`E.t = E1.t T.t '+'`, where that attribute is given text somewhere."""
    faults = outcome.faults("lone-value", "lone-word", "missing-operator", "not-a-function")
    text, places = outcome.trial.text, [fault.span for fault in faults if fault.span]
    faulty = " ".join(line.text for line in text.lines() if line and _has_one_of(line, places)) if places else ""
    targets = set(re.findall(rf"\.(\w+) *{ASSIGN}", faulty))
    if not any(re.search(rf"\.{name} *{ASSIGN}[^;(\n]*(?:{_TEXT})", text.text) for name in targets):
        return None
    return replace(outcome.trial, joins_neighbours=True).guessing("guess-neighbours", faults[0].span)


GUESSES = (
    braces_as_terminals,
    bar_as_terminal,
    lines_run_together,
    subscripts_in_words,
    remarks_at_line_ends,
    asides,
    words_of_another_language,
    decimal_commas,
    mark_begins_rule,
    calls_without_parentheses,
    mark_joins_text,
    neighbours_joined,
)
