"""What a program printed, with the part that was taken as its answer."""

from grader.judge.running.responses import Outcome
from grader.report.model import CUT, Transcript

LONGEST_PART = 2000


def transcript_of(outcome: Outcome) -> Transcript:
    said, taken = outcome.response.said, (outcome.actual or "").strip()
    before, found, after = said.rpartition(taken) if taken and taken in said else (said, "", "")
    parts = ((before, False), (found, True), (after, False))
    return Transcript(outcome.case.input, tuple((_cut(text), is_taken) for text, is_taken in parts if text))


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_PART else text[: LONGEST_PART // 2] + CUT + text[-LONGEST_PART // 2 :]
