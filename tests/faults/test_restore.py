"""Backups between real databases, and into a release that does not exist yet."""

import gzip
import json
import shutil
import subprocess

import pytest

from grader import VERSION
from tests.support.cluster import CHECKOUT, empty_database
from tests.support.stack import MANAGE, environment

pytestmark = [pytest.mark.long, pytest.mark.needs("postgres")]

FROZEN = str(CHECKOUT / "tests" / "releases" / f"{VERSION}.backup.gz")
MIGRATION = """
from django.db import migrations, models

def reply_to_each(apps, editor):
    comments = apps.get_model("submissions", "Comment").objects
    for comment in list(comments.all()):
        comments.create(submission=comment.submission, author=comment.author, words=comment.words + "!")

class Migration(migrations.Migration):
    dependencies = [("submissions", "{last}")]
    operations = [migrations.{operation}]
"""
LATER_OPERATIONS = (
    'RenameField("Comment", "text", "words")',
    "RunPython(reply_to_each)",
    'AddField("Comment", "likes", models.IntegerField(default=7))',
)


def piped(database, command, data=None):
    own = environment(**database.variables)
    return subprocess.run([*MANAGE, command, "-"], input=data, env=own, stdout=subprocess.PIPE, check=True).stdout


def rows_in(backup):
    return [json.loads(line) for line in gzip.decompress(backup).splitlines()[1:]]


def test_a_course_moves_from_sqlite_to_postgresql_through_a_pipe():
    with empty_database("sqlite") as source, empty_database("postgres") as target:
        assert "holds no data" in source.manage("backup", "-", status=1)
        source.manage("restore", FROZEN)
        source.rows("UPDATE submissions_draft SET text = 'a' || char(0) || 'b'")
        piped(target, "restore", piped(source, "backup"))
        source.rows("UPDATE submissions_draft SET text = 'a␀b'")
        assert rows_in(piped(target, "backup")) == rows_in(piped(source, "backup"))


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_a_later_release_migrates_what_it_restores(kind, tmp_path):
    migrations = shutil.copytree(CHECKOUT / "submissions" / "migrations", tmp_path / "later_migrations")
    for number, operation in enumerate(LATER_OPERATIONS, start=9000):
        last = max(migrations.glob("[0-9]*.py")).stem
        (migrations / f"{number}_later.py").write_text(MIGRATION.format(last=last, operation=operation))
    (tmp_path / "later_settings.py").write_text(
        "from submissions.config.settings import *\nMIGRATION_MODULES = {'submissions': 'later_migrations'}\n"
    )
    later = {"PYTHONPATH": str(tmp_path), "DJANGO_SETTINGS_MODULE": "later_settings"}
    with empty_database(kind) as database:
        database.manage("restore", FROZEN, **later)
        (words, likes), reply = database.rows("SELECT words, likes FROM submissions_comment ORDER BY id")
        assert (likes, reply) == (7, (f"{words}!", 7))

        # Going back to the earlier release is a restore too; and the later one can back up before it migrates.
        assert "later release" in database.manage("backup", str(tmp_path / "again.gz"), status=1)
        database.manage("restore", FROZEN, "--replace")
        database.manage("backup", str(tmp_path / "earlier.gz"))
        database.manage("backup", str(tmp_path / "again.gz"), **later)
        assert rows_in((tmp_path / "again.gz").read_bytes()) == rows_in((tmp_path / "earlier.gz").read_bytes())


def test_a_damaged_database_gets_a_remedy():
    with empty_database("sqlite") as database:
        (database.folder / "attrigrade.sqlite3").write_bytes(b"no database" * 1000)
        assert "restore into an empty one" in database.manage("restore", FROZEN, status=1)
