"""That the quick ways are really taken. These compare CPU time with a wide margin; `make bench` has the figures."""

import pytest

from grader.diagnostics import error
from grader.messages import message
from grader.sandbox.building.antlr_grammar import outline as antlr_outline
from grader.sandbox.building.bison_lexer import lexer_for
from grader.sandbox.building.folder import PARTS_A_RUN
from grader.sandbox.building.habits import wanted_names, with_habits_mended
from grader.sandbox.building.includes import resolve_includes
from grader.sandbox.building.java_source import outline, without_idle_imports
from grader.sandbox.building.refusals import explained
from grader.sandbox.building.source import code_of, definition
from grader.sandbox.connection import Connection
from grader.sandbox.languages import LANGUAGES, java
from grader.sandbox.model import Ending
from tests.support.engine.sandboxes import both_back_ends, build_and_run, on, outputs, printed, sandbox_named
from tests.support.timing import cpu_time

ECHO_IN_C = "int main() { for (int c; (c = getchar()) >= 0; ) putchar(c); }"
PID_IN_JAVA = 'new java.io.File("/pro" + "c/self".trim()).getCanonicalFile().getName()'


@pytest.mark.needs("sandbox", "python")
def test_python_inputs_are_forks_of_one_interpreter_with_the_imports_loaded():
    source = "import os, sys\nprint(os.getppid(), 'dataclasses' in sys.modules)\nimport dataclasses"
    [answer] = set(outputs({"a.py": source}, *"abc"))
    assert answer.endswith("True") and not answer.startswith("1 ")


