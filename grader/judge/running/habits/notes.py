"""What a student is told of the habits that were allowed for. A prompt's note is with those that a scheme gets too."""

from collections.abc import Iterable, Iterator

from grader.diagnostics import Diagnostic, note
from grader.judge.running.habits.model import Habits
from grader.judge.running.habits.places import BLANK_LINE, COUNTER, AnswerPlace, Pick
from grader.judge.running.prompt_words import ANY_NAME, ANY_NUMBER, ECHO
from grader.messages import Message, message

LONGEST_QUOTE = 120


def notes_on(habits: Habits) -> Iterator[Diagnostic]:
    if habits.place:
        yield note("answer-place", message("habits.place", steps=tuple(_steps(habits.place))))
    if habits.mentions:
        yield note("mentions-rejection", message("habits.mentions", text=tuple(map(_quoted, habits.mentions))))
    rejection = habits.rejection
    if rejection.words:
        yield note("own-rejection", message("habits.own-words", text=_quoted(rejection.sample)))
    if rejection.exception:
        yield note("own-rejection", message("habits.own-exception", name=_quoted(rejection.exception)))
    if rejection.usual_status is not None and not rejection.words:
        yield note("own-rejection", message("habits.own-status"))


def _steps(place: AnswerPlace) -> Iterable[Message]:
    steps = []
    if place.after:
        steps.append(message("habits.after", heading=_heading(place.after)))
    if place.before:
        steps.append(message("habits.before", heading=_heading(place.before)))
    if place.dropped:
        start = " ".join("…" if part in (ANY_NAME, ANY_NUMBER) else part for part in place.dropped)
        steps.append(message("habits.dropped", start=_quoted(start)))
    if place.kept:
        steps.append(message("habits.kept"))
    if place.pick is not Pick.ALL:
        steps.append(message("habits.last-line") if place.pick is Pick.LAST else message("habits.first-line"))
    if place.label:
        steps.append(message("habits.labelled", label=_quoted(place.label)))
    return steps or [message("habits.not-fixed")]


def _heading(heading: str) -> str | Message:
    return message("habits.blank-line") if heading == BLANK_LINE else _quoted(heading)


def _quoted(text: str) -> str:
    return f"`{' '.join(text.replace(ECHO, '…').replace(COUNTER, '…').split())[:LONGEST_QUOTE]}`"
