"""C and C++ as students write them. The programs are invented."""

import pytest

from tests.support.engine.sandboxes import build_and_run, outputs, printed, said

pytestmark = pytest.mark.needs("sandbox", "c", "cpp")

STDIO = "#include <stdio.h>\n"
MICROSOFT = r"""#include "stdafx.h"
#include <Windows.h>
int _tmain(int count, _TCHAR *words[]) {
    char word[9], mark, rest[20], text[40], digits[12];
    __int64 number;
    scanf_s("%I64d%c%[a-z]%*c", &number, &mark, 1, word, (unsigned) _countof(word));
    gets_s(rest, 20);
    strcpy_s(text, 40, strrev(word));
    strcat_s(text, 40, itoa(-12, digits, 10));
    sprintf_s(digits, 12, "%c", mark);
    Sleep(60000);
    printf_s("%I64d %s %s %s", number, digits, text, rest);
}"""
# The files, what they print for "12+ab cd", and the notes.
ACCEPTED = {
    "void main and gets": (
        {"a.c": STDIO + "void main() {\n char s[99]; gets(s);\n puts(s); return; }"},
        "12+ab cd",
        [("void-main", "a.c", 2), ("gets", "a.c", 3)],
    ),
    "void main and gets in C++": (
        {"a.cpp": STDIO + "void main(void) {\n char s[99]; gets(s);\n puts(s); return; }"},
        "12+ab cd",
        [("void-main", "a.cpp", 2), ("gets", "a.cpp", 3)],
    ),
    "the console": (
        {"a.c": '#include <conio.h>\nint main() { system("PAUSE");\n putchar(getch()); }'},
        "1",
        [("console-command", "a.c", 2), ("stand-in", "a.c", 1), ("supplied", "a.c", 3)],
    ),
    "habits in comments and strings": (
        {"a.c": STDIO + '/* void main() { gets(s); } */\nint main() { puts("gets(s)"); // system("pause")\n}'},
        "gets(s)",
        [],
    ),
    "a getch of one's own": (
        {"a.c": STDIO + "int c; void getch(void) { c = getchar(); }\nint main() { getch(); putchar(c); }"},
        "1",
        [],
    ),
    "K&R": (
        {"a.c": STDIO + 'main() { printf("%d", twice(4)); }\ntwice(n)\nint n;\n{ return n + n; }'},
        "8",
        [("old-style-c", "a.c", 2)],
    ),
    "a type on its own line": ({"a.c": STDIO + 'int\nmain(void) { puts("ok"); }'}, "ok", []),
    "several files, and a header in angle brackets": (
        {
            "hw/src/main.c": '#include <Lexer.H>\n#include "..\\inc\\lexer.h"\nint main() { next(); putchar(look); }',
            "hw/inc/lexer.h": STDIO + "int look; void next(void);",
            "hw/src/lexer.c": '#include "lexer.h"\nvoid next(void) { look = getchar(); }',
        },
        "1",
        [("own-header", "hw/src/main.c", 1)],
    ),
    "an included source file": (
        {"a.c": STDIO + '#include "b.c"\nint main() { say(); }', "b.c": 'void say() { puts("b"); }'},
        "b",
        [],
    ),
    "a second main for testing": (
        {
            "parser.c": STDIO + 'int one(void); int main() { printf("%d", one()); }',
            "lexer.c": "int one(void) { return 1; }\n#ifdef TEST\nint main() {}\n#endif",
            "test.c": "int main() {}",
        },
        "1",
        [("chose-main", "parser.c", None)],
    ),
    "names that this library has too": (
        {
            "a.c": STDIO + "#include <string.h>\nint index = 2;\nint getline(char s[], int n) { return n; }\n"
            'int main() { printf("index %d", getline(0, index)); }'
        },
        "index 2",
        [("name-clash", "a.c", 3), ("name-clash", "a.c", 4)],
    ),
    "a name that std has too": (
        {
            "a.cpp": "#include <cstdio>\n#include <utility>\nusing namespace std; int move;\nint main() { "
            'puts("对"); move = 1; printf("%d", move + move); }'
        },
        "对\n2",
        [("name-clash", "a.cpp", 4)],
    ),
    "a header that Visual C++ includes by itself": (
        {"a.cpp": STDIO + 'int main() { printf("%g %d", pow(2, 3),\n (int) strlen("ab")); }'},
        "8 2",
        [("missing-header", "a.cpp", 2), ("missing-header", "a.cpp", 3)],
    ),
    "atof without its header": (
        {"a.c": STDIO + '#include <math.h>\nint main() { printf("%g", atof("1.5")); }'},
        "1.5",
        [("missing-header", "a.c", 3)],
    ),
    "C++ in a .c file": (
        {"a.c": '#include <cstdio>\nint main() { int n = 1, &r = n; std::printf("%d", r); }'},
        "1",
        [("really-cpp", "", None)],
    ),
    "a reference in a .c file": (
        {"a.c": STDIO + 'void set(int &n) { n = 1; } int main() { int n; set(n); printf("%d", n); }'},
        "1",
        [("really-cpp", "", None)],
    ),
    "max in C": ({"a.c": STDIO + 'int main() { printf("%d", max(1, 2)); }'}, "2", [("supplied", "a.c", 2)]),
    "max and reverse in C++": (
        {
            "a.cpp": STDIO + '#include <utility>\nusing namespace std; char s[] = "ab";\n'
            'int main() { reverse(s, s + 2); printf("%s%d", s, max(1, 2)); }'
        },
        "ba2",
        [("missing-header", "a.cpp", 4)],
    ),
    "Chinese text, a byte-order mark and CRLF": (
        {"a.c": '\ufeff#include <stdio.h>\r\n// 注释\r\nint main() { puts("结果"); }\r\n'},
        "结果",
        [],
    ),
    "headers that only older libraries bring along": (
        {
            "a.cpp": "#include <functional>\n#include <iostream>\n"
            "int main() { std::uint32_t a[] = {2, 1};\n std::sort(a, a + 2); std::cout << a[0]; }"
        },
        "1",
        None,  # which are missing depends on the library
    ),
    "an index just past the end": (
        {"a.cpp": '#include <iostream>\nint main() { std::string s = "a"; s[2]; std::cout << s; }'},
        "a",
        [],
    ),
    "a missing header after a warning": (
        {"a.c": STDIO + 'int main() { free(malloc(1));\n printf("%d", INT_MAX / INT_MAX); }'},
        "1",
        [("missing-header", "a.c", 3)],
    ),
    "a data file": (
        {"a.c": STDIO + 'int main() { putchar(fgetc(fopen("table.txt", "r"))); }', "table.txt": "T"},
        "T",
        [],
    ),
}


