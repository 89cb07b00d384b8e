from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from submissions.models import RateWindow
from submissions.services.rates import Rate

RATE = Rate("test", times=3, seconds=60)


def test_uses_add_up_for_each_person_in_a_window_that_does_not_move(db):
    assert RATE.take("a", uses=2)
    ends_at = RateWindow.objects.get().ends_at
    assert timedelta(seconds=50) < ends_at - timezone.now() <= timedelta(seconds=60)
    assert [RATE.take("a"), RATE.take("a"), RATE.is_spent("a")] == [True, False, True]
    assert RateWindow.objects.get().ends_at == ends_at
    assert RATE.take("b")


def test_an_ended_window_starts_over(db):
    assert not RATE.take("a", uses=4)
    RateWindow.objects.update(ends_at=timezone.now() - timedelta(milliseconds=1))
    assert RATE.take("a")
    window = RateWindow.objects.get()
    assert (window.count, window.ends_at > timezone.now()) == (1, True)


@pytest.mark.django_db(transaction=True)
def test_of_many_at_once_just_so_many_get_through():
    def take(_):
        try:
            return RATE.take("a")
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as threads:
        assert sum(threads.map(take, range(16))) == RATE.times
