"""Deleting a course with all that its students did in it."""

from functools import reduce
from operator import or_
from typing import Any

from django.apps import apps
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import IntegrityError, OperationalError, connection, transaction
from django.db.models import Exists, Model, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from submissions.models import Course, Job, Member, User
from submissions.models.locking import update_in_order
from submissions.services.courses.access import INSTRUCTORS, require_role
from submissions.services.courses.setup import set_archived
from submissions.services.errors import RefusalCode, Refused
from submissions.services.locks import lock_course

MOST_TRIES = 3


def accounts_that_go(course: Course) -> QuerySet[User]:
    """Those that are in no other course, not even as someone who has left it, and may create none."""
    elsewhere = Member.objects.filter(user=OuterRef("pk")).exclude(course=course)
    return User.objects.filter(
        ~Exists(elsewhere), memberships__course=course, may_create_courses=False, is_superuser=False
    )


def delete_course(course: Course, typed_title: str, by: User) -> None:
    require_role(by, course.pk, INSTRUCTORS)
    if typed_title.split() != course.title.split():
        raise Refused(RefusalCode.INVALID, _("That is not the course's title."), "title")
    set_archived(course, True, by)  # committed first, so that no further change is begun
    for tries in range(1, MOST_TRIES + 1):
        try:
            _delete(course)
            return
        except Course.DoesNotExist:  # a second click was quicker
            return
        except (IntegrityError, OperationalError):  # a request or a worker that was under way has added a row
            if tries == MOST_TRIES:
                raise


@transaction.atomic
def _delete(course: Course) -> None:
    lock_course(course)
    list(course.members.select_for_update(no_key=True).order_by("pk").values("pk"))
    tables = _tables_of(course)
    update_in_order(tables[Job].filter(state__in=Job.UNFINISHED), state=Job.State.CANCELLED)
    accounts = list(accounts_that_go(course).values_list("pk", flat=True))
    for rows in reversed(tables.values()):
        _delete_unread(rows)
    User.objects.filter(pk__in=accounts).delete()
    gone = set(map(str, accounts))
    theirs = [each.pk for each in Session.objects.iterator() if each.get_decoded().get(SESSION_KEY) in gone]
    Session.objects.filter(pk__in=theirs).delete()


def _delete_unread(rows: QuerySet[Any]) -> None:
    """Django's delete would load every upload. Keys are checked at the commit, so rows may point in a circle."""
    chosen, parameters = rows.order_by().values("pk").query.sql_with_params()
    table, key = rows.model._meta.db_table, rows.model._meta.pk.column
    with connection.cursor() as cursor:
        cursor.execute(f'DELETE FROM "{table}" WHERE "{key}" IN ({chosen})', parameters)


def _tables_of(course: Course) -> dict[type[Model], QuerySet[Any]]:
    """The course's rows in every table that leads to it by foreign keys, each after those that it is found through."""
    found: dict[Any, QuerySet[Any]] = {Course: Course.objects.filter(pk=course.pk)}
    models = [model for model in apps.get_models(include_auto_created=True) if model is not User]
    while True:
        keys = [
            key for model in models if model not in found for key in model._meta.fields if key.related_model in found
        ]
        if not keys:
            return found
        # One key that cannot be empty finds all of a table's rows. A table with none, as of jobs, needs all its keys.
        required = [key for key in keys if not key.null]
        chosen = required[:1] or [key for key in keys if key.model is keys[0].model]
        through = (Q(**{f"{key.name}__in": found[key.related_model]}) for key in chosen)
        found[chosen[0].model] = chosen[0].model._base_manager.filter(reduce(or_, through))
