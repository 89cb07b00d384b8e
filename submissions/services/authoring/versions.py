"""A question's exercise, version by version, and the suite made from each."""

import io
import re
import zipfile
from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from grader import VERSION
from grader.exercise.model import Exercise, load_exercise
from grader.exercise.programs import kept_open
from grader.exercise.settings import MARKED
from grader.exercise.suites import make_suite
from grader.files.archive import unpack_among
from grader.report.stored import dump_suite, load_suite
from grader.suite.model import Suite
from submissions.models import ExerciseFile, ExerciseVersion, Job, Question, StoredSuite, StoredVerification, User
from submissions.services.authoring.wording import grade_alike, solutions_of
from submissions.services.checks import LONGEST_VERSION_NOTE, check_written
from submissions.services.courses.access import INSTRUCTORS, require_role
from submissions.services.errors import RefusalCode, Refused
from submissions.services.locks import lock_question
from submissions.services.queue.job_queue import enqueue
from submissions.services.upload_limits import check_uploads

MADE_BY = "made_by"  # a key beside a stored suite's own
KEPT_VERSIONS = 128  # some pages ask for the exercise of each question of a term


@transaction.atomic
def add_version(
    question: Question, files: Mapping[str, bytes], by: User | None, *, note: str = "", library_name: str = ""
) -> ExerciseVersion:
    """A new version, not yet in force, which a worker prepares. Raises Unusable for a faulty exercise."""
    require_role(by, question.assignment.course_id, INSTRUCTORS)
    load_exercise(files)
    lock_question(question)
    version = _store(question, files, library_name, note=note, created_by=by)
    enqueue([Job(queue=Job.Queue.PREPARE, version=version)])
    return version


@transaction.atomic
def revise(
    question: Question, files: Mapping[str, bytes], note: str, by: User | None, edited: ExerciseVersion | None = None
) -> ExerciseVersion:
    """A new version. If it only rewords the one in force it takes its place at once; otherwise see `remake`."""
    require_role(by, question.assignment.course_id, INSTRUCTORS)
    if note:
        check_written(note, LONGEST_VERSION_NOTE, "note")
    exercise, question = load_exercise(files), lock_question(question)
    before = question.version_in_force
    # Where both fit they differ in their cases alone, and the newer cases are the wanted ones.
    fitting = (each for each in (before, edited) if each and grade_alike(exercise_of(each), exercise))
    alike = max(fitting, key=lambda each: each.original_id, default=None)
    if alike is None:
        version = remake(question, files, note, by)
    else:
        version = _store(question, files, note=note, created_by=by, rewords=alike.original)
        # The check reads the statement and the solutions, so the new wording may mend a fault that it found.
        passed = StoredVerification.objects.filter(version=alike, ok=True).first()
        if passed and solutions_of(exercise) == solutions_of(exercise_of(alike)):
            StoredVerification.objects.create(version=version, ok=True, content=passed.content)
        else:
            enqueue([Job(queue=Job.Queue.PREPARE, version=version)])
        if alike == before or _is_unseen(question):
            Question.objects.filter(pk=question.pk).update(version=version)
    return version


@transaction.atomic
def remake(question: Question, files: Mapping[str, bytes], note: str, by: User | None) -> ExerciseVersion:
    """A version with cases of its own. It waits for a regrade, unless no student can have seen the question."""
    question = lock_question(question)
    version = add_version(question, files, by, note=note)
    if _is_unseen(question):
        Question.objects.filter(pk=question.pk).update(version=version)
    return version


def _is_unseen(question: Question) -> bool:
    return not question.assignment.published and not question.submissions.exists() and not question.regrades.exists()


def _store(question: Question, files: Mapping[str, bytes], library_name: str = "", **fields: Any) -> ExerciseVersion:
    previous = question.versions.last()
    version = question.versions.create(
        number=previous.number + 1 if previous else 1,
        library_name=previous.library_name if previous else library_name,
        **fields,
    )
    ExerciseFile.objects.bulk_create(ExerciseFile(version=version, path=path, content=files[path]) for path in files)
    return version


def working_version(question: Question) -> ExerciseVersion:
    """The newest, unless a regrade has been applied or undone since it was made: then the one in force."""
    newest = question.versions.latest("number")
    since = Q(applied_at__gte=newest.created_at) | Q(undone_at__gte=newest.created_at)
    return question.version_in_force if question.regrades.filter(since).exists() else newest


@transaction.atomic
def renew_cases(question: Question, by: User | None) -> ExerciseVersion:
    """A version with the files of the one in force, and cases made by this engine. Asking twice makes only one."""
    require_role(by, question.assignment.course_id, INSTRUCTORS)
    question = lock_question(question)
    in_force, newest = question.version_in_force, question.versions.latest("number")
    exercise = exercise_of(in_force)
    if not has_older_cases(in_force):
        raise Refused(RefusalCode.INVALID, _("These cases were made by this release. New ones would be the same."))
    if exercise_of(newest) == exercise and not has_older_cases(newest):
        return newest
    return remake(question, exercise.files, _("New cases"), by)


def has_older_cases(version: ExerciseVersion) -> bool:
    """Whether an earlier release of the engine made its suite. The first releases did not say that they had."""
    made_by = StoredSuite.objects.filter(version=version.original_id).values_list(f"content__{MADE_BY}", flat=True)
    return any(_numbers(str(release or 0)) < _numbers(VERSION) for release in made_by)


def _numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)]


def is_prepared(version: ExerciseVersion) -> bool:
    checks = StoredVerification.objects.filter(version__in=[version.pk, version.original_id])
    return stored_suite(version) is not None and checks.exists()


def uploaded_exercise(uploads: Mapping[str, bytes]) -> dict[str, bytes]:
    """Its files, out of their zip if they came in one."""
    check_uploads(uploads)
    return unpack_among(uploads)


def as_zip(version: ExerciseVersion, folder: str) -> bytes:
    return zipped({f"{folder}/{file.path}": bytes(file.content) for file in version.files.order_by("path")})


def zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return buffer.getvalue()


def exercise_of(version: ExerciseVersion) -> Exercise:
    return _exercise(version.pk, version.created_at)


def is_marked(question: Question) -> bool:
    """Whether a person gives all its points, and no worker ever sees its answers."""
    return exercise_of(question.version_in_force).settings.ask == MARKED


def stored_suite(version: ExerciseVersion) -> Suite | None:
    try:
        return _suite(version.original_id, version.created_at)
    except StoredSuite.DoesNotExist:
        return None


def suite_of(version: ExerciseVersion) -> Suite:
    """Makes the suite if nobody has yet, which takes seconds: for workers only."""
    version = version.original
    if stored_suite(version) is None:
        with kept_open(settings.SANDBOX):
            suite = make_suite(exercise_of(version), version.question.seed)
        StoredSuite.objects.get_or_create(
            version=version, defaults={"content": {**dump_suite(suite), MADE_BY: VERSION}}
        )
    return _suite(version.pk, version.created_at)


# Versions never change. The time is in the key because a restored database may give an id out again.
@lru_cache(maxsize=KEPT_VERSIONS)
def _exercise(version_id: int, created_at: datetime) -> Exercise:
    return load_exercise({file.path: bytes(file.content) for file in ExerciseFile.objects.filter(version=version_id)})


@lru_cache(maxsize=KEPT_VERSIONS)
def _suite(version_id: int, created_at: datetime) -> Suite:
    return load_suite(StoredSuite.objects.get(version=version_id).content)
