import json
import subprocess
import sys
from pathlib import Path

import pytest

from grader.cli import main
from tests.support.engine.translating import case_named

SUMS = case_named("sums from left to right")["scheme"]


@pytest.fixture
def call(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")

    def call(command, scheme, *words):
        (tmp_path / "scheme.sdt").write_text(scheme, "utf-8")
        status = main([command, str(tmp_path / "scheme.sdt"), *map(str, words)])
        shown = capsys.readouterr().out
        return status, json.loads(shown) if "--json" in words else shown

    return call


def test_translate_gives_a_run_for_each_input(call):
    status, reply = call("translate", SUMS, "--json", "--", "9-5", "-1", "")
    assert (status, reply["diagnostics"]) == (0, [])
    assert [(run["input"], run["status"], run["output"], run["attributes"]) for run in reply["runs"]] == [
        ("9-5", "ok", "", {"val": "4"}),
        ("-1", "rejected", "", {}),
        ("", "rejected", "", {}),
    ]


def test_a_scheme_with_an_error_still_runs(call):
    scheme = case_named("the head's attribute is computed too early")["scheme"]
    status, reply = call("translate", scheme, "--json", "y", "xy")
    assert (status, [each["code"] for each in reply["diagnostics"]]) == (0, ["synthesized-too-early"])
    assert [run["status"] for run in reply["runs"]] == ["ok", "error"]
    assert reply["runs"][1]["problem"]["line"] == 1


def test_options_reach_the_run(call):
    words = [
        "--json",
        "--token=w=[x-z]+",
        "--inherit=n=2",
        "--method=ll",
        "--trace",
        "--form=scheme",
        "--lang=zh",
        "xy",
    ]
    _, reply = call("translate", "S -> w { print(repeat(w, S.n)) }", *words)
    assert (reply["diagnostics"], reply["runs"][0]["output"]) == ([], "xyxy\n")
    assert reply["runs"][0]["trace"]["steps"][-1] == {"stack": "$", "input": "$", "move": "接受", "output": ""}


@pytest.mark.parametrize(
    ("scheme", "words", "code"),
    [
        ("S -> a { print(1)", [], "unreadable"),
        ("S -> S1 a | a", ["--method=descent"], "method-refused"),
        ("S -> a", ["--input-file=absent.txt"], "unreadable"),
        ("S -> a", ["--svg=/dev/null/pictures"], "unwritable"),
    ],
)
def test_what_cannot_be_used_is_status_1(call, scheme, words, code):
    status, reply = call("translate", scheme, "--json", "a", *words)
    assert (status, reply["runs"], reply["diagnostics"][0]["code"]) == (1, [], code)


@pytest.mark.parametrize("words", [[], ["--method=magic", "1"], ["--inherit=n", "1"]])
def test_a_wrong_call_is_status_2(call, words):
    assert call("translate", SUMS, *words) == (2, "")


def test_an_input_may_come_from_a_file(call, tmp_path):
    (tmp_path / "input.txt").write_bytes("1+\r\n2\r\n".encode("utf-16"))
    _, reply = call("translate", SUMS, "--json", "--input-file", tmp_path / "input.txt")
    assert [(run["input"], run["attributes"]) for run in reply["runs"]] == [("1+\n2", {"val": "3"})]


def test_translate_for_a_person(call):
    _, shown = call("translate", "S -> num { print('half'); S.v = 1 / num.val }", "--trace", "2", "0", "x")
    for expected in [
        "2  ok",
        "Node covers",
        "  half\n",
        "S.v = 0.5",
        "0  error",
        "Division by zero",
        "^^^",
        "x  rejected",
    ]:
        assert expected in shown


@pytest.mark.needs("graphviz")
def test_pictures_are_written_for_the_inputs_that_have_a_tree(call, tmp_path):
    _, reply = call("translate", case_named("syntax trees")["scheme"], "--json", "--svg", tmp_path / "out", "+", "a+a")
    names = ["2-annotated-tree.svg", "2-dependency-graph.svg", "2-syntax-tree.svg", "2-dag.svg"]
    assert [[Path(path).name for path in run["pictures"]] for run in reply["runs"]] == [[], names]
    assert all((tmp_path / "out" / name).read_text("utf-8").startswith("<svg") for name in names)


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_translate_loads_no_heavy_library(tmp_path, options):
    (tmp_path / "scheme.sdt").write_text(SUMS, "utf-8")
    probe = "import sys; from grader.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", probe, "translate", *options, tmp_path / "scheme.sdt", "1"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True, cwd=Path(__file__).parents[3]).stdout
    assert "grader.evaluation.translator" in loaded.split()
    assert not {"django", "pydantic", "pygraphviz", "pypdfium2", "rich.console"} & set(loaded.split())


@pytest.mark.parametrize(
    ("terminal", "variables", "heading"),
    [
        (True, {}, "\x1b[1m1\x1b[0m  \x1b[1;32mok\x1b[0m"),
        (False, {"FORCE_COLOR": "1"}, "\x1b[1m1\x1b[0m  \x1b[1;32mok\x1b[0m"),
        (False, {}, "1  ok"),
        (True, {"NO_COLOR": "1"}, "1  ok"),
        (True, {"TERM": "dumb"}, "1  ok"),
    ],
)
def test_colour_is_for_a_terminal_that_wants_it(tmp_path, capsys, monkeypatch, terminal, variables, heading):
    (tmp_path / "scheme.sdt").write_text(SUMS, "utf-8")
    for name in ("FORCE_COLOR", "NO_COLOR", "TERM"):
        monkeypatch.setenv(name, variables.get(name, ""))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    assert main(["translate", str(tmp_path / "scheme.sdt"), "1"]) == 0
    assert capsys.readouterr().out.splitlines()[0] == heading


def test_analyze_gives_properties_with_their_reasons(call):
    status, reply = call("analyze", SUMS, "--json")
    assert (status, reply["diagnostics"], reply["form"]) == (0, [], "scheme")
    assert {name for name, held in reply["properties"].items() if not held} == set(reply["reasons"])
    assert set(reply["reasons"]) == {"s-attributed", "postfix"}
    assert reply["attributes"]["R"] == {"inherited": ["in"], "synthesized": ["val"]}
    assert (reply["first"]["R"], reply["follow"]["T"]) == (["+", "-", "ε"], ["+", "-", "$"])
    assert call("analyze", reply["normalized"], "--json")[1]["normalized"] == reply["normalized"]


def test_analyze_knows_what_the_root_is_given(call):
    codes = [
        [each["code"] for each in call("analyze", "S -> a { print(S.n) }", "--json", *words)[1]["diagnostics"]]
        for words in ([], ["--inherit=n=1"])
    ]
    assert codes == [["undefined-attribute"], []]


def test_analyze_for_a_person(call):
    scheme = case_named("a misspelt attribute")["scheme"]
    status, shown = call("analyze", scheme)
    assert status == 0
    for expected in ["Read as a syntax-directed definition", "ll1", "FOLLOW", "   1 | P -> x P1", "Errors: 1."]:
        assert expected in shown


def test_analyze_shows_all_reasons_on_request(call):
    scheme = case_named("desk calculator")["scheme"]
    assert "--explain gives them all" in call("analyze", scheme)[1]
    assert call("analyze", scheme, "--explain")[1].count("note[ll1-conflict]") == 4


def test_analyze_an_unreadable_scheme(call):
    status, reply = call("analyze", "S -> a { print(1)", "--json")
    assert (status, reply["properties"], reply["diagnostics"][0]["code"]) == (1, {}, "unreadable")
