from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.contrib.sessions.backends.db import SessionStore as DjangosStore
from django.contrib.sessions.models import Session
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from submissions.models import Course, Member, User
from submissions.models.prepared import Prepared
from submissions.sessions import SessionStore
from tests.support.site import client_of, make_member


def members_named(course_id, name):
    named = Member.objects.filter(user__username=name) | Member.objects.filter(section=name)
    return named.filter(course=course_id, active=True).select_related("user", "course").order_by("pk")


def test_each_call_sends_the_sql_that_django_would_and_gets_whole_rows(course, student, classmate):
    prepared = Prepared(members_named)
    for keys, expected in [
        ((course.pk, "student"), [student]),
        ((course.pk, "classmate"), [classmate]),
        ((course.pk + 1, "student"), []),
        ((course.pk, "' OR '%s' = '%s"), []),
        ((course.pk, "Stand-in 1"), []),
    ]:
        with CaptureQueriesContext(connection) as sent:
            rows = prepared(*keys)
            assert rows == list(members_named(*keys)) == expected
            assert [(row.user.username, row.course.created_at) for row in rows] == [
                (member.user.username, course.created_at) for member in expected
            ]
        ours, theirs = sent
        assert ours["sql"] == theirs["sql"]


def test_rows_are_read_anew_and_the_query_is_built_once(course):
    builds = []
    titles = Prepared(lambda id: builds.append(id) or Course.objects.filter(pk=id).values_list("title", flat=True))
    assert titles.first(course.pk) == "Compilers"
    Course.objects.update(title="Renamed")
    assert (titles.first(course.pk), titles.first(2**63 - 1), len(builds)) == ("Renamed", None, 1)


@pytest.mark.django_db(transaction=True)
def test_threads_share_no_keys_and_no_connection():
    users = User.objects.bulk_create(User(username=f"user-{number}") for number in range(4))
    name_of = Prepared(lambda id: User.objects.filter(pk=id).values_list("username", flat=True))

    def ask_often(user):
        try:
            return {name_of.first(user.pk) for _ in range(100)}
        finally:
            connection.close()

    with ThreadPoolExecutor(len(users)) as threads:
        assert list(threads.map(ask_often, users)) == [{user.username} for user in users]


@pytest.mark.django_db(transaction=True)
def test_a_lock_is_refused_outside_a_transaction_on_any_call():
    locked = Prepared(lambda id: User.objects.select_for_update().filter(pk=id))
    with transaction.atomic():
        assert locked(1) == []
    with pytest.raises(transaction.TransactionManagementError):
        locked(1)


def test_a_key_that_could_not_be_put_in_is_refused(db):
    with pytest.raises(ValueError, match="does not reach the SQL"):
        Prepared(lambda name: User.objects.filter(username__startswith=name))("a")
    with pytest.raises(TypeError, match="an int or a str"):
        Prepared(lambda moment: User.objects.filter(last_login=moment))(timezone.now())


def test_a_session_that_djangos_own_store_wrote_is_read_until_it_expires(db):
    written = DjangosStore()
    written["kept"] = "yes"
    written.save()
    assert SessionStore(written.session_key).load() == {"kept": "yes"}
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    expired = SessionStore(written.session_key)
    assert (expired.load(), expired.session_key) == ({}, None)


def test_an_account_that_is_switched_off_is_logged_out_at_once(course):
    member = make_member(course, "leaver")
    client = client_of(member)
    assert client.get(course.get_absolute_url()).status_code == 200
    User.objects.update(is_active=False)
    assert client.get(course.get_absolute_url()).status_code == 302
