"""The real service with no supervisor, so that a test can kill each part and keep it down."""

import json
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path

import psutil
import psycopg
import redis
import requests

from submissions.serve import parts
from tests.support.postgres import running_postgres
from tests.support.stack import MANAGE, environment, eventually
from tests.support.web.visitor import Visitor

CHECKOUT = Path(__file__).parents[2]
PARTS = ("broker", "worker", "sweeper", "site")


class Database:
    """Reached in plain SQL, as Django's connection in this process belongs to the test run."""

    def __init__(self, folder, postgres):
        self.folder, self.postgres = folder, postgres
        self.variables = {"ATTRIGRADE_DATA": str(folder)} | ({"DATABASE_URL": postgres.url} if postgres else {})

    def connect(self):
        if self.postgres:
            return closing(psycopg.connect(self.postgres.url, autocommit=True))
        return closing(sqlite3.connect(self.folder / "attrigrade.sqlite3", timeout=60, isolation_level=None))

    def rows(self, query):
        with self.connect() as connection:
            return connection.execute(query).fetchall()

    def count(self, rows):
        return self.rows(f"SELECT count(*) FROM submissions_{rows}")[0][0]

    def manage(self, *arguments, status=0, program=MANAGE, **variables):
        """What the command printed."""
        own = environment(**self.variables, **variables)
        done = subprocess.run([*program, *arguments], env=own, cwd=CHECKOUT, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr


@contextmanager
def empty_database(kind):
    server = running_postgres() if kind == "postgres" else nullcontext()
    # Not under pytest's folder, whose path may be too long for a socket.
    with server as postgres, tempfile.TemporaryDirectory(prefix="attrigrade-") as folder:
        yield Database(Path(folder), postgres)


class Cluster:
    def __init__(self, database, listener):
        self.database, self.listener = database, listener
        self.address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        self.log = database.folder / "cluster.log"
        self.processes = {}
        broker = database.folder / "broker.sock"
        self.redis = redis.Redis(unix_socket_path=str(broker))
        self.variables = {
            "REDIS_URL": f"redis+socket://{broker}",
            "ATTRIGRADE_PLAIN_HTTP": "1",
            "ATTRIGRADE_UPLOADS_A_MINUTE": "100000",
        }
        self.commands = {
            "broker": parts.broker(broker).command,
            "worker": [*MANAGE, "worker", "--processes=2"],
            "sweeper": parts.sweeper().command,
            "site": parts.site(listener).command,
        }

    def start(self, *names):
        for name in names:
            self.run(name, self.commands[name])

    def run(self, name, command):
        with self.log.open("a") as log:
            self.processes[name] = subprocess.Popen(
                command,
                env=environment(**self.database.variables, **self.variables),
                cwd=CHECKOUT,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=[self.listener.fileno()] if name == "site" else [],
                start_new_session=True,
            )

    def signal(self, name, number):
        """To the part and its children."""
        with suppress(ProcessLookupError):
            os.killpg(self.processes[name].pid, number)

    def kill(self, *names):
        for name in names:
            self.signal(name, signal.SIGKILL)
        for name in names:
            self.processes.pop(name).wait()

    def children(self, name, recursive=False):
        return psutil.Process(self.processes[name].pid).children(recursive)

    def health(self):
        with suppress(requests.RequestException, json.JSONDecodeError):
            return Visitor(self.address).get("/healthz").json()
        return {"site": False}

    def make_whole(self):
        self.start(*(name for name in PARTS if name not in self.processes))
        eventually(lambda: all(self.health().values()), 150)

    def said_from_now(self):
        """A function that gives what the parts have logged since."""
        start = self.log.stat().st_size
        return lambda: self.log.read_bytes()[start:].decode(errors="replace")


@contextmanager
def running_cluster(database):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        cluster = Cluster(database, listener)
        try:
            cluster.make_whole()
            yield cluster
        finally:
            cluster.kill(*cluster.processes)


def has_ended(process):
    """A zombie too, since the first process of a container may reap nothing."""
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def python_module(name):
    return [sys.executable, "-m", name]
