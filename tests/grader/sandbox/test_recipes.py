"""Build files, which say which of several programs is meant. They are invented."""

import pytest

from grader.sandbox.recipes import recipes_among, starts_in
from tests.support.engine.exercises import encoded
from tests.support.engine.sandboxes import build_and_run, printed, said

C_FILES = ["src/calc.c", "src/lexer.c", "src/dump.c"]
CALC = {"src/calc.c", "src/lexer.c"}
MAKEFILES = {
    "one line": "all:\n\tgcc -Wall -o calc src/calc.c src/lexer.c -lm\ndump:\n\tgcc -o dump src/dump.c",
    "run before the default": "all: dump calc\ndump: src/dump.o\n\t$(CC) $^ -o $@\n"
    "calc: src/calc.o src/lexer.o\n\t$(CC) $^ -o $@\nrun: calc\n\t@./calc < in.txt 2>&1 | tee out",
    "variables and a pattern": "CC := clang\nSRC = calc.c \\\n  lexer.c # two\n"
    "OBJ = $(SRC:%.c=obj/%.o)\nT ?= bin/calc\n"
    ".PHONY: all\nall: $(T)\n${T}: $(OBJ) | bin\n\t$(CC) -o $@ $(OBJ)\nobj/%.o: src/%.c\n\t$(CC) -c $< -o $@",
    "a wildcard, filtered": "S = $(filter-out %dump.c, $(wildcard src/*.c))\n"
    "calc: $(patsubst %.c,%.o,$(S))\n\tcc -o $@ $^",
    "find": "S := $(shell find . -name '*l*.c')\nx: ; g++ $(foreach f,$(S),$(f)) -o x",
    "the built-in rule": "VPATH = src\ncalc: lexer.o\ndump: lexer.o",
    "a pattern for programs": "all: calc\n%: %.o lexer.o\n\tgcc -o $@ $^",
    "a static pattern": "P = calc dump\nrun: calc\n\t./$<\n$(P): %: src/%.c src/lexer.c\n\tgcc $^ -o $@",
    "an archive": "calc: libl.a\n\tgcc src/calc.c -L. -ll -o calc\nlibl.a: lexer.o\n\tar rcs $@ $^",
    "a renamed object": "calc:\n\tgcc -c src/calc.c -o m.o && gcc m.o src/lexer.c",
    "a default goal": ".DEFAULT_GOAL := b\na:\n\tcc src/dump.c\nb:\n\tcc src/calc.c src/lexer.c",
    "a conditional": "ifeq ($(OS),Windows_NT)\nM = dump\nelse\nM = calc\nendif\nall:\n\tcc src/$(M).c src/lexer.c",
    "blanks for tabs, and CRLF": "\ufeffall:\r\n    gcc -o calc.exe src\\calc.c src\\Lexer.c\r\n",
    "a test first": "test:\n\tcc src/dump.c -o t && ./t\nrun:\n\tcc src/calc.c src/lexer.c && valgrind -q ./a.out",
}
OTHERS = {
    "CMakeLists.txt": "project(c)\nset(S src/calc.c)\nadd_library(l src/lexer.c)\nadd_executable(${PROJECT_NAME} ${S})",
    "run.sh": '#!/bin/sh\nOUT=calc\ngcc -o $OUT src/calc.c src/lexer.c\nexec "./$OUT" "$@"',
    "src/makefile": "calc: calc.o lexer.o",
}


def first_start(name, text, sources):
    return starts_in(recipes_among(encoded({name: text})), sources)[0]


