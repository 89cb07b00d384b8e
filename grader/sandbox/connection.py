"""The worker's end of the pipe to a runner."""

import marshal
import struct
import time
from abc import ABC, abstractmethod
from functools import cache
from importlib.util import MAGIC_NUMBER
from pathlib import Path

from grader.sandbox.model import MEBIBYTE, SandboxFault
from grader.sandbox.priority import slowdown

RUNNER_MODULES = ("confinement", "scratch", "processes", "streams", "launchers", "watch", "server")  # in import order
BOOTSTRAP = """
import marshal, os, sys
def module(name):
    return sys.modules.setdefault(name, type(sys)(name))
module("runner").__path__ = []
magic, modules = marshal.loads(sys.stdin.buffer.read(int(sys.stdin.buffer.readline())))
same_python = magic == module("_frozen_importlib_external").MAGIC_NUMBER
for name, source, code in modules:
    module("runner." + name).__package__ = "runner"
    exec(marshal.loads(code) if same_python else compile(source, name, "exec"), vars(module("runner." + name)))
module("runner.server").serve()
module("runner.processes").end_all()
os._exit(0)
"""
RUNNER_ARGUMENTS = ("-I", "-S", "-X", "utf8", "-c", BOOTSTRAP)
FAREWELL = bytes(4)  # an empty request; closing the pipe is not enough where a fork of the worker holds it too
MARSHAL_VERSION = 4  # every Python 3 that can run the runner reads it
GRACE_SECONDS = 150.0  # for a busy machine, beyond a request's own limit
LARGEST_REPLY = 512 * MEBIBYTE


class Connection(ABC):
    """A started sandbox. A back end supplies the transport."""

    process_limit: int | None = None  # for the runner to set, where the back end does not count processes

    def __init__(self) -> None:
        self._received = bytearray()
        self.awaits_reply = False

    @abstractmethod
    def send(self, data: bytes) -> None: ...

    @abstractmethod
    def receive(self, seconds: float) -> bytes:
        """Some of the runner's output; none at its end. Raises TimeoutError."""

    @abstractmethod
    def complaint(self) -> str:
        """What came on standard error, once the runner has failed."""

    @abstractmethod
    def limit_memory(self, memory_bytes: int) -> None:
        """Sets the limit of the sandbox's cgroup, if it has one."""

    @abstractmethod
    def close(self) -> None:
        """Ends every process in the sandbox, and removes it."""

    def start_runner(self, file_bytes: int) -> list[bytes]:
        """Returns the path and the version of the sandbox's Python."""
        return self._exchange(_runner() + _request("confine", file_bytes, self.process_limit, slowdown()), 0)

    def ask(self, name: str, *arguments: object, seconds: float = 0) -> list[bytes]:
        """Calls a method of `runner.server.Server`."""
        return self._exchange(_request(name, *arguments), seconds)

    def _exchange(self, request: bytes, seconds: float) -> list[bytes]:
        if self.awaits_reply:
            raise SandboxFault("an earlier request to this sandbox was never answered")
        self.awaits_reply = True
        deadline = time.monotonic() + seconds * slowdown() + GRACE_SECONDS
        try:
            self.send(request)
            (count,) = self._numbers(1, deadline)
            reply = [self._take(length, deadline) for length in self._numbers(count, deadline)]
        except TimeoutError as problem:
            raise SandboxFault("the sandbox's runner did not answer in time") from problem
        except (OSError, EOFError) as problem:
            raise SandboxFault(self.complaint().strip() or "the sandbox's runner ended without a word") from problem
        self.awaits_reply = False
        return reply

    def _numbers(self, count: int, deadline: float) -> tuple[int, ...]:
        numbers = struct.unpack(f">{count}I", self._take(4 * count, deadline))
        if sum(numbers) > LARGEST_REPLY:
            raise SandboxFault("the sandbox's runner sent something that is no reply")
        return numbers

    def _take(self, count: int, deadline: float) -> bytes:
        while len(self._received) < count:
            data = self.receive(max(deadline - time.monotonic(), 0.001))
            if not data:
                raise EOFError
            self._received += data
        taken = bytes(memoryview(self._received)[:count])
        del self._received[:count]
        return taken


def _request(*parts: object) -> bytes:
    data = marshal.dumps(parts, MARSHAL_VERSION)  # type: ignore[arg-type]
    return len(data).to_bytes(4, "big") + data


@cache
def _runner() -> bytes:
    """Its modules as text, and compiled, which saves a third of the start where the sandbox has the same Python."""
    folder = Path(__file__).with_name("runner")
    sources = {name: (folder / f"{name}.py").read_text("utf-8") for name in RUNNER_MODULES}
    modules = [(name, text, marshal.dumps(compile(text, name, "exec"))) for name, text in sources.items()]
    data = marshal.dumps((MAGIC_NUMBER, modules), MARSHAL_VERSION)
    return b"%d\n%b" % (len(data), data)
