"""Which students' work on a question looks alike. It is evidence for a person to weigh, and changes no grade."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from grader.diagnostics import Unusable
from grader.exercise.model import Exercise
from grader.exercise.settings import COMPUTED
from grader.files.decode import decode
from grader.judge.answers.scheme.answer import SchemeAnswer
from grader.judge.grading import read_answer
from grader.report.model import Verdict
from grader.similarity import public
from grader.similarity.fingerprints import Fingerprints, of_program, of_scheme
from grader.similarity.ranking import Pair, Ranking, StudentWork
from submissions.models import Member, Question, SubmissionFile
from submissions.services.authoring.versions import exercise_of
from submissions.services.courses.class_list import students_of
from submissions.services.grades.standings import standings


class Examined(NamedTuple):
    texts: Mapping[str, str]
    fingerprints: Fingerprints
    is_scheme: bool


@dataclass(frozen=True)
class ComparedAttempt:
    """A student's attempt that counts, or else their last."""

    member: Member
    submission_id: int
    texts: Mapping[str, str]
    fingerprints: Fingerprints
    is_scheme: bool


@dataclass(frozen=True)
class PublicMatch:
    entry: ComparedAttempt
    work: public.PublicWork
    share: float


class Comparison:
    """Everything is by member id. The whole class decides what is rare; only the viewer's students are shown."""

    def __init__(self, question: Question, viewer: Member | None = None) -> None:
        self.exercise = exercise_of(question.version_in_force)
        # Right answers to a computed question are alike by their nature.
        self.is_computed = self.exercise.settings.ask in COMPUTED
        self.entries = {} if self.is_computed else _entries(question, self.exercise)
        mistakes = _mistakes(question)
        works = {id: StudentWork(entry.fingerprints, frozenset(mistakes[id])) for id, entry in self.entries.items()}
        known = [of_scheme("", scheme) for scheme in (self.exercise.reference, self.exercise.given) if scheme]
        known.append(of_program({name: text for name, text in self.exercise.texts.items() if name.endswith(".md")}))
        known += (of_program({name: text}) for name, text in _starter_texts(self.exercise).items())
        self.ranking = Ranking(works, given={each for fingerprints in known for each in fingerprints.places})
        shown = set(students_of(question.assignment.course, viewer).values_list("pk", flat=True))
        self.entries = {id: entry for id, entry in self.entries.items() if id in shown}

    def pairs(self) -> list[tuple[ComparedAttempt, ComparedAttempt, Pair]]:
        shown = (pair for pair in self.ranking.pairs() if pair.one in self.entries and pair.other in self.entries)
        return [(self.entries[pair.one], self.entries[pair.other], pair) for pair in shown]

    def public_matches(self) -> list[PublicMatch]:
        found = filter(None, map(self.public_match, self.entries.values()))
        return sorted(found, key=lambda match: (-match.share, match.work.name))

    def public_match(self, entry: ComparedAttempt) -> PublicMatch | None:
        works = public.public_works(self.exercise)
        if entry.is_scheme:
            work = public.same_text(entry.texts, works)
            return PublicMatch(entry, work, 1) if work else None
        closest = public.closest_to_program(entry.fingerprints, works)
        return PublicMatch(entry, *closest) if closest else None


def _starter_texts(exercise: Exercise) -> dict[str, str]:
    texts = {}
    for name, content in exercise.starter_files.items():
        with suppress(Unusable):
            texts[name] = decode(content)
    return texts


def _entries(question: Question, exercise: Exercise) -> dict[int, ComparedAttempt]:
    students = list(students_of(question.assignment.course))
    found = standings([question], students)
    chosen, times = {}, {}
    for student in students:
        standing = found[question.pk, student.pk]
        if standing.attempts:
            attempt = standing.counted or standing.attempts[-1]
            chosen[attempt.submission_id], times[attempt.submission_id] = student, attempt.uploaded_at
    examined = _examine_all(exercise, frozenset(times.items()))
    return {chosen[id].pk: ComparedAttempt(chosen[id], id, *each) for id, each in examined.items()}


@lru_cache(maxsize=1)  # a large class takes seconds to read, and its reader goes from pair to pair
def _examine_all(exercise: Exercise, uploads: frozenset[tuple[int, datetime]]) -> dict[int, Examined]:
    """By submission id. Each comes with its time, because a restored database may give an id out again."""
    files: dict[int, dict[str, bytes]] = defaultdict(dict)
    for file in SubmissionFile.objects.filter(submission__in=[id for id, _time in uploads], graded=True):
        files[file.submission_id][file.name] = bytes(file.content)
    return {id: examined for id in files if (examined := _examine(exercise, files[id]))}


def _examine(exercise: Exercise, files: Mapping[str, bytes]) -> Examined | None:
    try:
        answer = read_answer(exercise, files)
    except (Unusable, ChildProcessError):  # one document that breaks its reader must not cost the page
        return None
    read = answer.chosen if isinstance(answer, SchemeAnswer) else None
    fingerprints = of_scheme(read.file.name, read.scheme) if read and read.scheme else of_program(answer.texts)
    return Examined(answer.texts, fingerprints, is_scheme=read is not None)


def _mistakes(question: Question) -> dict[int, set[str]]:
    wrong = question.submissions.filter(grading__verdict=Verdict.WRONG_ANSWER)
    found = defaultdict(set)
    for member, signature in wrong.values_list("member", "grading__signature").distinct():
        found[member].add(signature)
    return found
