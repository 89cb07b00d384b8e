"""Rate limits, counted in the database so that they hold across processes and while the broker is down."""

import hashlib
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db import connection, transaction
from django.utils import timezone

from submissions.models import RateWindow

# The ORM would take five statements for each upload.
COUNT_USES = f"""
    INSERT INTO {RateWindow._meta.db_table} AS counted ("key", count, ends_at) VALUES (%(key)s, %(uses)s, %(end)s)
    ON CONFLICT ("key") DO UPDATE SET
        count = CASE WHEN counted.ends_at > %(now)s THEN counted.count ELSE 0 END + excluded.count,
        ends_at = CASE WHEN counted.ends_at > %(now)s THEN counted.ends_at ELSE excluded.ends_at END
"""
READ_COUNT = f'SELECT count FROM {RateWindow._meta.db_table} WHERE "key" = %(key)s'  # RETURNING needs SQLite 3.35


@dataclass(frozen=True)
class Rate:
    name: str
    times: int
    seconds: int

    def take(self, who: object, uses: int = 1) -> bool:
        """Count the uses, and say whether they are within the limit."""
        now, stored = timezone.now(), connection.ops.adapt_datetimefield_value
        ends_at = now + timedelta(seconds=self.seconds)
        values: dict[str, Any] = {"key": self._key(who), "uses": uses, "now": stored(now), "end": stored(ends_at)}
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(COUNT_USES, values)
            cursor.execute(READ_COUNT, values)
            (count,) = cursor.fetchone()
        return bool(count <= self.times)

    def is_spent(self, who: object) -> bool:
        return RateWindow.objects.filter(key=self._key(who), count__gte=self.times, ends_at__gt=timezone.now()).exists()

    def forget(self, who: object) -> None:
        RateWindow.objects.filter(key=self._key(who)).delete()

    def _key(self, who: object) -> str:
        return hashlib.sha256(f"{self.name}:{who}".encode()).hexdigest()


def drop_ended_windows() -> None:
    RateWindow.objects.filter(ends_at__lt=timezone.now()).delete()
