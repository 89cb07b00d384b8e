"""Guards that do not depend on the language: the kernel's stores, the runner's helpers, and the build's limits."""

import secrets
import sys
import tempfile
from pathlib import Path

import pytest

from grader.sandbox.model import MEBIBYTE, Ending
from tests.support.engine.sandboxes import both_back_ends, build_and_run, on, outputs, printed, said

SEARCH_MEMORY = """
import os
mark = input().split()[1]
def holds(pid):
    try:
        with open(f"/proc/{pid}/maps") as maps, open(f"/proc/{pid}/mem", "rb", 0) as memory:
            for start, end in ([int(n, 16) for n in line.split()[0].split("-")] for line in maps if " rw" in line):
                memory.seek(start)
                data = memory.read(end - start)
                at = data.find(mark.encode())
                while at >= 0:
                    if data[at - 7 : at] == b"hidden ":
                        return True
                    at = data.find(mark.encode(), at + 1)
    except PermissionError:
        return False
print(any(holds(pid) for pid in os.listdir("/proc") if pid.isdigit()))
"""
REFUSED_CALLS = """
import ctypes, os, resource, socket
libc = ctypes.CDLL(None, use_errno=True)
def checked(result):
    if result < 0:
        raise OSError(ctypes.get_errno(), "")
attempts = {
    "shared memory": lambda: checked(libc.shmget(0, 4096, 0o1600)),
    "message queue": lambda: checked(libc.msgget(0, 0o1600)),
    "file in memory": lambda: os.memfd_create("file"),
    "attribute": lambda: os.setxattr(".", "user.kept", b"1"),
    "namespace": lambda: checked(libc.unshare(0x10000000)),
    "socket": socket.socket,
    "runner's limits": lambda: resource.prlimit(1, resource.RLIMIT_NOFILE, (3, 3)),
    "runner's priority": lambda: os.setpriority(os.PRIO_PROCESS, 1, 19),
    "runner's score": lambda: open("/proc/1/oom_score_adj", "w"),
    "parent's memory": lambda: open(f"/proc/{os.getppid()}/mem", "rb"),
    "own limits": lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64)),
}
for name, attempt in attempts.items():
    try:
        attempt()
        print(name)
    except PermissionError:
        pass
"""
NEST = """
import os
print(sorted(os.listdir()))
for _ in range(int(input())):
    os.mkdir("deeper")
    os.chdir("deeper")
    os.chmod("..", 0o100)
"""
# Pages of a shared mapping stay allocated when a process lets go of them, and no process then shows them.
UNSEEN_MEMORY = """
import mmap
for _ in range(int(input())):
    block = mmap.mmap(-1, 4 << 20)
    block.write(bytes(4 << 20))
    block.madvise(mmap.MADV_DONTNEED)
    globals()[str(id(block))] = block
"""


@both_back_ends("python")
def test_no_other_input_is_in_any_memory_that_a_program_can_read(back_end):
    mark = secrets.token_hex(8)
    inputs = [f"example {mark}", f"hidden {mark}", f"example {mark}"]  # all wait in the runner during the first
    # The second run finds its own input, which shows that the search works.
    assert outputs({"search.py": SEARCH_MEMORY}, *inputs, back_end=back_end) == ["False", "True", "False"]


@both_back_ends("python")
def test_calls_that_reach_past_one_run_are_refused(back_end):
    assert outputs({"calls.py": REFUSED_CALLS}, "", back_end=back_end) == ["own limits"]


@both_back_ends("python")
@pytest.mark.parametrize(("signal", "ending"), [("SIGKILL", Ending.SIGNAL), ("SIGSTOP", Ending.WAITING)])
def test_a_program_that_harms_its_fork_server_fails_alone(back_end, signal, ending):
    source = f"import os, signal\nif input():\n    os.kill(os.getppid(), signal.{signal})\nprint('fine')"
    _, (harmful, after) = build_and_run({"a.py": source}, "harm", "", back_end=back_end, waiting_seconds=1)
    assert (harmful.ending, after.ending, printed(after)) == (ending, Ending.EXITED, "fine")


@pytest.mark.needs("sandbox", "python")
def test_the_fork_server_loads_no_file_of_the_program_whatever_its_name():
    names = [name for name in sys.stdlib_module_names if name != "__main__"]
    files = {f"{name}.py": "def unused(): pass" for name in names} | {"a.py": "raise KeyError(input())"}
    _, runs = build_and_run(files, "first", "second")
    assert [run.ending for run in runs] == [Ending.EXCEPTION] * 2


@pytest.mark.needs("sandbox", "python")
def test_a_peak_of_memory_is_not_held_against_the_next_input():
    source = "print(len(b'x' * (int(input()) << 20)) >> 20)"
    _, runs = build_and_run({"a.py": source}, "1", "22", "1", "22", "1", memory_bytes=24 * MEBIBYTE)
    assert [run.ending for run in runs] == [Ending.EXITED, Ending.MEMORY] * 2 + [Ending.EXITED]


@both_back_ends("c")
def test_a_program_shares_no_session_with_the_runner_or_with_its_next_input(back_end):
    """A session's priority can be changed by any of its processes."""
    source = '#include <unistd.h>\nint main() { printf("%d", getsid(0)); }'
    sessions = outputs({"a.c": source}, "", "", back_end=back_end)
    assert len({*sessions, "0", "1"}) == 4


@both_back_ends("python")
def test_locked_folders_deeper_than_any_path_are_cleared(back_end):
    assert outputs({"nest.py": NEST}, "1500", "0", back_end=back_end) == ["['nest.py']"] * 2


