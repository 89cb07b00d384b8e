"""A process that gives way to others, as do those that it starts."""

import os
import time
from contextlib import suppress
from pathlib import Path

LOWEST = 19
WEIGHT_A_STEP = 1.25  # by which Linux lowers a process's share for each step of niceness
TRIES = 10


def give_way(steps: int) -> None:
    """Call it before there are threads, since on Linux each has a niceness of its own."""
    niceness = os.nice(min(steps, LOWEST))
    if niceness > 0 and os.getsid(0) == os.getpid():  # a session that another leads may be the user's terminal
        with suppress(OSError):
            _lower_session(niceness)


def slowdown() -> float:
    """At most how many times longer this process waits on a busy machine than an ordinary one."""
    return WEIGHT_A_STEP ** max(0, os.getpriority(os.PRIO_PROCESS, 0))


def _lower_session(niceness: int) -> None:
    """Some systems share the cores out by session, and heed niceness only within one: "autogroup" in sched(7)."""
    for _ in range(TRIES):
        try:
            Path("/proc/self/autogroup").write_text(str(niceness))
            return
        except BlockingIOError:  # the kernel takes ten such changes a second from all but root
            time.sleep(0.1)
