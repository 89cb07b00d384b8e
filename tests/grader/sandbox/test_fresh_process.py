"""However an input is started, the program behaves as in a process of its own."""

import pytest

from grader.sandbox.model import Ending
from tests.support.engine.sandboxes import both_back_ends, build_and_run, on, outputs, printed

ENDINGS_IN_C = r"""
#include <stdio.h>
#include <stdlib.h>
static int runs;
static void last(void) { printf(" hook"); }
int deeper(int n) { return deeper(n + 1) + 1; }
int main(void) {
    int unset, first = getchar();
    atexit(last);
    if (first == 'd') deeper(0);
    if (first == 'a') abort();
    printf("%c %d %d", first, runs++, unset);
    exit(3);
}"""
STATE_IN_PYTHON = """
import atexit, collections, sys, threading, time
import helper
collections.seen = getattr(collections, "seen", 0) + 1
helper.runs += 1
class Last:
    def __del__(self):
        unflushed.write(" del")
        unflushed.flush()
last, unflushed = Last(), open(1, "w", closefd=False)
atexit.register(print, "hook", end="")
threading.Thread(target=lambda: (time.sleep(0.05), print("thread", end=" "))).start()
threading.Thread(target=time.sleep, args=[60], daemon=True).start()
print(sys.stdin.read(1), collections.seen, helper.runs, sys.getrecursionlimit(), __name__, sys.argv, flush=True)
sys.setrecursionlimit(99)
exit(3)
"""
SHARED_JVM = """
import java.io.*;
import java.util.*;
public class Main {
    static int runs;
    enum Kind { ONE }
    public static void main(String[] words) throws IOException {
        int first = System.in.read();
        Runnable count = () -> runs++;
        count.run();
        System.out.printf("%c %d %s 对", first, runs, Kind.valueOf("ONE"));
        if (first == 'x') try { System.exit(3); } catch (Throwable any) { System.out.print("caught"); }
            finally { System.out.print("finally"); }
        while (first == 'l') try { System.exit(0); } catch (Throwable any) { continue; }
        if (first == 'c') { System.out.close(); System.in.close(); System.setErr(null); }
        if (first == 't') throw new IllegalStateException("thrown");
        if (first == 'd') deeper();
        if (first == 'o') new FileOutputStream("left-open");
    }
    static void deeper() { deeper(); }
}"""
OWN_JVM = """
public class Main {
    public static void main(String[] words) {
        System.out.print(System.setProperty("kept", "yes") + " " + java.util.Locale.getDefault().getLanguage());
        java.util.Locale.setDefault(java.util.Locale.FRENCH);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.print(" hook")));
        new Thread(() -> {
            try { Thread.sleep(50); } catch (InterruptedException never) { return; }
            System.out.print(" thread");
            if (new java.util.Scanner(System.in).nextLine().equals("t")) throw new IllegalStateException();
            Runtime.getRuntime().exit(3);
        }).start();
    }
}"""


@both_back_ends("c")
def test_c(back_end):
    _, runs = build_and_run({"a.c": ENDINGS_IN_C}, "xyz", "deep", "abort", "uvw", back_end=back_end)
    assert [(printed(run), run.ending, run.signal) for run in runs] == [
        ("x 0 0 hook", Ending.EXITED, None),
        ("", Ending.SIGNAL, 11),
        ("", Ending.SIGNAL, 6),
        ("u 0 0 hook", Ending.EXITED, None),
    ]


@both_back_ends("cpp")
def test_an_uncaught_exception_in_cpp_shows_what_was_thrown(back_end):
    source = """#include <cstdio>
    #include <stdexcept>
    int main() {
        int first = getchar();
        printf("so far");
        if (first == 'l') throw "a literal";
        if (first == 's') throw std::string("a string");
        if (first == 'e') throw std::runtime_error("an error");
        return *new char[1ull << 45];
    }"""
    _, (*thrown, greedy) = build_and_run({"a.cpp": source}, "l", "s", "e", "m", back_end=back_end)
    for run, words in zip(thrown, (b"a literal", b"a string", b"an error"), strict=True):
        assert (run.ending, run.stdout, words in run.stderr) == (Ending.EXCEPTION, b"so far", True)
    assert greedy.ending is Ending.MEMORY


@both_back_ends("python")
def test_python(back_end):
    files = {"a.py": STATE_IN_PYTHON, "helper.py": "runs = 0"}
    assert outputs(files, "xyz", "uvw", back_end=back_end) == [
        f"{first} 1 1 1000 __main__ ['a.py']\nthread hook del" for first in "xu"
    ]


