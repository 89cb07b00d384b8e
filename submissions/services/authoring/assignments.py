"""Editing, publishing and removing an assignment."""

import io
import zipfile
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from grader.exercise.library import LIBRARY, library_names
from grader.exercise.model import Exercise, find_exercise
from grader.messages import message
from submissions.models import Assignment, Counting, ExerciseVersion, StoredVerification, User
from submissions.services import audit
from submissions.services.authoring.versions import add_version, exercise_of, lock, stored_suite
from submissions.services.errors import Refused

GRADE_FIELDS = ("points", "due_at", "closes_at", "late_penalty", "attempt_limit", "counting")


@cache
def library() -> dict[str, Exercise]:
    return {name: find_exercise(LIBRARY / name) for name in library_names()}


def is_public(version: ExerciseVersion) -> bool:
    """Whether its reference is a library exercise's, whose solutions anyone can read."""
    reference = exercise_of(version).reference
    return any(reference == exercise.reference for exercise in library().values())


@transaction.atomic
def revise(assignment: Assignment, files: Mapping[str, bytes], note: str, by: User) -> ExerciseVersion:
    """A new version. It waits for a regrade, unless no student can have seen the assignment."""
    assignment = lock(assignment)
    version = add_version(assignment, files, by, note=note)
    if not assignment.published and not assignment.submissions.exists() and not assignment.regrades.exists():
        Assignment.objects.filter(pk=assignment.pk).update(version=version)
    return version


@transaction.atomic
def change_settings(assignment: Assignment, fields: Mapping[str, Any], by: User) -> None:
    assignment = lock(assignment)
    for name in GRADE_FIELDS:
        if (before := getattr(assignment, name)) != fields[name]:
            shown = [_shown(value, assignment) for value in (before, fields[name])]
            what = message("site.setting-changed", setting=message(f"site.{name}"), before=shown[0], after=shown[1])
            audit.record(assignment.course, by, what, assignment)
    Assignment.objects.filter(pk=assignment.pk).update(**fields)


@transaction.atomic
def set_published(assignment: Assignment, published: bool, by: User) -> None:
    assignment = lock(assignment)
    version = assignment.version_in_force
    if published and not (stored_suite(version) and StoredVerification.objects.filter(version=version).exists()):
        raise Refused(_("It can be published once its cases have been made and checked."))
    if published != assignment.published:
        Assignment.objects.filter(pk=assignment.pk).update(published=published)
        audit.record(assignment.course, by, message("site.published" if published else "site.withdrawn"), assignment)


@transaction.atomic
def delete(assignment: Assignment) -> None:
    # The stronger lock also holds back an upload that is about to point at it.
    assignment = Assignment.objects.select_for_update().get(pk=assignment.pk)
    if assignment.submissions.exists() or assignment.overrides.exists():
        raise Refused(_("An assignment that has submissions or grades cannot be deleted. Withdraw it instead."))
    assignment.regrades.all().delete()
    Assignment.objects.filter(pk=assignment.pk).update(version=None)
    assignment.delete()


def as_zip(version: ExerciseVersion, folder: str) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        for file in version.files.order_by("path"):
            zipped.writestr(f"{folder}/{file.path}", bytes(file.content))
    return archive.getvalue()


def _shown(value: object, assignment: Assignment) -> Any:
    if value is None or isinstance(value, datetime):
        return audit.moment(value, assignment.course)
    return message(f"site.{value}") if value in Counting.values else str(value)
