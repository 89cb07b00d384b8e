"""Every process in the sandbox but the runner: what they use together, and how they are ended.

The runner is the first process of its namespace, so each orphan becomes its child and none can hide from it.
"""

from __future__ import annotations

import os
import resource

SIGKILL = 9
READS_ITS_INPUT = b"0 0x0 " if os.uname().machine == "x86_64" else b"63 0x0 "  # the call `read`, on descriptor 0
WANTS_A_PROCESSOR, WAITS_FOR_A_DISK = b"R", b"D"
TICKS_A_SECOND = os.sysconf("SC_CLK_TCK")
PAGE_BYTES = os.sysconf("SC_PAGE_SIZE")
# Where a back end shows the sandbox's own cgroup: bubblewrap, then Docker on version 2 and on version 1.
MEMORY_EVENTS = ("/run/memory.events", "/sys/fs/cgroup/memory.events", "/sys/fs/cgroup/memory/memory.oom_control")


def living() -> list[int]:
    return [int(name) for name in os.listdir("/proc") if name.isdigit() and name != "1"]


def cpu_seconds(pids: list[int]) -> float:
    """What those processes have used, with all that have ended."""
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    ticks = sum(int(field) for pid in pids for field in _read(f"/proc/{pid}/stat").rpartition(b")")[2].split()[11:15])
    return ended.ru_utime + ended.ru_stime + ticks / TICKS_A_SECOND


def states(pids: list[int]) -> set[bytes]:
    """Of all their threads."""
    stats = (_read(f"{task}/stat") for pid in pids for task in _tasks(pid))
    return {stat.rpartition(b")")[2][1:2] for stat in stats}


def wait_for_input(pids: list[int]) -> bool:
    return any(_read(f"{task}/syscall").startswith(READS_ITS_INPUT) for pid in pids for task in _tasks(pid))


def hold_more_than(pids: list[int], memory_bytes: int) -> bool:
    tasks = [_task_with_memory(pid) for pid in pids]
    if sum(map(_resident_bytes, tasks)) <= memory_bytes:
        return False
    # Forked processes share pages. Each one's share is slow to read, so it is only asked for now; and it grows as
    # the others end, so one reading taken while they do counts the same pages several times.
    return all(sum(map(_share_bytes, tasks)) > memory_bytes for _ in range(3))


def offer_to_kernel(pid: int) -> None:
    """Where memory runs out, the kernel is to kill this process and not the runner."""
    try:
        with open(f"/proc/{pid}/oom_score_adj", "wb", buffering=0) as score:
            score.write(b"1000")
    except OSError:
        return  # it has ended


def end(pids: list[int]) -> None:
    for pid in pids:
        try:
            os.kill(pid, SIGKILL)
        except ProcessLookupError:
            continue


def end_all() -> None:
    try:
        os.kill(-1, SIGKILL)
        while True:
            os.waitpid(-1, 0x40000000)  # __WALL: also children that tell no one of their end
    except (ProcessLookupError, ChildProcessError):
        return


class MemoryKills:
    """Counts the processes that the kernel has killed for passing the cgroup's limit."""

    def __init__(self) -> None:
        self._seen = 0
        try:
            self._files = [os.open(path, os.O_RDONLY) for path in MEMORY_EVENTS if os.access(path, os.R_OK)]
        except OSError:
            self._files = []

    def any_new(self) -> bool:
        before = self._seen
        try:
            self._seen = sum(_number_after(b"oom_kill ", os.pread(file, 4096, 0)) for file in self._files)
        except OSError:
            self._files = []  # the sandbox could not be moved into its cgroup, which was then removed
        return self._seen > before


def _tasks(pid: int) -> list[str]:
    try:
        return [f"/proc/{pid}/task/{thread}" for thread in os.listdir(f"/proc/{pid}/task")]
    except OSError:
        return []  # it has ended


def _task_with_memory(pid: int) -> str:
    """A process whose first thread has ended shows its memory only under the others."""
    return (_tasks(pid) or [f"/proc/{pid}"])[-1]


def _resident_bytes(task: str) -> int:
    pages = _read(f"{task}/statm").split()
    return int(pages[1]) * PAGE_BYTES if pages else 0


def _share_bytes(task: str) -> int:
    """All that it holds, where a process hides its share."""
    return _number_after(b"Pss:", _read(f"{task}/smaps_rollup")) * 1024 or _resident_bytes(task)


def _number_after(label: bytes, text: bytes) -> int:
    words = text.partition(label)[2].split(None, 1)
    return int(words[0]) if words else 0


def _read(path: str) -> bytes:
    try:
        file = os.open(path, os.O_RDONLY)
        try:
            return os.read(file, 4096)
        finally:
            os.close(file)
    except OSError:
        return b""  # the process has ended, or hides the file
