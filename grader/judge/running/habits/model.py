"""All that is learnt of how a submission words its answers and rejections."""

from dataclasses import dataclass, field, replace
from itertools import islice

from grader.compare.rejection import RejectionWords
from grader.judge.running.habits.complaints import words_of
from grader.judge.running.habits.mentions import without
from grader.judge.running.habits.own_rejections import OwnRejection
from grader.judge.running.habits.places import AnswerPlace
from grader.judge.running.prompts import Prompt
from grader.judge.running.responses import Printout, Response, Span, lines_of
from grader.messages import message

LONGEST_COMPLAINT = 300


@dataclass(frozen=True)
class Habits:
    """A scheme has only a prompt."""

    prompt: Prompt = field(default_factory=Prompt)
    place: AnswerPlace | None = None  # in the stead of a prompt
    mentions: tuple[str, ...] = ()  # phrases in which the words of rejection do not count
    rejection: OwnRejection = field(default_factory=OwnRejection)

    def read(self, response: Response, input: str, words: RejectionWords) -> Response:
        """What the run comes to, given how this program rejects."""
        printout = response.printout
        if printout is None or not printout.ended_well:
            return response
        heard = replace(printout, text=without(self.mentions, printout.text))
        if response.is_rejection:
            if words.occur_in(heard.text) or not words.occur_in(printout.text):  # they may be in another encoding
                said = (span for span, line in lines_of(heard.text) if words.occur_in(line))
                return _rejecting(response, printout, tuple(islice(said, 1)))
            run = printout.unrejected
            response = replace(response, output=run.output, fault=run.fault, detail=run.detail, remark=run.remark)
        own = self.rejection.found_in(input, heard)
        return response if own is None else _rejecting(response, printout, own)

    def answer_in(self, output: str, input: str) -> tuple[str, tuple[Span, ...]]:
        """With where it stands in the output."""
        if self.place:
            lines = self.place.lines_in(output, input)
            return "\n".join(line.text for line in lines), tuple(line.span for line in lines)
        start, end = self.prompt.answer_span(output, input)
        return output[start:end], ((start, end),)

    def would_mistake(self, input: str) -> bool:
        """Whether the input has a word by which the program's rejections or its answers are found."""
        place = self.place or AnswerPlace()
        own = self.rejection.words | words_of(" ".join((place.after, place.before, place.label, *place.fixed)))
        return bool(words_of(input) & (own | set(place.dropped)))


def _rejecting(response: Response, printout: Printout, said: tuple[Span, ...]) -> Response:
    detail = response.detail
    if said:
        text = " ".join(printout.text[slice(*said[0])].split())
        detail = message("judge.rejected-saying", text=text[:LONGEST_COMPLAINT])
    elif not response.is_rejection:
        detail = message("habits.rejected-by-status", status=printout.status)
    return replace(response, output=None, fault=None, detail=detail, remark=None, taken=said)