@pytest.mark.parametrize(
    ("name", "text"), [*(("Makefile", text) for text in MAKEFILES.values()), *OTHERS.items()], ids=[*MAKEFILES, *OTHERS]
)
def test_what_is_linked(name, text):
    start = first_start(name, text, C_FILES)
    assert (set(start.sources), start.is_sure) == (CALC, True)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Makefile", "M = p.Calc\nrun: all\n\tjava -ea -cp bin:lib/* $(M) $(ARGS)\nall:\n\tjavac -d bin src/*.java"),
        ("Makefile", "run:\n\t@echo java Lexer\n\tcd bin && java p/Calc"),
        ("Makefile", "jar:\n\tjar cfe calc.jar p.Calc -C bin ."),
        ("META-INF/MANIFEST.MF", "Manifest-Version: 1.0\r\nMain-Class: p.Calc\r\n"),
        ("pom.xml", "<manifest><mainClass>p.Calc</mainClass></manifest>"),
        ("build.gradle.kts", 'application { mainClass.set("p.Calc") }'),
        ("build.xml", '<attribute name="Main-Class" value="p.Calc"/>'),
        ("run.bat", "@echo off\r\njava -cp out\\classes p.Calc %1\r\n"),
    ],
)
def test_the_main_class(name, text):
    assert first_start(name, text, ["src/Calc.java"]).main_class == "p.Calc"


@pytest.mark.parametrize("command", ["python3 -u pkg/calc.py", "$(PY) -m pkg.calc", "./pkg/calc.py in.txt"])
def test_the_script(command):
    text = f"PY = $(shell which python3)\nrun:\n\t{command}"
    assert first_start("Makefile", text, ["pkg/calc.py", "calc.py"]).sources == ("pkg/calc.py",)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Makefile", "A = $(A) x\nall:\n\tcc $(A)"),
        ("Makefile", "A := x\n" + "A := $(A) $(A)\n" * 60),
        ("Makefile", "a: b\nb: a\n\t$(((\n\techo 'open\nendif\nelse\n: :\n$"),
        ("Makefile", "A = " + "$(" * 20_000),
        ("Makefile", "a: " + "b" * 20_000 + "\n\t" + "$^" * 20_000),
        ("Makefile", b"\x7fELF\0"),
        ("CMakeLists.txt", "set(A x)\n" + "set(A ${A} ${A})\n" * 60),
        ("Cargo.toml", "package = 1\nbin = [1]\n["),
    ],
    ids=range(8),
)
def test_a_build_file_that_makes_no_sense_says_nothing(name, text):
    assert starts_in(recipes_among(encoded({name: text})), C_FILES) == ()


def c_main(word, before=""):
    return f'#include <stdio.h>\n{before}\nint main() {{ puts("{word}"); }}'


def java_main(name):
    return f'class {name} {{ public static void main(String[] a) {{ System.out.print("{name}"); }} }}'


def case(language, files, makefile, output, notes, *marks):
    return pytest.param(files, makefile, output, notes, marks=[pytest.mark.needs("sandbox", language), *marks])


@pytest.mark.parametrize(
    ("files", "makefile", "output", "notes"),
    [
        case(
            "c",
            {"main.c": c_main("main"), "calc.c": c_main("calc"), "old.c": "no C at all"},
            "CFLAGS = -DDEBUG\ncalc:\n\ttouch ran; gcc $(CFLAGS) calc.c",
            "calc",
            ["named-main", "not-linked"],
        ),
        case(
            "c",
            {"a.c": c_main("a", "void f(); void g() { f(); }"), "b.c": "void f() {}"},
            "a: a.c\n\tcc -o a a.c",
            "a",
            [],
        ),
        case(
            "c",
            {"a.c": f"#ifdef A\n{c_main('a')}\n#endif", "b.c": f"#ifdef B\n{c_main('b')}\n#endif"},
            "b:\n\tcc -DB a.c b.c",
            "b",
            [],
        ),
        case("python", {"main.py": "print(1)", "latest.py": "print(2)"}, "run:\n\tpy latest.py", "2", ["named-main"]),
        case("python", {"main.py": "print(1)", "lex.py": "print(2)"}, "test:\n\tpython lex.py", "1", ["chose-main"]),
        case(
            "python",
            {
                "src/calc/__main__.py": "from . import a\nfrom calc import b\nprint(a.n)",
                "src/calc/a.py": "n = 3",
                "src/calc/b.py": "",
                "x.py": "print()",
            },
            "run:\n\tcd src && python3 -m calc",
            "3",
            ["named-main"],
        ),
        case(
            "python", {"main.py": "print(1)", "g.py": "print(2)"}, "all: t.txt\nt.txt:\n\tpy g.py", "1", ["chose-main"]
        ),
        case("python", {"a.py": "print(1)", "b.py": "print(2)"}, "all:\ntest:\n\tpython b.py", "2", ["named-main"]),
        case(
            "java",
            {f"{name}.java": java_main(name) for name in ("Lexer", "Parser", "Valuer")},
            "run:\n\tjavac *.java\n\tjava Valuer\n",
            "Valuer",
            ["named-main"],
            pytest.mark.long,
        ),
    ],
)
def test_the_program_that_is_named_is_run(files, makefile, output, notes):
    build, runs = build_and_run(files, "", data={"Makefile": makefile})
    assert ([printed(run) for run in runs], [note[0] for note in said(build)]) == ([output], notes)


@pytest.mark.needs("sandbox", "c")
@pytest.mark.parametrize("makefile", ["all: a b", "all:\nfirst: a\n\t./a\nsecond: b\n\t./b"])
def test_a_makefile_that_makes_both_decides_nothing(makefile):
    build, _ = build_and_run({"a.c": c_main("a"), "b.c": c_main("b", "int x;")}, data={"Makefile": makefile})
    assert said(build) == [("several-mains", "", None)]
