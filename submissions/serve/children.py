"""Child processes that are restarted when they die, and that never outlive their parent."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

PR_SET_PDEATHSIG = 1
SECONDS_TO_STOP = 8
SECONDS_BETWEEN_STARTS = 2

logger = logging.getLogger(__name__)


@dataclass
class Child:
    name: str
    command: Sequence[str]
    keep_descriptors: tuple[int, ...] = ()
    before_start: Callable[[], None] = lambda: None
    process: subprocess.Popen[bytes] | None = field(default=None, init=False)
    started: float = field(default=0, init=False)

    def start(self) -> None:
        self.before_start()
        # A session of its own keeps Ctrl-C from it, so that the children stop in order.
        self.process = subprocess.Popen(
            self.command,
            stdin=subprocess.DEVNULL,
            pass_fds=self.keep_descriptors,
            start_new_session=True,
            preexec_fn=_stop_with_the_parent if sys.platform == "linux" else None,
        )
        self.started = time.monotonic()

    def restart_if_dead(self) -> None:
        if (
            self.process
            and self.process.poll() is not None
            and time.monotonic() > self.started + SECONDS_BETWEEN_STARTS
        ):
            logger.warning("The %s stopped with status %s; starting it again", self.name, self.process.returncode)
            self._kill_its_group()
            self.start()

    def _kill_its_group(self) -> None:
        if self.process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def ask_to_stop(self) -> None:
        if self.process:
            self.process.terminate()

    def wait_or_kill(self, deadline: float) -> None:
        if self.process:
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(max(0, deadline - time.monotonic()))
        self._kill_its_group()


def stop(children: Sequence[Child]) -> None:
    """Work that does not end in time is killed; its job is tried again at the next start."""
    for child in children:
        child.ask_to_stop()
    deadline = time.monotonic() + SECONDS_TO_STOP
    for child in children:
        child.wait_or_kill(deadline)


def _stop_with_the_parent() -> None:
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
