"""Rust and OCaml as students write them. The programs are invented."""

import pytest

from grader.judge.answers.program.availability import unavailable_languages
from grader.sandbox.languages import LANGUAGES
from grader.sandbox.model import Ending, Execution, Feed
from tests.support.engine.exercises import codes, exercise_of, graded
from tests.support.engine.sandboxes import both_back_ends, build_and_run, outputs, said, sandbox_named

rust, ocaml = pytest.mark.needs("sandbox", "rust"), pytest.mark.needs("sandbox", "ocaml")
long = pytest.mark.long
CARGO = '[package]\nname = "my-calc"\nedition = "2024"\n'
RUST_SUMS = """\
struct Parser<'a> { rest: &'a str }
impl<'a> Parser<'a> {
    fn t(&mut self) -> Option<i64> {
        let end = self.rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(self.rest.len());
        let (digits, rest) = self.rest.split_at(end);
        self.rest = rest;
        digits.parse().ok()
    }
    fn r(&mut self, left: i64) -> Option<i64> {
        let sign = match self.rest.chars().next() {
            None => return Some(left), Some('+') => 1, Some('-') => -1, _ => return None
        };
        self.rest = &self.rest[1..];
        let right = self.t()?;
        self.r(left + sign * right)
    }
    fn e(&mut self) -> Option<i64> { let first = self.t()?; self.r(first) }
}
fn main() {
    let mut line = String::new();
    std::io::stdin().read_line(&mut line).unwrap();
    println!("{}", Parser { rest: line.trim() }.e().expect("syntax error"));
}
"""
LEXER = """{ open Parser }
rule token = parse
  | ['0'-'9']+ as n { NUM (int_of_string n) }
  | '+' { PLUS } | '-' { MINUS } | '\\n' { EOL }
  | _ { failwith "syntax error" }
"""
GRAMMAR = """%token <int> NUM
%token PLUS MINUS EOL
%start main
%type <int> main
%%
main: e EOL { $1 };
e: e PLUS NUM { $1 + $3 } | e MINUS NUM { $1 - $3 } | NUM { $1 };
"""
CALLS_IT = (
    "let () = try print_int (Parser.main Lexer.token (Lexing.from_channel stdin))\n"
    '  with Parsing.Parse_error -> print_string "syntax error"'
)
OCAML_SUMS = {"calc.ml": CALLS_IT, "lexer.mll": LEXER, "parser.mly": GRAMMAR, "lexer.ml": "made at home, and stale"}


@pytest.mark.parametrize(
    "files", [pytest.param({"a.rs": RUST_SUMS}, marks=[rust, long]), pytest.param(OCAML_SUMS, marks=[ocaml, long])]
)
def test_a_right_program_is_accepted(files):
    report = graded(files)
    assert (report.verdict, report.score) == ("accepted", 100), report.diagnostics


