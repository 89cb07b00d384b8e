"""Keeps a release from working on the database of an earlier one."""

from django.core.management import CommandError
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor


def refuse_an_earlier_database() -> None:
    """A worker would claim each job and fail on it, until the submission was set aside."""
    try:
        executor = MigrationExecutor(connection)
    except Error:
        return  # a database that is down is waited for
    if executor.loader.applied_migrations and executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError("The database is that of an earlier release. Back it up, then run `attrigrade migrate`.")