@pytest.fixture
def requests(monkeypatch):
    """For each request to run, how many inputs it held and how many were run."""
    seen, ask = [], Connection.ask

    def counting(self, name, *arguments, **options):
        reply = ask(self, name, *arguments, **options)
        if name == "run":
            seen.append((len(arguments[0]), len(reply) // PARTS_A_RUN))
        return reply

    monkeypatch.setattr(Connection, "ask", counting)
    return seen


@both_back_ends("c")
def test_inputs_travel_together_and_come_back_in_order(back_end, requests):
    inputs = [str(number) for number in range(100)]
    assert outputs({"a.c": ECHO_IN_C}, *inputs, back_end=back_end) == inputs
    assert requests[0][0] == 100 and len(requests) < 50


@pytest.mark.needs("sandbox", "c")
def test_long_inputs_and_long_outputs_are_carried_in_parts(requests):
    inputs = [str(number) * 40_000 for number in range(4)]
    assert outputs({"a.c": ECHO_IN_C}, *inputs) == inputs
    assert requests == [(1, 1)] * 4
    requests.clear()
    _, runs = build_and_run({"a.c": 'int main() { printf("%600000d", 1); }'}, *"abcd", output_bytes=1 << 20)
    assert [len(run.stdout) for run in runs] == [600_000] * 4
    assert max(were_run for _, were_run in requests) <= 2


@pytest.mark.needs("sandbox", "c")
def test_nothing_is_run_after_a_limit_until_it_is_asked_for(requests):
    with sandbox_named("bubblewrap").open("c", {"a.c": "int main() { for (;;) putchar('x'); }"}) as session:
        assert next(session.run(["a", "b", "c"])).ending is Ending.OUTPUT
    assert requests == [(3, 1)]


@pytest.mark.needs("sandbox", "python")
def test_python_patterns_are_compiled_ahead_but_for_faulty_and_slow_ones():
    source = r"""import re
def patterns(): return r"\d+", r"[[a]", r"[a", r"[\u4e00-\u9fff]"
print([(str, pattern, 0) in re._cache for pattern in patterns()])
re.compile(patterns()[1])
re.compile(patterns()[2])"""
    _, (run,) = build_and_run({"a.py": source}, "")
    assert printed(run) == "[True, False, False, False]"
    assert b"FutureWarning" in run.stderr and b"unterminated character set" in run.stderr


@pytest.mark.parametrize(
    ("name", "source"),
    [
        pytest.param(
            "A.java",
            "class A { public static void main(String[] a) throws Exception {"
            f" System.out.print({PID_IN_JAVA}); System.exit(1); }} }}",
            marks=on("bubblewrap", "java"),
            id="java",
        ),
        pytest.param(
            "A.java",
            "import java.nio.file.*; class A { static java.io.Reader open; public static void main(String[] a)"
            ' throws Exception { Files.writeString(Path.of("f"), "x"); open = new java.io.FileReader("f");'
            f" System.out.print({PID_IN_JAVA}); }} }}",
            marks=on("bubblewrap", "java", long=True),
            id="java-with-an-open-file",
        ),
        pytest.param(
            "G.g4",
            f"grammar G; s : 'a' {{ try {{ System.out.print({PID_IN_JAVA}); }} catch (Exception e) {{}} }} ;",
            marks=on("bubblewrap", "antlr", long=True),
            id="antlr",
        ),
    ],
)
def test_a_plain_java_program_keeps_its_jvm(name, source):
    [pid] = set(outputs({name: source}, *"aaaa"))
    assert pid.isdigit()


@pytest.mark.parametrize(
    "back_end", [pytest.param(name, marks=on(name, "cpp", long=True)) for name in ("bubblewrap", "docker")]
)
def test_the_precompiled_header_is_used_and_cannot_be_changed(back_end):
    # Where GCC passes over a precompiled header, the build has a warning.
    source = """#include <bits/stdc++.h>
    int main() {
        std::cout << !!fopen("/opt/precompiled/all.h.gch", "r") << !!fopen("/opt/precompiled/all.h.gch", "a")
                  << !!fopen("/opt/precompiled/new.h", "w");
    }"""
    build, runs = build_and_run({"a.cpp": source}, "", back_end=back_end)
    assert ([printed(run) for run in runs], build.diagnostics) == (["100"], ())


@pytest.mark.needs("sandbox", "java")
@pytest.mark.long
def test_javac_takes_its_classes_from_the_archive(monkeypatch):
    """The JVM would pass over an unfit archive in silence."""
    sandbox_named("bubblewrap").prepare("java")
    monkeypatch.setattr(
        java, "JAVAC_OPTIONS", (*java.JAVAC_OPTIONS, "-J-Xlog:class+load:file=log.txt:none:filecount=0")
    )
    source = """class A { public static void main(String[] a) throws Exception {
        var log = new java.util.Scanner(new java.io.File("log.txt"));
        System.out.print(log.findWithinHorizon("javac.Main source: .*", 0));
    } }"""
    [line] = outputs({"A.java": source, "log.txt": ""}, "")  # a data file, so that it outlasts the build
    assert "shared objects file" in line


@pytest.mark.needs("sandbox", "java")
@pytest.mark.long
def test_preparing_a_language_fills_the_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("ATTRIGRADE_CACHE", str(tmp_path / "cache"))
    sandbox_named("bubblewrap").prepare("java")
    assert len(list(tmp_path.glob("cache/*/Host.class"))) == 1


@pytest.mark.parametrize(
    "piece",
    [
        "/*",
        '"\\',
        "a(",
        "main(a) a; ",
        " ",
        "\n",
        "a ",
        "{",
        "[",
        "#include <",
        "import a.",
        "%token <",
        "typedef gets( ",
        'R"(',
    ],
)
@pytest.mark.no_cover
def test_no_text_makes_the_hosts_own_reading_slow(piece):
    text = "grammar G;" + piece * (50_000 // len(piece))
    with cpu_time() as spent:
        with_habits_mended("a.c", text, cpp=False)
        wanted_names({"a.c": text}, cpp=False)
        resolve_includes({"a.c": text})
        definition("main", code_of(text))
        outline(code_of(without_idle_imports(text)))
        lexer_for(text)
        antlr_outline(text)
        explained([error("compile", message("sandbox.tool-died"), file="a.c")], {"a.c": text}, LANGUAGES["c"])
    assert spent.seconds < 3