# The sources, the build files, and the notes. Each prints "ok".
RUST_PROGRAMS = {
    "a package with a library": (
        {
            "hw/src/main.rs": "use my_calc::lexer::say;\nfn main() { say() }",
            "hw/src/lib.rs": "pub mod lexer;",
            "hw/src/Lexer.rs": 'pub fn say() { print!("ok") }\n#[cfg(test)] mod tests { use rand; }',
            "hw/src/bin/dump.rs": "fn main() {}",
            "hw/build.rs": "fn main() {}",
        },
        {"hw/Cargo.toml": CARGO + '[dependencies]\nunused = "1"'},
        ["named-main"],
    ),
    "modules, and the edition of 2015": (
        {
            "作业 1.rs": 'mod p;\nfn main() { let async = p::f(); print!("{}", async) }',
            "p/mod.rs": 'pub fn f() -> &\'static str { "ok" }',
        },
        {},
        [],
    ),
    "what later compilers have": (
        {
            "a.rs": "#![deny(warnings)]\nfn main() { let unused = 1;"
            'let Some(x) = Some("ok") else { return }; print!("{x}") }'
        },
        {},
        None,
    ),
}
OCAML_PROGRAMS = {
    "a dune project": (
        {
            "bin/main.ml": "open Calc\nlet () = print_string Words.ok",
            "bin/dump.ml": "let () = ()",
            "lib/words.ml": 'let ok = Stack.o ^ "k"',
            "lib/words.mli": "val ok : string",
            "lib/stack.ml": 'let o = "o"',
            "test/main.ml": "open OUnit2\nlet () = (",
        },
        {"bin/dune": "(executable (public_name c) (name main) (libraries calc))", "lib/dune": "(library (name calc))"},
        ["named-main"],
    ),
    "a program named as its library": (
        {"bin/calc.ml": "let () = print_string Calc.ok", "lib/calc.ml": 'let ok = "ok"'},
        {},
        [],
    ),
    "a script for the toplevel": (
        {
            "作业-1.ml": '#load "str.cma";;\n#use "w.ml";;\nprint_string (Str.global_replace (Str.regexp "x") "o" w);;',
            "w.ml": 'let w = "xk"',
        },
        {},
        [],
    ),
    "a test that uses the program": (
        {"calc.ml": 'let shown = print_string "ok"', "test_calc.ml": "let () = Calc.shown; print_int 1"},
        {},
        [],
    ),
    "a Makefile": (
        {"z.ml": 'let w = "ok"', "a.ml": "let _ = print_string Z.w", "b.ml": "let () = ()"},
        {"Makefile": "a:\n\tocamlfind ocamlopt -package str z.ml a.ml -o a"},
        ["named-main"],
    ),
}


@pytest.mark.parametrize(
    ("files", "data", "notes"),
    [
        *(pytest.param(*case, id=name, marks=[rust, long]) for name, case in RUST_PROGRAMS.items()),
        *(pytest.param(*case, id=name, marks=ocaml) for name, case in OCAML_PROGRAMS.items()),
    ],
)
def test_a_project_is_built_without_its_build_tool(files, data, notes):
    build, runs = build_and_run(files, "", data=data)
    assert [run.stdout for run in runs] == [b"ok"], [found.text() for found in build.diagnostics]
    assert notes is None or [note[0] for note in said(build)] == notes


def refused(mark, files, *error, data=None):
    return pytest.param(files, data, error, marks=mark)


@pytest.mark.parametrize(
    ("files", "data", "error"),
    [
        refused(
            rust, {"main.rs": "mod b; fn main() {}", "b.rs": "fn f() {\n assert_eq!(1, ()); }"}, "tool-says", "b.rs", 2
        ),
        refused(
            rust,
            {"src/main.rs": "\nuse regex::Regex; fn main() {}"},
            *("outside-crate", "src/main.rs", 2),
            data={"Cargo.toml": CARGO + '[dependencies]\nregex = "1"'},
        ),
        refused(rust, {"a.rs": "use regex::Regex; fn main() {}"}, "outside-crate", "a.rs", 1),
        refused(rust, {"a.rs": "// fn main() {}"}, "no-main", "", None),
        refused(
            ocaml, {"a.ml": "let () = print_int B.x", "b.ml": 'let y = 1\nlet x = y + "a"'}, "tool-says", "b.ml", 2
        ),
        refused(
            ocaml, OCAML_SUMS | {"parser.mly": GRAMMAR.replace("$1 + $3", "$1 ^ $3")}, "tool-says", "parser.mly", 7
        ),
        refused(
            ocaml,
            OCAML_SUMS | {"parser.mly": GRAMMAR.replace("EOL { $1 }", "EOL { $9 }")},
            "tool-says",
            "parser.mly",
            6,
        ),
        refused(ocaml, OCAML_SUMS | {"lexer.mll": LEXER.replace("{ PLUS }", "{ PLUS_ }")}, "tool-says", "lexer.mll", 4),
        refused(ocaml, OCAML_SUMS | {"lexer.mll": LEXER.replace("'+'", "plus")}, "tool-says", "lexer.mll", 4),
        refused(
            ocaml,
            {"a.ml": "open Core\nlet () = ()"},
            *("outside-library", "a.ml", 1),
            data={"dune": "(executable (name a) (libraries core))"},
        ),
        refused(ocaml, {"a.ml": "let f x = x"}, "no-main", "", None),
    ],
)
def test_an_error_is_at_the_students_line(files, data, error):
    build, _ = build_and_run(files, data=data)
    assert (build.ok, said(build)[0]) == (False, error), build.diagnostics[0].text()


