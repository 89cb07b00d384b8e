from datetime import UTC, datetime, timedelta, timezone

import pytest

from submissions.installation.postgres import TimeLoader
from submissions.models import Course


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        (b"2026-05-01 23:59:00+00", datetime(2026, 5, 1, 23, 59, tzinfo=UTC)),
        (b"2026-05-01 23:59:00.12+00", datetime(2026, 5, 1, 23, 59, 0, 120_000, tzinfo=UTC)),
        (b"0001-01-01 00:00:00+00", datetime.min.replace(tzinfo=UTC)),
        (b"2026-05-02 05:29:00+05:30", datetime(2026, 5, 1, 23, 59, tzinfo=UTC)),
    ],
)
def test_postgresql_s_times_are_read(text, moment):
    assert TimeLoader(0).load(memoryview(text)) == moment


def test_a_time_comes_back_from_the_database_in_utc(db):
    moment = datetime(2026, 5, 1, 8, 0, 0, 1, tzinfo=timezone(timedelta(hours=8)))
    stored = Course.objects.get(pk=Course.objects.create(created_at=moment).pk).created_at
    assert (stored, stored.tzinfo) == (moment, UTC)
