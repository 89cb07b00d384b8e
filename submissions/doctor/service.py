"""The database, the broker, the workers, the site's address, its mail and its pictures."""

import importlib
from collections.abc import Iterator
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.core import mail
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from grader.report.stored import load_message
from submissions.doctor.finding import Finding, Health, first_line
from submissions.models import Job
from submissions.services.queue.job_queue import BROKER_ERRORS, broker_depth
from submissions.services.queue.state import queue_states
from submissions.services.queue.workers import live_workers

LONG_WAIT = timedelta(minutes=2)
START = "Start the service with `attrigrade serve`."


def service_findings() -> Iterator[Finding]:
    yield (database := _database())
    yield (broker := _broker())
    if database.state == Health.OK:
        yield from _workers(expected=broker.state != Health.OFF)
        yield _queue()
    yield _site()
    yield _mail()
    yield _pictures()


def _database() -> Finding:
    own = connection.settings_dict
    name = f"{connection.display_name} at " + "/".join(str(own[key]) for key in ("HOST", "NAME") if own[key])
    try:
        executor = MigrationExecutor(connection)
        pending = executor.migration_plan(executor.loader.graph.leaf_nodes())
    except Error as problem:
        remedy = "Check DATABASE_URL, and that the server runs."
        if connection.vendor == "sqlite":
            remedy = "Check that this user may write the file and its folder, or restore a backup."
        return Finding("database", Health.BROKEN, f"{name}: {first_line(problem)}", remedy)
    if not pending:
        return Finding("database", Health.OK, name)
    remedy = "Run `attrigrade migrate`, as `serve` does by itself."
    if executor.loader.applied_migrations:
        return Finding("database", Health.BROKEN, f"{name} is that of an earlier release", remedy)
    return Finding("database", Health.OFF, f"{name} is empty", remedy)


def _broker() -> Finding:
    embedded = settings.BROKER_SOCKET is not None
    name = "the embedded server" if embedded else f"Redis at {_without_password(settings.BROKER_URL)}"
    try:
        broker_depth(Job.Queue.LIVE)
    except BROKER_ERRORS as problem:
        if embedded:
            return Finding("broker", Health.OFF, f"{name} is not running", START)
        remedy = "Check REDIS_URL, and that the server runs."
        return Finding("broker", Health.BROKEN, f"{name}: {first_line(problem)}", remedy)
    return Finding("broker", Health.OK, name)


def _without_password(url: str) -> str:
    parts = urlsplit(url)
    return parts.netloc.rpartition("@")[2] or parts.path


def _workers(expected: bool) -> Iterator[Finding]:
    workers = list(live_workers())
    if not workers and expected:
        remedy = "Start one with `attrigrade worker`. If one runs, read its log."
        yield Finding("workers", Health.BROKEN, "none is alive, so uploads wait", remedy)
    elif not workers:
        yield Finding("workers", Health.OFF, "none is running", START)
    for worker in workers:
        found = f"{worker.name}, {worker.processes} at a time"
        if worker.missing:
            reasons = dict.fromkeys(load_message(reason).render("en") for reason in worker.missing.values())
            found += f", without {', '.join(worker.missing)}"
            yield Finding("workers", Health.OFF, found, " ".join([*reasons, "Then restart that worker."]))
        else:
            yield Finding("workers", Health.OK, f"{found}, every language")


def _queue() -> Finding:
    live = next(state for state in queue_states() if state.name == Job.Queue.LIVE)
    found = f"uploads waiting: {live.queued}, being graded: {live.running}"
    if live.oldest and (age := timezone.now() - live.oldest) > LONG_WAIT:
        remedy = "Check that a worker and `attrigrade sweeper` run. If they do and are busy, add workers."
        return Finding("queue", Health.BROKEN, f"{found}, the oldest for {age // timedelta(minutes=1)} minutes", remedy)
    return Finding("queue", Health.OK, found)


def _site() -> Finding:
    names = ", ".join(settings.PUBLIC_HOSTS)
    if settings.DEBUG:
        return Finding("site", Health.BROKEN, "error pages show settings and source", "Unset ATTRIGRADE_DEBUG.")
    if settings.BEHIND_PROXY and names:
        return Finding("site", Health.OK, f"{names}, with TLS from a proxy")
    if settings.BEHIND_PROXY:
        return Finding("site", Health.BROKEN, "behind a proxy, but with no name", "Set ATTRIGRADE_HOSTS.")
    remedy = "For a real course, put a proxy with TLS in front, and set ATTRIGRADE_BEHIND_PROXY=1 and ATTRIGRADE_HOSTS."
    return Finding("site", Health.OFF, f"{names or 'this machine'}, with no proxy for TLS", remedy)


def _pictures() -> Finding:
    try:
        importlib.import_module("pygraphviz")
    except ImportError as problem:
        remedy = "Install the system's libraries that it needs. On Debian: libglib2.0-0 libx11-6 libxext6 libxrender1."
        return Finding("pictures", Health.BROKEN, f"Graphviz does not load: {first_line(problem)}", remedy)
    return Finding("pictures", Health.OK, "Graphviz loads")


def _mail() -> Finding:
    if not settings.EMAIL_HOST:
        remedy = "Set ATTRIGRADE_SMTP_URL, as in smtp+tls://USER:PASSWORD@HOST, or let instructors hand out links."
        return Finding("mail", Health.OFF, "no server, so nobody can reset a password alone", remedy)
    name = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    try:
        with mail.get_connection():
            return Finding("mail", Health.OK, f"{name} answers; mail is from {settings.DEFAULT_FROM_EMAIL}")
    except OSError as problem:  # which SMTP's own errors are too
        remedy = "Check ATTRIGRADE_SMTP_URL: smtp+tls:// is for port 587, and smtps:// for 465."
        return Finding("mail", Health.BROKEN, f"{name}: {first_line(problem)}", remedy)
