"""Python and Java as students write them. The programs are invented."""

import pytest

from grader.sandbox.building.java_source import outline
from grader.sandbox.building.source import code_of
from grader.sandbox.languages import language_of
from tests.support.engine.sandboxes import build_and_run, outputs, printed, said

python, java = pytest.mark.needs("sandbox", "python"), pytest.mark.needs("sandbox", "java")
GUARD = "\nif __name__ == '__main__':\n    "
PYTHON_PROGRAMS = {
    "a coding line": {"a.py": "#!/usr/bin/python\n# -*- coding: gbk -*-\nprint('对')"},
    "a coding line in an imported file": {"a.py": "import b; print(b.text)", "b.py": "#coding=gb2312\ntext = '对'"},
    "the file that nothing imports": {
        "lexer.py": f"text = '对'{GUARD}print('testing')",
        "translate.py": "from lexer import text\nprint(text)",
    },
    "modules named as the library's": {
        "run.py": "import token, struct, re\nprint(token.text + struct.text + re.text)",
        "token.py": "text = '对'",
        "struct.py": "text = ''",
        "re.py": "text = ''",
    },
    "a package in a folder": {
        "hw/main.py": "from parts.lexer import text\nprint(text)",
        "hw/parts/__init__.py": "",
        "hw/parts/lexer.py": "text = '对'",
    },
    "a test and a broken draft beside it": {
        "calc.py": f"{GUARD}input(); print('对')",
        "test_calc.py": "import calc\nprint('tested')",
        "draft.py": "def (",
    },
}


@python
@pytest.mark.parametrize("files", PYTHON_PROGRAMS.values(), ids=PYTHON_PROGRAMS)
def test_a_python_program_runs(files):
    assert outputs(files, "") == ["对"]


@python
def test_a_windows_command_in_python_is_passed_over():
    build, [run] = build_and_run({"a.py": "import os\nprint(1)\nos.system('pause')"}, "")
    assert (printed(run), run.stderr, said(build)) == ("1", b"", [("console-command", "a.py", 3)])


@python
@pytest.mark.parametrize(
    ("files", "errors"),
    [
        ({"a.py": "import b\nb.go()", "b.py": "def go():\n  x = 1\n   y = 2"}, [("tool-says", "b.py", 3)]),
        ({"a.py": "import b\nb.go(", "b.py": "def go(): pass\nprint(input())"}, [("tool-says", "a.py", 2)]),
        ({"a.py": "print(1)\nreturn"}, [("tool-says", "a.py", 2)]),
        ({"a.py": "print(1)\0"}, [("tool-says", "a.py", 1)]),
        ({"a.py": "print(" + "-" * 100_000 + "1)"}, [("tool-says", "a.py", 1)]),
        ({"a.py": "import sys\nposition = 0\ndef main():\n    print(1)"}, [("no-main", "", None)]),
        ({"a.py": ""}, [("no-main", "", None)]),
        ({"a.py": "function E()\n  if look = '+' then\n    v ← T()\n  end if"}, [("pseudocode", "a.py", 1)]),
    ],
)
def test_a_python_program_is_refused_with_the_reason(files, errors):
    build, _ = build_and_run(files)
    assert (build.ok, said(build)) == (False, errors)


@python
def test_python_2_is_named():
    assert "Python 2" in build_and_run({"a.py": "x = raw_input()\nprint x"})[0].diagnostics[0].text()


@java
def test_a_package_a_class_not_named_as_its_file_and_an_editors_leftovers():
    files = {
        "作业 1.java": """package edu.hw;
            import javafx.util.Pair;
            import edu.hw.parts.Words;
            public class Parser {
                static class Start { static void main(String... words) { System.out.println(Words.RIGHT); } }
            }""",
        "x/words.java": 'package edu.hw.parts; public interface Words { String RIGHT = "对"; }',
        "ParserTest.java": "import org.junit.Test; class ParserTest { @Test void parses() {} }",
        "module-info.java": "module homework {}",
    }
    build, runs = build_and_run(files, "")
    assert said(build) == [("package", "作业 1.java", 1), ("main-class", "作业 1.java", 5)]
    assert [printed(run) for run in runs] == ["对"]


@java
def test_javac_errors_are_in_the_students_own_file():
    build, _ = build_and_run({"hw.java": "public class Main {\n\tint f() { return missing; }\n}"})
    assert said(build) == [("no-main", "", None), ("tool-says", "hw.java", 2)]
    assert (build.diagnostics[1].span.column, "variable missing" in build.diagnostics[1].text()) == (19, True)


@java
def test_pseudocode_in_a_java_file():
    build, _ = build_and_run({"A.java": "procedure E;\nbegin\n  if look = '+' then match('+');\nend;"})
    assert said(build) == [("pseudocode", "A.java", 1)]


@pytest.mark.parametrize(
    ("source", "owners"),
    [
        ("class A { char c = '{'; String s = \"class B {\"; } class C { static void main(String a[]) {} }", ["C"]),
        ("class A { Object o = A.class; enum B { X; static void main(final String[] a) {} } }", ["A$B"]),
        ("class A { void main(int n) {} /* void main() {} */ }", []),
        ("void main() {}", [""]),
    ],
)
def test_where_main_is(source, owners):
    assert [main.owner for main in outline(code_of(source)).mains] == owners


@pytest.mark.parametrize(
    ("names", "language"),
    [
        (["a.C"], "c"),
        (["lexer.c", "main.cxx", "a.h"], "cpp"),
        (["calc.y", "calc.l", "main.c"], "bison"),
        (["Calc.g4", "Main.java"], "antlr"),
        (["A.java", "make_tests.py"], "java"),
        (["src/a.py"], "python"),
        (["answer.txt", "a.h", "c"], None),
    ],
)
def test_the_language_comes_from_the_extensions(names, language):
    assert language_of(names) == language
