"""Puts a backup in the database's place, all or nothing.

The tables are made as they were when the backup was, then filled, then migrated like those of any upgrade.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Field, Model

from submissions.backup import schema
from submissions.backup.archive import DAMAGED, BadBackup, Reader, Table


def restore(backup: Reader) -> None:
    with _one_transaction():
        load_as_made(backup)
        _migrate(MigrationLoader(None).graph.leaf_nodes())


def load_as_made(backup: Reader) -> None:
    """Leaves the database as the backup's own release had it."""
    loader, migrations = MigrationLoader(None), backup.header.migrations
    if schema.unknown(loader, migrations):
        raise BadBackup(f"This backup is of a later release, {backup.header.release}. Upgrade Attrigrade first.")
    with _one_transaction():
        _drop_our_tables()
        _migrate([(schema.APP, name) for name in migrations])
        try:
            _fill(schema.models_after(loader, migrations), backup)
        except (DataError, IntegrityError, ValidationError, ValueError, TypeError, OverflowError) as problem:
            backup.check_the_rest()  # since damage is the likelier cause
            raise BadBackup(f"The database does not take what this backup holds: {problem}") from None


@contextmanager
def _one_transaction() -> Iterator[None]:
    # SQLite alters tables only while it checks no foreign keys, and that cannot be switched inside a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def _migrate(targets: list[tuple[str, str]]) -> None:
    def as_if_committed(event: str, *details: object) -> None:
        # PostgreSQL alters no table that has checks pending, and a migration may leave some no longer deferred.
        if event == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    MigrationExecutor(connection, as_if_committed).migrate(targets)


def _drop_our_tables() -> None:
    known = {"django_migrations", *(model._meta.db_table for model in apps.get_models(include_auto_created=True))}
    with connection.schema_editor() as editor:
        for table in connection.introspection.table_names():
            if table in known or table.startswith(f"{schema.APP}_"):
                editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})


def _fill(models: dict[str, type[Model]], backup: Reader) -> None:
    with connection.cursor() as cursor:
        # The backup already holds whatever rows the migrations have just put in.
        for name in models:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")
        for table in backup.tables():
            fields = schema.fields_of(models[table.name]) if table.name in models else {}
            if not fields or sorted(fields) != sorted(table.columns):
                backup.check_the_rest()
                raise BadBackup(f"This backup's table {table.name} is not as its release made it.")
            _insert(table, [fields[column] for column in table.columns])
        if backup.counts.keys() != models.keys():
            raise BadBackup(DAMAGED)
        connection.check_constraints()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)


def _insert(table: Table, fields: list["Field[Any, Any]"]) -> None:
    """In plain SQL, so that no default or hook of a model changes a value."""
    quoted = connection.ops.quote_name
    columns, blanks = ", ".join(map(quoted, table.columns)), ", ".join(["%s"] * len(fields))
    rows = ([_storable(field, value) for field, value in zip(fields, row, strict=True)] for row in table.rows)
    with connection.cursor() as cursor:
        while batch := list(islice(rows, schema.ROWS_AT_A_TIME)):  # given an iterator, Django keeps all that it yields
            cursor.executemany(f"INSERT INTO {quoted(table.name)} ({columns}) VALUES ({blanks})", batch)


def _storable(field: "Field[Any, Any]", value: Any) -> Any:
    if isinstance(value, str) and connection.vendor == "postgresql":
        value = value.replace("\0", "␀")  # which SQLite keeps in text, and PostgreSQL refuses
    return field.get_db_prep_save(field.to_python(value), connection)
