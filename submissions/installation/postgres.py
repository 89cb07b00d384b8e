"""Reads PostgreSQL's times with the standard library.

Django's own loader parses each in Python, which is half the cost of a page about a whole class.
"""

from datetime import UTC, datetime
from typing import Any

from psycopg.abc import Buffer
from psycopg.adapt import Loader


class TimeLoader(Loader):
    timezone = UTC  # Django puts its own loader back unless this is the connection's zone

    def load(self, data: Buffer) -> datetime:
        return datetime.fromisoformat(str(data, "ascii"))


def use_the_quick_loader(connection: Any, **_signal: Any) -> None:
    if connection.vendor == "postgresql":
        connection.connection.adapters.register_loader("timestamptz", TimeLoader)
