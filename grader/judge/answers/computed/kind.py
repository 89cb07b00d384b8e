"""The verbs of a computed kind, and the file that holds an answer to it. docs/questions.md gives the formats."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Generic, Self, TypeVar, cast

from pydantic import BaseModel, ConfigDict, StringConstraints, ValidationError

from grader.diagnostics import Unusable, error
from grader.exercise.computed import LONGEST_VALUE, case_for
from grader.exercise.model import Exercise
from grader.exercise.settings import WITH_AN_INPUT
from grader.files.documents import is_document
from grader.judge.answers.kind import Answer, Graded
from grader.judge.explain.explanation import Explanation
from grader.judge.intake.clues import Clues
from grader.judge.intake.files import text_of, unpacked
from grader.judge.running.mistakes import signature
from grader.judge.running.reporting import doubted
from grader.messages import Message, message
from grader.report.model import Report, StaffNotes, Verdict, WrongPlace
from grader.suite.model import Suite

COMPOSED_FILE = "attrigrade-answer.json"  # the site writes it, and gives no upload this name
LARGEST_FILE = 500_000

Written = Annotated[str, StringConstraints(max_length=2 * LONGEST_VALUE)]


class FilePart(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)


class AnswerFile(FilePart):
    ask: str
    input: Written = ""

    @property
    @abstractmethod
    def is_blank(self) -> bool:
        """Whether nothing at all is answered."""

    def as_json(self) -> dict[str, Any]:
        return {"ask": self.ask, "input": self.input} | self.model_dump(mode="json", exclude_defaults=True)


Work = TypeVar("Work", bound=AnswerFile)


@dataclass(frozen=True)
class Mistake:
    place: WrongPlace
    likeness: object = None  # equal for the same mistake on any input; None where it only follows from another
    production: int | None = None


@dataclass(frozen=True)
class Marks:
    parts: Sequence[tuple[Message, float, float]]  # each with the share of it that is earned, and its points
    mistakes: Sequence[Mistake]


@dataclass(frozen=True, kw_only=True)
class ComputedAnswer(Answer[None], Generic[Work]):
    FILE: ClassVar[type[AnswerFile]]

    work: Work
    from_the_site: bool = False

    @classmethod
    @abstractmethod
    def pose(cls, exercise: Exercise, text: str) -> dict[str, Any]:
        """What a page needs to ask it, as JSON. A student can read all of it."""

    @classmethod
    @abstractmethod
    def solve(cls, exercise: Exercise, text: str) -> Work:
        """A right answer."""

    @abstractmethod
    def mark(self) -> Marks:
        """Unusable where the answer names something that the question lacks, as it may after an edit."""

    def check_asked(self, wanted: Set[str], fields: Set[str]) -> None:
        """A page sends its blank fields too. So one that is missing came with a later version, and is no mistake."""
        if self.from_the_site and (new := wanted - fields):
            raise misfit(message("computed.not-asked", name=min(new)))

    @classmethod
    def from_text(cls, exercise: Exercise, text: str) -> AnswerFile | None:
        """For a kind whose answer can be a plain text."""
        return None

    @classmethod
    def read(cls, exercise: Exercise, files: Mapping[str, bytes], language: str, clues: Clues) -> Self:
        if clues.from_the_site and set(files) != {COMPOSED_FILE}:
            raise misfit(message("computed.not-an-answer"))
        found = {name: work for name, data in unpacked(files).items() if (work := cls._work_in(exercise, name, data))}
        if len(found) != 1:
            raise misfit(message("computed.not-an-answer"))
        ((name, work),), settings = found.items(), exercise.settings
        if work.ask != settings.ask:
            raise misfit(message("computed.other-question"))
        if settings.ask in WITH_AN_INPUT:
            # The site gave the input itself, perhaps before the instructor fixed another.
            if not clues.from_the_site and settings.input.fixed not in (None, work.input):
                raise misfit(message("computed.other-input", input=work.input))
            if isinstance(why := case_for(exercise, work.input), Message):
                raise misfit(message("computed.unfit-input", input=work.input), why)
        own = cast(Work, work)
        return cls(exercise=exercise, language="", texts={name: ""}, work=own, from_the_site=clues.from_the_site)

    @classmethod
    def _work_in(cls, exercise: Exercise, name: str, data: bytes) -> AnswerFile | None:
        if len(data) > LARGEST_FILE or (is_document(name) and not name.lower().endswith(".md")):
            return None
        try:
            text = text_of(name, data)
        except Unusable:
            return None
        try:
            return cls.FILE.model_validate_json(text)
        except ValidationError as invalid:
            if '"ask"' not in text:
                return cls.from_text(exercise, text)
            first = invalid.errors()[0]
            where = ".".join(map(str, first["loc"][-4:]))
            raise misfit(message("computed.malformed", name=name, why=f"{where} {first['msg']}".strip())) from None

    def grade(self, suite: Suite, sandbox: str) -> Graded[None]:
        try:
            marks = self.mark()
        except Unusable as unusable:
            return Graded(doubted(unusable.diagnostics, suite))
        flags = []
        if not self.from_the_site and suite.cases and all(case.input != self.work.input for case in suite.cases):
            flags.append(message("computed.not-in-the-pool", input=self.work.input))
        charged = [each for each in marks.mistakes if each.likeness is not None]
        if not charged:
            return Graded(Report(Verdict.ACCEPTED, 100.0, staff=StaffNotes(flags=tuple(flags))))
        earned = tuple(message("computed.part", name=name, earned=int(100 * share)) for name, share, _ in marks.parts)
        staff = StaffNotes(
            signature=signature(self.work.ask, *sorted({ascii(each.likeness) for each in charged})),
            suspect_productions=tuple(sorted({each.production for each in charged if each.production is not None})),
            flags=tuple(flags),
        )
        report = Report(
            Verdict.WRONG_ANSWER,
            min(99.0, round(sum(share * points for _, share, points in marks.parts), 1)),
            scoring=message("computed.parts", parts=earned) if len(earned) > 1 else None,
            wrong_places=tuple(each.place for each in marks.mistakes),
            staff=staff,
        )
        return Graded(report)

    def explain(self, evidence: None) -> Explanation:
        """Marking finds the mistakes, so nothing is left to explain."""
        return Explanation()


def misfit(why: Message, *hints: Message) -> Unusable:
    """The work waits for a marker."""
    return Unusable(error("not-an-answer", why, None, *hints))


def unknown(name: str) -> Unusable:
    return misfit(message("computed.unknown-part", name=name[:200]))
