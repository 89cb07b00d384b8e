"""Freezes a backup of a small course, its scores and the message ids: `python -m tests.releases.freeze`.

Run it once for each release. Everyone in the course is invented. It needs the sandbox, C and Python.
Never change the files of a past release.
"""

import json
import os
import tempfile
from pathlib import Path

import django
from django.core.management import call_command

from grader import VERSION
from tests.support.catalogs import ENTRIES, RELEASED_LIST, placeholders, released_ids

HERE = Path(__file__).parent


def freeze():
    from tests.support.lived_in import make_lived_in_course, scores

    call_command("migrate", verbosity=0)
    make_lived_in_course()
    backup = HERE / f"{VERSION}.backup.gz"
    call_command("backup", backup)
    backup.chmod(0o644)
    (HERE / f"{VERSION}.scores.json").write_text(json.dumps(scores(), indent=2) + "\n")
    ids = {id: placeholders(texts["en"]) for id, texts in ENTRIES.items()} | released_ids()
    RELEASED_LIST.write_text("".join(" ".join([id, *sorted(names)]) + "\n" for id, names in sorted(ids.items())))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        os.environ.update(
            ATTRIGRADE_DATA=folder, ATTRIGRADE_LOG_LEVEL="ERROR", DJANGO_SETTINGS_MODULE="submissions.config.settings"
        )
        django.setup()
        freeze()
