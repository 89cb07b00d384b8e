from pathlib import Path

from django.apps import AppConfig
from django.db import connection
from django.db.backends.signals import connection_created

from grader.messages import add_catalog

# Texts that are stored as ids, in the audit log and in reports, and translated when shown.
STORED_TEXTS = Path(__file__).parent / "locale" / "site.toml"


class SubmissionsConfig(AppConfig):
    name = "submissions"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        add_catalog(STORED_TEXTS)
        if connection.vendor == "postgresql":  # psycopg is slow to import
            from submissions.installation.postgres import use_the_quick_loader

            connection_created.connect(use_the_quick_loader)