both_compilers = pytest.mark.parametrize(
    "back_end", ["bubblewrap", pytest.param("newer-gcc", marks=[pytest.mark.needs("newer-gcc"), pytest.mark.long])]
)


@both_compilers
@pytest.mark.parametrize(("files", "output", "notes"), ACCEPTED.values(), ids=ACCEPTED)
def test_it_runs_with_a_note_for_each_allowance(files, output, notes, back_end):
    build, runs = build_and_run(files, "12+ab cd", back_end=back_end)
    assert [(printed(run), run.stderr) for run in runs] == [(output, b"")], build
    assert notes is None or [entry for entry in said(build) if entry[0] != "tool-says"] == notes


@pytest.mark.parametrize("name", ["a.c", "a.cpp"])
def test_the_functions_of_visual_c(name):
    assert outputs({name: MICROSOFT}, "12345678901+ab cd") == ["12345678901 + ba-12 cd"]


def test_in_cpp_an_array_needs_no_size():
    source = 'int main() { char a[9], b[9]; gets_s(a); strcpy_s(b, a); sprintf_s(a, "%s%d", b, 1); printf_s(a); }'
    assert outputs({"a.cpp": source}, "x") == ["x1"]


@both_compilers
@pytest.mark.parametrize("name", ["a.c", "a.cpp"])
def test_an_array_sized_for_gbk_keeps_its_text(name, back_end):
    source = STDIO + 'char s[9] = "语法错误"; int main() { printf("%s", s); }'
    build, [run] = build_and_run({name: source}, "", back_end=back_end)
    assert (run.stdout.decode("gbk"), said(build)) == ("语法错误", [("gbk-strings", name, 2)])


def test_errors_are_at_their_file_line_and_column():
    files = {"a.c": '#include "src/b.h"\nint main() {\n\tputs("对"); missing++; }', "src/b.h": "\nint x = y;"}
    build, _ = build_and_run(files)
    assert [(found.file, found.span.line, found.span.column) for found in build.diagnostics] == [
        ("src/b.h", 2, 9),
        ("a.c", 3, 13),
    ]
    assert "'missing' undeclared" in build.diagnostics[1].text()


@both_compilers
def test_an_error_inside_a_template_is_at_the_line_that_led_there(back_end):
    source = "#include <utility>\nint main() {\n const int a = 1;\n std::exchange(a, 2); }"
    assert said(build_and_run({"a.cpp": source}, back_end=back_end)[0]) == [("tool-says", "a.cpp", 4)]


def test_a_warning_is_kept_when_the_build_succeeds():
    build, _ = build_and_run({"a.c": "int main() {\n int *p = 5; }"})
    assert [(build.ok, found.severity, found.span.line) for found in build.diagnostics] == [(True, "warning", 2)]


def test_a_flood_of_errors_is_cut_short():
    build, _ = build_and_run({"a.c": "int main() {}\n" + "int = ;\n" * 5000})
    assert len(build.diagnostics) == 20


def test_a_full_width_mark_is_named():
    build, _ = build_and_run({"a.c": "int main() {\n return 0；\n}"})
    assert "`；` (U+FF1B)" in build.diagnostics[0].text()


PSEUDOCODE = "procedure E\nbegin\n  T;\n  while lookahead = '+' do\n    val := val + T;\nend"
REFUSED = {
    "pseudocode": ({"a.c": PSEUDOCODE}, [("pseudocode", "a.c", 1)]),
    "prose": ({"a.cpp": "\n先读入一个字符\n然后递归下降"}, [("pseudocode", "a.cpp", 2)]),
    "no main": ({"a.c": "int E(void) { return 1; }"}, [("no-main", "", None)]),
    "nothing": ({"a.c": ""}, [("no-main", "", None)]),
    "a misspelt main": ({"a.cpp": "int mian() { /* main() {} */ }"}, [("no-main", "", None)]),
    "a main under #if 0": ({"a.c": "#if 0\nint main() {}\n#endif"}, [("no-main", "", None)]),
    "a missing function": ({"a.cpp": "\nint term(int);\nint main() { term(1); }"}, [("undefined", "a.cpp", 2)]),
    "a function twice": ({"a.c": "void f() {} int main() {}", "b.c": "void f() {}"}, [("defined-twice", "a.c", 1)]),
    "two programs": ({"a.c": "int main() {}", "b.c": "int main() { return 1; }"}, [("several-mains", "", None)]),
}


@pytest.mark.parametrize(("files", "errors"), REFUSED.values(), ids=REFUSED)
def test_it_is_refused_with_the_reason(files, errors):
    build, _ = build_and_run(files)
    assert (build.ok, said(build)) == (False, errors)