ENDS_IN_RUST = """\
fn deep(n: u64) -> u64 { deep(n + 1) + 1 }
fn main() {
    match std::env::args().nth(1).unwrap().as_str() {
        "raise" => panic!("语法错误"),
        "deep" => print!("{}", deep(0)),
        "hoard" => print!("{}", vec![1u8; 1 << 40].len()),
        "read" => std::io::Read::read_exact(&mut std::io::stdin(), &mut [0]).unwrap(),
        word => { print!("{}", word); std::process::exit(2) }
    }
}"""
ENDS_IN_OCAML = """\
let rec deep n = deep (n + 1) + 1
let () =
  match Sys.argv.(1) with
  | "raise" -> failwith "语法错误"
  | "deep" -> print_int (deep 0)
  | "hoard" -> print_int (Bytes.length (Bytes.make (1 lsl 40) 'a'))
  | "read" -> print_string (read_line ())
  | word -> print_string word; exit 2
"""


def assert_endings(back_end, language, name, source):
    with sandbox_named(back_end).open(language, {name: source}) as session:
        feeds = [Feed(arguments=(word,)) for word in ("raise", "deep", "hoard", "read", "-word")]
        raised, deep, hoarded, read, left = session.run(feeds)
    assert [run.ending for run in (raised, deep, hoarded, read)] == ["exception", "exception", "memory", "exception"]
    assert (name, 4) in raised.trace.frames and "语法错误" in raised.trace.other_lines.decode().split("\n")[-1]
    assert b"overflow" in deep.trace.other_lines.split(b"\n")[-1]
    assert read.trace.past_end_of_input and (name, 7) in read.trace.frames
    assert (left.ending, left.stdout, left.status) == (Ending.EXITED, b"-word", 2)


@both_back_ends("rust")
def test_how_rust_ends(back_end):
    assert_endings(back_end, "rust", "a.rs", ENDS_IN_RUST)


@both_back_ends("ocaml")
def test_how_ocaml_ends(back_end):
    assert_endings(back_end, "ocaml", "a.ml", ENDS_IN_OCAML)


@both_back_ends("ocaml")
def test_ocamllex_and_ocamlyacc(back_end):
    assert outputs(OCAML_SUMS, "9-5+2", back_end=back_end) == ["6"]


def test_a_panic_as_later_compilers_word_it():
    stderr = b"\nthread 'main' (7) panicked at src/a.rs:4:9:\nno\nmore\nnote: run with `RUST_BACKTRACE=1`\n"
    trace = LANGUAGES["rust"].interpret(Execution(b"", stderr, Ending.EXITED, status=101)).trace
    assert (trace.frames, trace.other_lines.strip()) == ((("src/a.rs", 4),), b"panic: no more")


@ocaml
@long
def test_a_parser_from_ocamlyacc_is_no_recursive_descent():
    report = graded(OCAML_SUMS, settings='require = ["recursive-descent"]')
    assert report.verdict != "accepted" and "requirement" in " ".join(codes(report))


def test_an_absent_compiler_is_missed_only_where_the_exercise_asks_for_it():
    def missed(**options):
        return {"rust", "ocaml"} & unavailable_languages(exercise_of(**options), "none-such").keys()

    assert missed() == set()
    assert missed(settings='accept = ["c", "rust"]') == {"rust"}
    assert missed(more={"solutions/accepted/a.ml": "let () = ()"}) == {"ocaml"}
