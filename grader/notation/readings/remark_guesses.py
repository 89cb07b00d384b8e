"""Words among an answer's rules that are no part of them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from grader.notation.layout.shapes import HAS_RULE, LineShapes
from grader.notation.patterns import ARROW, NAME, WORD
from grader.notation.readings.coherence import LooseEnd
from grader.notation.readings.stages import Outcome, Trial
from grader.notation.rules.words import KEYWORDS
from grader.notation.vocabulary import builtin_named

_WORDS = r"[^\W\d]{2,}[^{}()=\n\x1f]*"
_REMARK = re.compile(
    rf"(?m)(?<=[^\s(,=+*|])[ \t\x1f]+(?:\(\*? ?[^\W\d]+[ -][^\W\d]*?{_WORDS}\)|(?:<?--|#|% ) *{_WORDS})(?=[ \x1f]*$)"
)


def remarks_at_line_ends(outcome: Outcome, ends: Sequence[LooseEnd]) -> Trial | None:
    """Words in parentheses or after a comment's mark, at the end of a line that has a fault or a foreign terminal."""
    places = [span for span in (*(fault.span for fault in outcome.faults()), *(end.span for end in ends)) if span]
    trial, text = outcome.trial, outcome.trial.text

    def skipped(found: re.Match[str]) -> str:
        nonlocal trial
        remark = text.group(found).strip()
        if HAS_RULE.search(found[0]) or not any(remark.span.line == span.line for span in places):
            return found[0]
        trial = trial.guessing("skipped-remark", remark.span)
        return ""

    made = text.sub(_REMARK, skipped)
    return replace(trial, text=made) if trial is not outcome.trial else None


def asides(outcome: Outcome, _: Sequence[LooseEnd]) -> Trial | None:
    """A line that cannot be read, and has nothing of a rule or a production in it, is a remark or a page's header."""
    faulty = [fault.span for fault in outcome.faults() if fault.span]
    text = outcome.trial.text
    lines = [line for line in text.lines() if line.text.strip()] if faulty else []
    shapes = LineShapes(frozenset(re.findall(rf"({NAME})\s*{ARROW}", text.text)))
    skipped = [line for line in lines if line.holds_one_of(faulty) and _is_aside(line.text, shapes)]
    if not skipped:
        return None
    kept = (part for line in lines if not any(line is each for each in skipped) for part in (line, "\n"))
    trial = replace(outcome.trial, text=text.join(kept))
    for line in skipped:
        trial = trial.guessing("guess-aside", line.strip().span)
    return trial


def _is_aside(line: str, shapes: LineShapes) -> bool:
    words = re.findall(WORD, line)
    owners = re.findall(rf"({NAME}) ?\. ?[^\W\d]", line)
    if re.search(rf"[{{}}=←%]|{ARROW}|\w\(|^\s*[-+*/|]", line) or any(map(shapes.nonterminal, owners)):
        return False
    starts_like_a_rule = words and (
        words[0].lower() in KEYWORDS or builtin_named(words[0]) or shapes.nonterminal(words[0])
    )
    return 1 < len(line.split()) < 100 and not starts_like_a_rule


GUESSES = (remarks_at_line_ends, asides)
