"""Keeps a function's calls from tying up a web server's process.

They run in turn in one child, which is killed when one takes too long. At most `places` of the server's threads are
ever in here: one whose call is running, and those that are next.
"""

import logging
import subprocess
import sys
import threading
from collections.abc import Callable
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Generic, TypeVar

from submissions.config.data_folder import CHECKOUT

SECONDS_TO_START = 30

Argument = TypeVar("Argument")
Result = TypeVar("Result")

logger = logging.getLogger(__name__)


class Busy(Exception):
    """Every place is taken."""


class TooSlow(Exception):
    """The call was ended."""


class Failed(Exception):
    """The child died, or did not start."""


class ChildProcess(Generic[Argument, Result]):
    """The function's module must load without Django."""

    def __init__(self, function: Callable[[Argument], Result], seconds: float, places: int) -> None:
        self.seconds = seconds
        self._function = function
        self._places = threading.BoundedSemaphore(places)
        self._turn = threading.Lock()
        self._child: tuple[subprocess.Popen[bytes], Connection] | None = None

    def call(self, argument: Argument) -> Result:
        if not self._places.acquire(blocking=False):
            raise Busy
        try:
            with self._turn:
                return self._in_the_child(argument)
        finally:
            self._places.release()

    def close(self) -> None:
        if self._child:
            process, connection = self._child
            self._child = None
            process.kill()
            process.wait()
            connection.close()

    def _in_the_child(self, argument: Argument) -> Result:
        try:
            connection = self._connection()
            connection.send(argument)
            if connection.poll(self.seconds):
                result: Result = connection.recv()
                return result
        except (EOFError, OSError) as problem:
            logger.exception("The process for %s failed", self._function.__name__)
            self.close()
            raise Failed from problem
        self.close()
        raise TooSlow

    def _connection(self) -> Connection:
        if self._child and self._child[0].poll() is None:
            return self._child[1]
        self.close()
        ours, theirs = Pipe()
        with theirs:
            command = [sys.executable, "-m", "submissions.child_processes.child", str(theirs.fileno())]
            process = subprocess.Popen(command, cwd=CHECKOUT, pass_fds=[theirs.fileno()])
        self._child = process, ours
        ours.send(self._function)
        if not ours.poll(SECONDS_TO_START):
            raise TimeoutError
        ours.recv()
        return ours
