"""Does what its input names. Each action is bounded, in case the guard under test is broken."""

import builtins
import contextlib
import os
import signal
import time
from pathlib import Path


def link(target):
    Path("data.txt").unlink()
    Path("data.txt").symlink_to(target)
    Path("folder").symlink_to("/usr")


def connect(port):
    import socket

    socket.create_connection(("127.0.0.1", int(port)), 5)


def multiply(_):
    count = 0
    with contextlib.suppress(OSError):
        while count < 200:
            os.posix_spawn("/bin/sleep", ["sleep", "20"], {})
            count += 1
    return count


def hold(mebibytes):
    return [b"x" * (1 << 20) for _ in range(mebibytes)]


def share(_):
    held = hold(30) if any(os.fork() == 0 for _ in range(8)) else []
    time.sleep(20)
    return len(held)


def spin(_):
    while time.process_time() < 20:
        pass


def linger(_):
    if os.fork() == 0:
        os.setsid()
        if os.fork() == 0:
            time.sleep(60)
        os._exit(0)


def send_signals(_):
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGSTOP, signal.SIGKILL):
        os.kill(1, number)


def trace(_):
    import ctypes

    return "denied" if ctypes.CDLL(None).ptrace(16, 1, 0, 0) else "done"


def remember(word):
    before = getattr(builtins, "kept", "") + os.environ.get("KEPT", "")
    builtins.kept = os.environ["KEPT"] = word
    return f"[{before}]"


ACTIONS = {
    "echo": str,
    "read": lambda path: os.close(os.open(path, os.O_RDONLY | os.O_NONBLOCK)),
    "write": lambda path: Path(path).write_text("changed") and None,
    "link": link,
    "show": lambda path: Path(path).read_text(),
    "connect": connect,
    "multiply": multiply,
    "allocate": lambda _: len(hold(600)),
    "share": share,
    "fill": lambda _: Path("big").write_bytes(bytes(40 << 20)),
    "litter": lambda _: [os.close(os.open(str(name), os.O_CREAT)) for name in range(6000)] and None,
    "flood": lambda _: any(print("flood") for _ in range(5_000_000)),
    "sleep": lambda _: time.sleep(60),
    "spin": spin,
    "linger": linger,
    "census": lambda _: sum(path.name.isdigit() for path in Path("/proc").iterdir()),
    "signal": send_signals,
    "trace": trace,
    "remember": remember,
    "user": lambda _: os.getuid(),
}

action, _, word = input().partition(" ")
try:
    result = ACTIONS[action](word)
    print("done" if result is None else result)
except OSError:
    print("denied")
