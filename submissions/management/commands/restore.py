import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import Error, connection

from submissions.backup.archive import BadBackup, Reader
from submissions.backup.restore import restore
from submissions.backup.summary import COUNTED, summary
from submissions.models import Worker
from submissions.serve.supervisor import sole_use_of_the_data
from submissions.services.queue.workers import SILENCE, live_workers


class Command(BaseCommand):
    help = "Fill the database from a backup, all or nothing. The service must be stopped."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="made by `backup`, on either database; - is standard input")
        parser.add_argument("--replace", action="store_true", help="discard what the database now holds")
        parser.add_argument("--data", metavar="DIR", help="the folder for the database and the secret key")

    def handle(self, *args: Any, **options: Any) -> None:
        name = options["file"]
        try:
            with nullcontext(sys.stdin.buffer) if name == "-" else Path(name).open("rb") as file:
                backup = Reader(file)
                with sole_use_of_the_data():
                    _refuse_if_in_use(options["replace"])
                    restore(backup)
        except OSError as problem:
            raise CommandError(f"Cannot use {problem.filename or name}: {problem.strerror}.") from None
        except Error as problem:
            remedy = "If it is damaged, restore into an empty one, named by --data or DATABASE_URL."
            raise CommandError(f"The database failed: {problem}\nNothing was changed. {remedy}") from None
        except BadBackup as problem:
            raise CommandError(f"{problem}\nNothing was changed.") from None
        self.stdout.write(f"Restored the backup of {backup.header.made_at} ({summary(backup.counts)}).")


def _refuse_if_in_use(replace: bool) -> None:
    tables = connection.introspection.table_names()
    if Worker._meta.db_table in tables and live_workers().exists():
        raise CommandError(
            f"A worker has used this database within the last {SILENCE.seconds} seconds. "
            "Stop the site, the workers and the sweeper first."
        )
    present = [model for model in COUNTED.values() if model._meta.db_table in tables]
    held = {model._meta.db_table: model._base_manager.count() for model in present}
    if any(held.values()) and not replace:
        raise CommandError(
            f"{connection.settings_dict['NAME']} is not empty ({summary(held)}). "
            "To discard all that it holds, back it up and then add --replace."
        )
