"""What a program printed, with the part that was taken as its answer."""

from collections.abc import Sequence

from grader.judge.running.responses import Outcome, Span
from grader.report.model import CUT, Transcript

LONGEST_PART, MOST_LINES = 2000, 40
MOST_PARTS = 60

Parts = tuple[tuple[str, bool], ...]


def transcript_of(outcome: Outcome) -> Transcript:
    printout, taken = outcome.response.printout, outcome.response.taken
    if printout is None:
        return Transcript(outcome.case.input, ((_cut(outcome.actual), True),) if outcome.actual else ())
    on_output = _parts(printout.text, (0, printout.output_length), taken)
    on_errors = _parts(printout.text, (printout.output_length + 1, len(printout.text)), taken)
    return Transcript(outcome.case.input, on_output, on_errors)


def transcript_if_more(outcome: Outcome) -> Transcript | None:
    """None where the program printed nothing but what was taken."""
    transcript = transcript_of(outcome)
    parts = (*transcript.output, *transcript.errors)
    rest = "".join(text for text, is_taken in parts if not is_taken).strip()
    return transcript if rest and rest != (outcome.actual or "").strip() else None


def _parts(text: str, stream: Span, taken: Sequence[Span]) -> Parts:
    """Lines that are taken one after another are one part."""
    (position, stop), parts = stream, list[tuple[str, bool]]()
    for start, end in taken:
        start, end = start, start + len(text[start:end].rstrip("\n"))
        if position <= start < end <= stop:
            gap = text[position:start]
            if parts and not gap.strip("\n"):
                parts[-1] = (parts[-1][0] + text[position:end], True)
            else:
                parts += [(gap, False), (text[start:end], True)]
            position = end
    parts.append((text[position:stop], False))
    if len(parts) > MOST_PARTS:
        parts[MOST_PARTS // 2 : -MOST_PARTS // 2] = [(f"\n{CUT}\n", False)]
    return tuple((_cut(part), is_taken) for part, is_taken in parts if part)


def _cut(text: str) -> str:
    lines = text.split("\n")
    if len(lines) > MOST_LINES:
        text = "\n".join([*lines[: MOST_LINES // 2], CUT, *lines[-MOST_LINES // 2 :]])
    return text if len(text) <= LONGEST_PART else text[: LONGEST_PART // 2] + CUT + text[-LONGEST_PART // 2 :]