@pytest.mark.needs("sandbox", "python")
@pytest.mark.parametrize(
    ("source", "stdout", "last_error", "ending"),
    [
        ("import sys; sys.exit('syntax error')", "", "syntax error", Ending.EXITED),
        ("import sys; sys.exit(113)", "", "", Ending.EXITED),
        ("print(1); input(); input()", "1", "EOFError: EOF when reading a line", Ending.EXCEPTION),
        ("raise SyntaxError('bad')", "", "SyntaxError: bad", Ending.EXCEPTION),
        ("import threading; threading.Thread(target=lambda: {}[0]).start()", "", "KeyError: 0", Ending.EXCEPTION),
        ("import traceback\ntry: {}[0]\nexcept: traceback.print_exc(); exit(1)", "", "KeyError: 0", Ending.EXITED),
        ("bytes(1 << 45)", "", "MemoryError", Ending.MEMORY),
        ("import io, sys; sys.stdout = io.TextIOWrapper(sys.stdout.buffer); print(1)", "1", "", Ending.EXITED),
        ("out = open(1, 'w'); out.write(open(0).read())", "x", "", Ending.EXITED),
        ("print(open('/dev/stdin').read())", "x", "", Ending.EXITED),
        ("import pickle\nclass A: pass\nprint(type(pickle.loads(pickle.dumps(A()))).__name__)", "A", "", Ending.EXITED),
    ],
)
def test_how_a_python_program_ends(source, stdout, last_error, ending):
    _, [run] = build_and_run({"a.py": source}, "x")
    assert (printed(run), run.stderr.decode().strip().rpartition("\n")[2], run.ending) == (stdout, last_error, ending)


@pytest.mark.needs("sandbox", "python")
def test_a_traceback_has_the_place_and_not_the_source():
    _, [run] = build_and_run({"a.py": "\nprint('syntax error') if ''[0] else None"}, "")
    assert b'File "a.py", line 2' in run.stderr
    assert b"syntax error" not in run.stderr


@pytest.mark.needs("sandbox", "python")
def test_the_order_of_a_set_is_the_same_in_every_sandbox_and_random_numbers_are_not():
    source = "import random\nprint(*{'a', 'b', 'c', 'd', 'e', 'f', 'g'}, sep='', end=' '); print(random.random())"
    orders, numbers = zip(*(text.split() for _ in "12" for text in outputs({"a.py": source}, "", "")), strict=True)
    assert (len(set(orders)), len(set(numbers))) == (1, 4)


@both_back_ends("java")
def test_java_in_a_shared_jvm(back_end):
    inputs = ["abc", "xyz", "close", "throw", "deep", "loop", "open", "end"]
    _, runs = build_and_run({"Main.java": SHARED_JVM}, *inputs, back_end=back_end)
    assert [printed(run) for run in runs] == [f"{text[0]} 1 ONE 对" for text in inputs]
    assert [text for text, run in zip(inputs, runs, strict=True) if run.ending is not Ending.EXITED] == [
        "throw",
        "deep",
    ]
    assert runs[3].ending is runs[4].ending is Ending.EXCEPTION
    assert b"IllegalStateException: thrown" in runs[3].stderr


@both_back_ends("java")
def test_java_that_changes_its_jvm_gets_a_new_one(back_end):
    _, runs = build_and_run({"Main.java": OWN_JVM}, "x", "t", back_end=back_end, cpu_seconds=2)
    assert [printed(run) for run in runs] == ["null en thread hook"] * 2
    assert [run.ending for run in runs] == [Ending.EXITED, Ending.EXCEPTION]


@pytest.mark.parametrize(
    ("name", "source"),
    [
        pytest.param(name, source, id=language, marks=on("bubblewrap", language, long=language == "java"))
        for language, name, source in [
            ("c", "a.c", 'int main() { int n = 0; if (READS) while (getchar() >= 0) n++; printf("%d", n); }'),
            ("python", "a.py", "import sys; print(len(sys.stdin.buffer.read()) if READS else 0)"),
            (
                "java",
                "A.java",
                "class A { public static void main(String[] a) throws Exception {"
                " System.out.print(READS > 0 ? System.in.readAllBytes().length : 0); } }",
            ),
        ]
    ],
)
@pytest.mark.parametrize("reads", [0, 1])
def test_an_input_of_any_size_comes_with_a_newline_and_is_seen_to_be_read(name, source, reads):
    _, runs = build_and_run({name: source.replace("READS", str(reads))}, "", "对", "x" * 300_000)
    assert [(int(run.stdout), run.input_read) for run in runs] == [(n * reads, bool(reads)) for n in (1, 4, 300_001)]


@pytest.mark.needs("sandbox", "python")
def test_any_bytes_come_back_as_they_are():
    _, [run] = build_and_run({"a.py": "import os; os.write(1, bytes(range(256))); os.write(2, b'\\0\\xff')"}, "")
    assert (run.stdout, run.stderr) == (bytes(range(256)), b"\0\xff")
