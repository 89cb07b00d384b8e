"""Other ways to take the text of an answer's productions."""

import re
from collections.abc import Sequence
from dataclasses import replace

from grader.diagnostics import Span
from grader.notation.layout.heads import with_plain_names
from grader.notation.patterns import ARROW, BAR, BRACKETED, NAME
from grader.notation.readings.coherence import Kind, LooseEnd
from grader.notation.readings.stages import Outcome, Trial
from grader.notation.source import Replacement

_BRACES = re.compile(r"\{((?:[^{}\n]|\{[^{}\n]*\})*)\}")
_SUBSCRIPT_WORDS = {"one": 1, "two": 2, "three": 3, "left": 1, "right": 2, "1": 1, "2": 2, "3": 3}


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
    return outcome.trial.rewritten(made, "guess-braces", places[0])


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
    return outcome.trial.rewritten(made, "guess-bar", places[0]) if places else None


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
    return outcome.trial.rewritten(made, "guess-run-together", places[0]) if places else None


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


GUESSES = (braces_as_terminals, bar_as_terminal, lines_run_together, subscripts_in_words)
