"""A process that gives way to others, and whose sandboxes do too."""

import os
import time

from grader.sandbox.runner.niceness import SessionNiceness, niceness

LOWEST = 19
TRIES = 10
WEIGHT_A_STEP = 1.25  # by which Linux lowers a process's share for each step of niceness


def give_way(steps: int) -> None:
    """Call it before there are threads, since on Linux each has a niceness of its own."""
    os.nice(min(steps, LOWEST))
    session = SessionNiceness()
    for _ in range(TRIES):
        if session.try_to_set():
            break
        time.sleep(0.1)


def slowdown() -> float:
    """At most how many times longer this process waits on a busy machine than an ordinary one."""
    return WEIGHT_A_STEP ** max(0, niceness())
