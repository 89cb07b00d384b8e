"""An assignment's exercise, version by version, and the suite made from each."""

from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache

from django.db import transaction

from grader.exercise.model import Exercise, load_exercise
from grader.exercise.suites import make_suite
from grader.report.stored import dump_suite, load_suite
from grader.suite.model import Suite
from submissions.models import Assignment, Course, ExerciseFile, ExerciseVersion, Job, StoredSuite, User
from submissions.services.queue.job_queue import enqueue


@transaction.atomic
def create_assignment(
    course: Course, files: Mapping[str, bytes], by: User | None, library_name: str = ""
) -> Assignment:
    """An unpublished assignment. Raises Unusable for a faulty exercise."""
    exercise = load_exercise(files)
    title, in_chinese = (text.replace("\0", "")[:200] for text in (exercise.title, exercise.title_in("zh")))
    assignment = course.assignments.create(title=title, title_zh=in_chinese if in_chinese != title else "")
    assignment.version = add_version(assignment, files, by, library_name=library_name)
    assignment.save(update_fields=["version"])
    return assignment


@transaction.atomic
def add_version(
    assignment: Assignment, files: Mapping[str, bytes], by: User | None, *, note: str = "", library_name: str = ""
) -> ExerciseVersion:
    """A new version, not yet in force, which a worker prepares. Raises Unusable for a faulty exercise."""
    load_exercise(files)
    lock(assignment)
    previous = assignment.versions.last()
    version = assignment.versions.create(
        number=previous.number + 1 if previous else 1,
        library_name=previous.library_name if previous else library_name,
        note=note,
        created_by=by,
    )
    ExerciseFile.objects.bulk_create(ExerciseFile(version=version, path=path, content=files[path]) for path in files)
    enqueue([Job(queue=Job.Queue.PREPARE, version=version)])
    return version


def lock(assignment: Assignment) -> Assignment:
    """The assignment as it now stands. Whoever changes its version or a current grading holds this lock first."""
    return Assignment.objects.select_for_update(no_key=True).get(pk=assignment.pk)


def exercise_of(version: ExerciseVersion) -> Exercise:
    return _exercise(version.pk, version.created_at)


def stored_suite(version: ExerciseVersion) -> Suite | None:
    try:
        return _suite(version.pk, version.created_at)
    except StoredSuite.DoesNotExist:
        return None


def suite_of(version: ExerciseVersion) -> Suite:
    """Makes the suite if nobody has yet, which takes seconds: for workers only."""
    if stored_suite(version) is None:
        suite = make_suite(exercise_of(version), version.assignment.seed)
        StoredSuite.objects.get_or_create(version=version, defaults={"content": dump_suite(suite)})
    return _suite(version.pk, version.created_at)


# Versions never change. The time is in the key because a restored database may give an id out again.
@lru_cache(maxsize=32)
def _exercise(version_id: int, created_at: datetime) -> Exercise:
    return load_exercise({file.path: bytes(file.content) for file in ExerciseFile.objects.filter(version=version_id)})


@lru_cache(maxsize=32)
def _suite(version_id: int, created_at: datetime) -> Suite:
    return load_suite(StoredSuite.objects.get(version=version_id).content)
