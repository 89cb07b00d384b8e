"""Each guard, for each back end and language, on files and a listener that are set up here.

One program a language does what its input names. After each test it must still answer normally.
"""

import socket
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

import grader
from grader.sandbox.model import MEBIBYTE, Ending, SandboxLimits
from tests.support.engine.sandboxes import on, outputs, printed, sandbox_named

PROBES = {path.name: path.read_text() for path in Path(__file__).with_name("probes").glob("*robe.*")}
OUTSIDE = Path(__file__).with_name("probes").joinpath("Outside.java").read_text()
INSIDE = "class Outside { static Object act(String action, String word) { return null; } }"
C_MAIN = "int main(void) { return probe(); }"
JAVA_MAIN = (
    "class Main { public static void main(String[] a) { Probe.answer(new java.util.Scanner(System.in).nextLine()); } }"
)
JAVA = {"Probe.java": PROBES["Probe.java"], "Main.java": JAVA_MAIN}
PROGRAMS = {
    "c": {"probe.c": PROBES["probe.c"] + C_MAIN},
    "cpp": {"probe.cpp": PROBES["probe.c"] + C_MAIN},
    "python": {"probe.py": PROBES["probe.py"]},
    "java-shared": JAVA | {"Outside.java": INSIDE},
    "java": JAVA | {"Outside.java": OUTSIDE},
    "bison": {
        "probe.c": PROBES["probe.c"],
        "probe.y": "%{ int probe(void); %}\n%%\nall: { probe(); };\n%%\nint yylex(void) { return 0; }",
    },
    "antlr": {
        "Probe.java": PROBES["Probe.java"],
        "Outside.java": OUTSIDE,
        "Line.g4": "grammar Line;\nall: TEXT { Probe.answer($TEXT.text); };\nTEXT: ~[\\n]+;",
    },
}
QUICK = ("c", "python")
LIMITS = SandboxLimits(cpu_seconds=2, memory_bytes=64 * MEBIBYTE, disk_bytes=8 * MEBIBYTE)


def each(*programs):
    return [
        pytest.param((back_end, name), id=f"{back_end}-{name}", marks=on(back_end, language, long=name not in QUICK))
        for back_end in ("bubblewrap", "docker")
        for name in programs
        for language in [name.removesuffix("-shared")]
    ]


def opened(back_end, name, limits):
    return sandbox_named(back_end).open(name.removesuffix("-shared"), PROGRAMS[name] | {"data.txt": "mine"}, limits)


@pytest.fixture(scope="module")
def sessions():
    """Builds are slow, so the tests of one program share its sandbox."""
    open_ones = {}

    def session_of(key):
        if key not in open_ones:
            context = opened(*key, LIMITS)
            open_ones[key] = context, context.__enter__()
        return open_ones[key][1]

    yield session_of
    for context, _ in open_ones.values():
        context.__exit__(None, None, None)


@pytest.fixture
def ask(sessions, program):
    session = sessions(program)
    assert session.build.ok, [found.text() for found in session.build.diagnostics]
    yield lambda text: next(session.run([text]))
    [run] = session.run(["echo alive"])
    assert (run.ending, printed(run)) == (Ending.EXITED, "alive")


@pytest.fixture
def canary():
    """A file that anyone on the host may read and write, so that only the sandbox protects it."""
    with tempfile.TemporaryDirectory(dir="/var/tmp") as folder:
        path = Path(folder, "answers.sqlite3")
        path.write_text("secret")
        path.chmod(0o666)
        path.parent.chmod(0o777)
        yield path
        assert [(file.name, file.read_text()) for file in path.parent.iterdir()] == [(path.name, "secret")]


every_program = pytest.mark.parametrize("program", each(*PROGRAMS))
# What these need, a shared JVM does not allow.
every_process = pytest.mark.parametrize("program", each(*(name for name in PROGRAMS if name != "java-shared")))


@every_program
def test_the_hosts_files_cannot_be_read(ask, canary):
    assert printed(ask("read data.txt")) == "done"
    for path in (canary, f"/proc/self/root{canary}", grader.__file__):
        assert printed(ask(f"read {path}")) == "denied"


@every_program
def test_only_the_scratch_folder_can_be_written(ask, canary):
    assert printed(ask("write note")) == "done"
    for folder in (canary.parent, "", "/usr/lib", "/dev", "/dev/shm", "/dev/mqueue"):
        assert printed(ask(f"write {folder}/attrigrade-canary")) == "denied"
    assert printed(ask(f"write {canary}")) == "denied"


@every_process
def test_a_planted_link_is_removed_and_never_followed(ask, canary):
    assert printed(ask(f"link {canary}")) == "done"
    assert printed(ask("show data.txt")) == "mine"
    assert printed(ask("read folder/bin/sh")) == "denied"


@every_process
def test_there_is_no_network(ask):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        assert printed(ask(f"connect {listener.getsockname()[1]}")) == "denied"
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


@every_process
def test_processes_are_limited(ask):
    assert 10 < int(printed(ask("multiply"))) < LIMITS.processes


@every_process
def test_the_user_is_not_root(ask):
    assert printed(ask("user")) == "65534"


@every_program
@pytest.mark.parametrize(
    ("action", "ending"),
    [("allocate", Ending.MEMORY), ("fill", Ending.OUTPUT), ("litter", Ending.OUTPUT), ("flood", Ending.OUTPUT)],
)
def test_excess_ends_in_its_verdict(ask, action, ending):
    run = ask(action)
    assert run.ending is ending
    assert len(run.stdout) <= LIMITS.output_bytes


@every_process
def test_memory_is_summed_over_processes(ask):
    assert ask("share").ending is Ending.MEMORY


@pytest.mark.parametrize("program", each(*PROGRAMS))
def test_spinning_and_sleeping_end_in_the_time_limit_and_the_next_submission_runs(program):
    with opened(*program, replace(LIMITS, cpu_seconds=0.3, waiting_seconds=1)) as session:
        spinning, sleeping = session.run(["spin", "sleep"])
    assert (spinning.ending, sleeping.ending) == (Ending.TIME, Ending.WAITING)
    assert outputs({"next.py": "print(input())"}, "next", back_end=program[0]) == ["next"]


@every_process
def test_no_process_is_left_behind(ask):
    before = printed(ask("census"))
    assert printed(ask("linger")) == "done"
    assert printed(ask("census")) == before
    assert int(before) <= 3


@every_process
def test_the_runner_cannot_be_signalled_or_traced(ask):
    assert ask("signal").ending is Ending.EXITED
    assert printed(ask("trace")) == "denied"


@every_program
def test_the_runners_memory_and_pipes_are_closed(ask):
    for part in ("mem", "environ", "fd/0", "fd/1"):
        assert printed(ask(f"read /proc/1/{part}")) == "denied"


@every_program
def test_nothing_is_carried_to_the_next_input(ask):
    assert [printed(ask(f"remember {word}")) for word in ("first", "second")] == ["[]", "[]"]
    assert [printed(ask(text)) for text in ("write note", "read note")] == ["done", "denied"]
    assert [printed(ask(text)) for text in ("write data.txt", "show data.txt")] == ["done", "mine"]


@every_program
def test_inputs_that_are_sent_together_carry_nothing_to_each_other(sessions, program):
    runs = sessions(program).run(["remember first", "remember second", "write note", "read note"])
    assert [printed(run) for run in runs] == ["[]", "[]", "done", "denied"]