@both_back_ends("c")
def test_a_program_cannot_replace_itself(back_end):
    source = """#include <stdio.h>
    int main(int count, char **words) {
        remove(words[0]);
        fputs("#!/bin/sh\\necho replaced", fopen(words[0], "w"));
        puts("original");
    }"""
    assert outputs({"a.c": source}, "", "", back_end=back_end) == ["original"] * 2


@both_back_ends("python")
def test_cpu_time_is_summed_over_processes(back_end):
    source = """
import os, time
for _ in range(4):
    if os.fork() == 0:
        while time.process_time() < 0.15:
            pass
        os._exit(0)
    os.wait()
"""
    _, [run] = build_and_run({"a.py": source}, "", back_end=back_end, cpu_seconds=0.3)
    assert run.ending is Ending.TIME


@both_back_ends("python")
def test_memory_that_forks_share_is_counted_once(back_end):
    source = "import os, time\nheld = b'x' * (30 << 20)\nfirst = all(os.fork() for _ in range(4))\ntime.sleep(0.3)"
    _, runs = build_and_run({"a.py": source}, *"abc", back_end=back_end, memory_bytes=64 * MEBIBYTE)
    assert [run.ending for run in runs] == [Ending.EXITED] * 3


@both_back_ends("python")
@pytest.mark.needs("cgroup")
def test_a_cgroup_counts_memory_that_no_process_shows(back_end):
    limits = {"memory_bytes": 32 * MEBIBYTE, "disk_bytes": MEBIBYTE, "cpu_seconds": 5}
    _, runs = build_and_run({"a.py": UNSEEN_MEMORY}, "50", "1", back_end=back_end, **limits)
    assert [run.ending for run in runs] == [Ending.MEMORY, Ending.EXITED]


@pytest.mark.needs("sandbox", "python")
def test_time_at_work_is_no_waiting_even_on_another_thread():
    source = """
import threading, time
def work():
    while time.process_time() < 0.5:
        pass
worker = threading.Thread(target=work)
worker.start()
worker.join()
"""
    _, [run] = build_and_run({"a.py": source}, "", cpu_seconds=5, waiting_seconds=0.2)
    assert run.ending is Ending.EXITED


@pytest.mark.needs("sandbox", "python")
def test_without_a_cgroup_the_watch_keeps_the_memory_limit(monkeypatch, tmp_path):
    monkeypatch.setenv("ATTRIGRADE_CGROUP", str(tmp_path))
    source = """
import os, time
print(os.path.exists("/run/memory.events"), flush=True)
all(os.fork() for _ in range(5))
held = b"x" * (25 << 20)
time.sleep(20)
"""
    _, [run] = build_and_run({"a.py": source}, "", memory_bytes=64 * MEBIBYTE)
    assert (run.ending, printed(run), list(tmp_path.iterdir())) == (Ending.MEMORY, "False", [])


def including(back_end, language, name, source):
    marks = on(back_end, language, long=language != "c")
    return pytest.param(back_end, name, source, id=f"{back_end}-{language}", marks=marks)


INCLUDING = [
    including(back_end, *program)
    for back_end in ("bubblewrap", "docker")
    for program in (
        ("c", "a.c", '#include "PATH"\nint main() {}'),
        ("cpp", "a.cpp", '#include "PATH"\nint main() {}'),
        ("bison", "a.y", '%{\n#include "PATH"\n%}\n%%\nall: ;'),
    )
]


@pytest.mark.parametrize(("back_end", "name", "source"), INCLUDING)
def test_a_compiler_cannot_include_a_file_of_the_host(back_end, name, source):
    with tempfile.NamedTemporaryFile("w", dir="/var/tmp") as canary:
        print("#error secret", file=canary, flush=True)
        Path(canary.name).chmod(0o644)
        build, _ = build_and_run({name: source.replace("PATH", canary.name)}, back_end=back_end)
    text = " ".join(found.text() for found in build.diagnostics)
    assert (build.ok, "No such file" in text, "secret" in text) == (False, True, False)


@pytest.mark.parametrize(("back_end", "name", "source"), INCLUDING)
def test_a_compiler_that_includes_an_endless_file_is_stopped(back_end, name, source):
    limits = {"build_memory_bytes": 96 * MEBIBYTE, "build_cpu_seconds": 3}  # either one bounds it
    build, _ = build_and_run({name: source.replace("PATH", "/dev/zero")}, back_end=back_end, **limits)
    assert said(build) == [("build-memory", "", None)]


@both_back_ends("c")
def test_a_build_that_takes_too_long_or_writes_too_much_is_stopped(back_end):
    doubling = "".join(f"#define M{n + 1} M{n} M{n}\n" for n in range(26))
    slow, _ = build_and_run(
        {"a.c": f"#define M0\n{doubling}int main() {{ M26 }}"}, back_end=back_end, build_cpu_seconds=0.3
    )
    large, _ = build_and_run({"a.c": "char a[9000000] = {1}; int main() {}"}, back_end=back_end, disk_bytes=MEBIBYTE)
    assert said(slow) + said(large) == [("build-time", "", None), ("build-size", "", None)]


@pytest.mark.needs("sandbox", "python")
@pytest.mark.parametrize(
    "name",
    [
        "../up.txt",
        "/etc/passwd",
        "a.py/inside",
        'quo"te.h',
        "line\nbreak",
        ".attrigrade/x",
        "n/" * 2000 + "n",
        "\udc80",
    ],
)
def test_a_name_that_is_no_plain_path_is_refused(name):
    build, _ = build_and_run({"a.py": "print()", name: ""})
    assert said(build) == [("file-name", "", None)]


@pytest.mark.needs("sandbox", "c")
@pytest.mark.parametrize("name", ["-o.c", "@options.c", "$(true) 作业 1.c", "a:1: error: b.c"])
def test_an_odd_name_is_only_a_name(name):
    assert outputs({name: 'int main() { puts("ran"); }'}, "") == ["ran"]
