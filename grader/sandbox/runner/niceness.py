"""Some Linux systems share the processors out among sessions, and heed a process's niceness only within its own.

See "The autogroup feature" in sched(7).
"""

from __future__ import annotations

import os


def niceness() -> int:
    return os.getpriority(os.PRIO_PROCESS, 0)


class SessionNiceness:
    """Gives this process's niceness to the session that it leads. Any other session may be the user's terminal."""

    def __init__(self) -> None:
        self._file: int | None = None
        if niceness() > 0 and os.getsid(0) == os.getpid():
            try:
                self._file = os.open("/proc/self/autogroup", os.O_WRONLY)
            except OSError:
                return  # there is no such sharing

    def try_to_set(self) -> bool:
        """False where it is worth another try: the kernel takes ten such changes a second from all but root."""
        if self._file is not None:
            try:
                os.write(self._file, b"%d" % niceness())
            except BlockingIOError:
                return False
            except OSError:
                pass  # it is forbidden here
            os.close(self._file)
            self._file = None
        return True
