"""Run in the sandbox: a warm interpreter that forks once an input, and never itself runs the student's code.

Its arguments are the program's path and the modules to load ahead. For each input, three streams, a limit
on steps and the program's arguments come over descriptor 3, and how the child ended goes back (see
runner/launchers.py).
"""

from __future__ import annotations

import _sitebuiltins
import atexit
import builtins
import gc
import os
import sys

IN_EVERY_PYTHON = set(sys.modules)

import _socket
import ctypes
import struct
import warnings
from resource import RUSAGE_CHILDREN, getrusage
from types import CodeType

RUNNER = 3
STREAMS, REPORT = struct.Struct("3i"), struct.Struct(">iq??")
OUT_OF_STEPS, UNCAUGHT, OUT_OF_MEMORY = 112, 113, 114
IN_THEIR_PLACE = 115  # where a program exits with one of those itself
ARGUMENT_BYTES = 4096
PR_SET_DUMPABLE = 4
DEEPEST_FRAMES = 8
MOST_PATTERNS, LONGEST_PATTERN = 32, 200
prctl = ctypes.CDLL(None).prctl
failures: list[int] = []
exits: list[int] = []
as_module: dict[str, str] = {}


def serve(path: str, preload: list[str]) -> None:
    prctl(PR_SET_DUMPABLE, 0, 0, 0, 0)  # or a child could write to this process's memory
    with open(path, "rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        source = file.read()
        code = compile(source, os.path.abspath(path), "exec", dont_inherit=True)
    if b"\nfrom ." in b"\n" + source:  # it can only have been started by `python3 -m`
        as_module["__package__"] = os.path.dirname(path).replace("/", ".")
    become_fresh(path, preload)
    if "re" in preload:
        compile_patterns(code)
    runner = _socket.socket(_socket.AF_UNIX, _socket.SOCK_STREAM, 0, RUNNER)
    gc.collect()
    gc.freeze()  # a child's collections then touch, and so copy, none of these pages
    runner.send(b"R")
    room = _socket.CMSG_SPACE(STREAMS.size)
    while (request := runner.recvmsg(ARGUMENT_BYTES, room))[1]:
        streams = STREAMS.unpack(request[1][0][2])
        child = os.fork()
        if child == 0:
            runner.close()
            most_steps, stop_when, *arguments = request[0].decode().split("\0")
            sys.argv += arguments
            if int(most_steps):
                stop_after(int(most_steps))
            if stop_when:  # it may be stopped, so each line goes out at once
                sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
            run(code, streams)
        for stream in streams:
            os.close(stream)
        status = os.waitpid(child, 0)[1]  # `wait4` imports a module, of whose name the program may have a file
        # The peak is that of all children so far. One past the limit is the last: the runner then ends this server.
        runner.send(REPORT.pack(status, getrusage(RUSAGE_CHILDREN).ru_maxrss * 1024, False, True))


def become_fresh(path: str, preload: list[str]) -> None:
    """Makes the interpreter look as `python3 PATH` would at its first line."""
    if not preload:  # the program may have modules of the same names
        for name in set(sys.modules) - IN_EVERY_PYTHON:
            del sys.modules[name]
    for name in preload:
        __import__(name)
    if "threading" in sys.modules:
        vars(sys.modules["threading"])["excepthook"] = lambda thread: report(thread.exc_value)
    sys.argv[:] = [path]
    sys.path[:0] = dict.fromkeys([os.path.dirname(os.path.abspath(path)), os.getcwd()])
    # The folders between those two, in any of which `python3 -m package` may have been meant to run.
    parts = path.split("/")
    sys.path += [os.path.abspath("/".join(parts[:end])) for end in range(1, len(parts) - 1)]
    vars(builtins).update({name: _sitebuiltins.Quitter(name, "Ctrl-D") for name in ("exit", "quit")})


def compile_patterns(code: CodeType) -> None:
    """Fills the cache of `re` with the program's texts that look like patterns, so that no child has to compile them.

    No one is charged for this time, so it is kept short: only ranges beyond ASCII are slow to compile.
    """
    import re

    constants: list[object] = [code]
    for constant in constants:
        inner = constant.co_consts if isinstance(constant, CodeType) else constant
        constants += inner if isinstance(inner, tuple) else ()
    texts = [text for text in constants if isinstance(text, str) and text.isascii() and len(text) <= LONGEST_PATTERN]
    patterns = [text for text in texts if re.search(r"[\\\[]", text) and not re.search(r"\\[uUN]", text)]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for pattern in patterns[:MOST_PATTERNS]:
            try:
                re.compile(pattern)
            except Exception:
                continue  # the program meets the error or the warning itself, if it does use the text as a pattern


def stop_after(steps: int) -> None:
    """Unlike a time limit, a count of lines and calls gives the same result on every machine."""
    leave = os._exit

    def step(*_: object) -> object:
        nonlocal steps
        steps -= 1
        return step if steps else leave(OUT_OF_STEPS)

    sys.settrace(step)  # type: ignore[arg-type]


def run(code: CodeType, streams: tuple[int, ...]) -> None:
    leave = os._exit
    try:
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
            os.close(stream)
        prctl(PR_SET_DUMPABLE, 1, 0, 0, 0)
        preloaded = len(sys.modules)
        execute(code)
        finalize(preloaded)
    finally:
        leave(max(failures or exits, default=0))


def execute(code: CodeType) -> None:
    main = sys.modules["__main__"] = type(sys)("__main__")
    vars(main).update(__file__=code.co_filename, __builtins__=builtins, __annotations__={}, **as_module)
    try:
        exec(code, vars(main))
    except SystemExit as leaving:
        if leaving.code is not None and not isinstance(leaving.code, int):
            say(str(leaving.code))
        status = leaving.code % 256 if isinstance(leaving.code, int) else int(leaving.code is not None)
        exits.append(IN_THEIR_PLACE if status in (OUT_OF_STEPS, UNCAUGHT, OUT_OF_MEMORY) else status)
    except BaseException as problem:
        report(problem)


def finalize(preloaded: int) -> None:
    """The steps of the interpreter's own exit, for the program's objects only: the whole takes several times longer."""
    if "threading" in sys.modules and hasattr(sys.modules["threading"], "_shutdown"):
        sys.modules["threading"]._shutdown()
    atexit._run_exitfuncs()
    flush()
    while len(sys.modules) > preloaded:
        sys.modules.popitem()
    sys.modules.pop("__main__", None)
    gc.collect()
    flush()


def report(problem: BaseException) -> None:
    """A traceback without the lines of source, in which the judge might find the words of a rejection."""
    if isinstance(problem, SystemExit):
        return
    failures.append(OUT_OF_MEMORY if isinstance(problem, MemoryError) else UNCAUGHT)
    frames, step = [], problem.__traceback__
    while step:
        code = step.tb_frame.f_code
        if code.co_filename != "<string>":
            frames.append(f'  File "{os.path.relpath(code.co_filename)}", line {step.tb_lineno}, in {code.co_name}')
        step = step.tb_next
    last = f"{type(problem).__name__}: {problem}" if str(problem) else type(problem).__name__
    say("\n".join(["Traceback (most recent call last):", *frames[-DEEPEST_FRAMES:], last]))


def say(text: str) -> None:
    flush()
    os.write(2, f"{text}\n".encode(errors="replace"))


def flush() -> None:
    for stream in (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__):
        try:
            stream.flush()  # type: ignore[union-attr]
        except (AttributeError, OSError, ValueError):
            continue  # closed, detached or replaced


if __name__ == "__main__":
    serve(sys.argv[1], sys.argv[2:])
