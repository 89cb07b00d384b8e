"""The files that a program reads. The programs are invented."""

import pytest

from grader.judge.grading import read_answer
from grader.sandbox import find_sandbox
from grader.sandbox.model import Feed
from tests.support.engine.exercises import PYTHON_SUMS, changed, codes, encoded, exercise_of, graded, zipped
from tests.support.engine.sandboxes import on, outputs

READS_A_TABLE = changed(PYTHON_SUMS, '== "+"', '== open("signs.txt").read()')


def answer_of(files):
    return read_answer(exercise_of(), encoded(files))


@pytest.mark.needs("sandbox", "python")
def test_a_program_reads_its_table_and_is_told_so():
    report = graded({"hw.zip": zipped({"hw/src/main.py": READS_A_TABLE, "hw/src/signs.txt": "+", "hw/report.pdf": ""})})
    assert (report.verdict, report.files, codes(report)) == (
        "accepted",
        ("src/main.py",),
        ["data-files", "files-left-out"],
    )
    assert "src/signs.txt" in report.diagnostics[0].text() and "signs.txt" not in report.diagnostics[1].text()


def test_which_files_are_kept():
    kept = ["Makefile", "keywords", "named.md", "out/named.csv", "tables/ll1.bin"]
    others = ["README.txt", "实验报告.txt", "a.docx", "a.sln", "x64/a.tlog", ".gitignore", "named.pyc", 'quo"te.txt']
    source = "open('named.md'), open('out/named.csv'), open('named.pyc'), open('prog')"
    answer = answer_of(
        {"a.py": source, "prog": b"\x7fELF", **dict.fromkeys(kept + others, b"\xff\0")} | {"Makefile": ""}
    )
    assert (list(answer.texts), list(answer.data)) == (["a.py"], kept)


def test_the_named_files_get_the_room_first():
    many = {f"{number}.txt": "" for number in range(300)}
    answer = answer_of({"a.py": "open('z.txt')", "z.txt": "z" * 3_000_000, "big.txt": "b" * 2_000_000, **many})
    assert len(answer.data) == 100 and "z.txt" in answer.data and "big.txt" not in answer.data


@pytest.mark.parametrize(
    ("files", "language"),
    [
        ({"a.py": "open('grammar.y')", "grammar.y": ""}, "python"),
        ({"a.py": "print(input())", "tests/one.c": "int main() {}"}, "python"),
        ({"a.py": "print()", "sample.c": "int x;", "Makefile": "run:\n\tpython3 a.py"}, "python"),
        ({"src/main.rs": "fn main() {}", "sample.c": "int x;", "Cargo.toml": '[package]\nname = "a"'}, "rust"),
        ({"go.py": "import subprocess; subprocess.run(['gcc', 'a.c'])", "a.c": "int x;"}, "c"),
        ({"test.py": "open('a.c')", "a.c": "int x;", "Makefile": "test:\n\tpython3 test.py"}, "c"),
        ({"y.tab.c": '#line 1 "a.y"\nchar *name = "a.y";', "a.y": "%%", "Makefile": "a:\n\tcc y.tab.c"}, "bison"),
    ],
)
def test_what_a_program_only_reads_does_not_decide_its_language(files, language):
    assert answer_of(files).language == language


@pytest.mark.needs("sandbox", "python")
def test_it_is_found_however_the_program_names_it():
    ways = [
        *("'data/table.txt'", "'proj/data/table.txt'", "'../data/table.txt'", "'table.txt'", "'./Data/TABLE.txt'"),
        *(r"'..\\data\\table.txt'", r"r'D:\hw\data\table.txt'", "'/home/ada/hw/data/table.txt'"),
        *("'../data/' + name", "os.path.join('..', 'data', name)", "f'{here}/../data/table.txt'"),
        *("os.path.join(here, '../data/table.txt')", "os.path.join(here, os.pardir, 'data', name)"),
    ]
    start = "import os\nhere, name = os.path.dirname(__file__), 'table' + '.txt'\n"
    for way in ways:
        source = f"{start}print(open({way}, 'rb').read())"
        assert outputs({"proj/src/a.py": source}, "", data={"proj/data/table.txt": b"\xff\r\n"}) == [r"b'\xff\r\n'"], (
            way
        )


@pytest.mark.needs("sandbox", "python")
def test_of_two_files_of_one_name_the_one_with_the_likest_path_is_meant():
    data = {"lexer/t.txt": "lexer", "parser/t.txt": "parser"}
    assert outputs({"a.py": "print(open('D:/hw/Parser/t.txt').read())"}, "", data=data) == ["parser"]


@pytest.mark.needs("sandbox", "python")
def test_each_run_finds_it_whole_unless_the_input_takes_its_place():
    source = "print(open('../in.txt').read()); open('../in.txt', 'w')"
    with find_sandbox("bubblewrap").open("python", {"src/a.py": source}, data={"src/in.txt": b"own"}) as session:
        runs = session.run(["", Feed(files={"in.txt": "fed"}), ""])
        assert [run.stdout for run in runs] == [b"own\n", b"fed\n", b"own\n"]


READERS = {
    "c": {"src/a.c": '#include <stdio.h>\nint main() { putchar(fgetc(fopen("..\\\\res\\\\T.txt", "r"))); }'},
    "java": {
        "src/A.java": "class A { public static void main(String[] a) throws Exception {"
        "System.out.print((char) Math.min("
        'A.class.getResourceAsStream("/t.txt").read(), new java.io.FileReader("res/t.txt").read())); } }'
    },
    "rust": {
        "src/main.rs": 'fn main() { assert_eq!(include_str!("../res/t.txt"), "k");\n'
        'print!("{}", std::fs::read_to_string("res/t.txt").unwrap()) }'
    },
    "ocaml": {"bin/main.ml": 'let () = print_char (input_char (open_in "../res/t.txt"))'},
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=on("bubblewrap", name, long=name != "c")) for name in READERS]
)
def test_every_language_reads_it(name):
    assert outputs(READERS[name], "", "", data={"res/t.txt": "k"}) == ["k", "k"]
