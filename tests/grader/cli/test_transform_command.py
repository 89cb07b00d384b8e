import json

import pytest

from grader.cli import main
from tests.support.engine.translating import case_named, scheme_of

CALCULATOR = case_named("desk calculator")["scheme"]


@pytest.fixture
def transform(tmp_path, capsys):
    def call(scheme, *words):
        source = tmp_path / "given.sdt"
        source.write_text(scheme, "utf-8")
        return main(["transform", str(source), *words]), *capsys.readouterr()

    return call


def test_json_has_the_text_and_the_diagnostics(transform):
    status, shown, _ = transform(CALCULATOR, "--to", "no-left-recursion", "--json")
    reply = json.loads(shown)
    assert (status, reply["diagnostics"]) == (0, [])
    assert "E'" in scheme_of(reply["text"]).grammar.alternatives


def test_standard_output_holds_the_text_alone(transform):
    status, shown, remarks = transform(CALCULATOR, "--to", "python")
    assert (status, shown) == (0, json.loads(transform(CALCULATOR, "--to", "python", "--json")[1])["text"])
    assert "Left recursion was removed" in remarks


def test_a_refusal_has_status_1_and_its_place(transform):
    status, shown, _ = transform(
        "E -> a\nE -> { print('+') } E1 + a", "--to", "no-left-recursion", "--json", "--lang=zh"
    )
    reply = json.loads(shown)
    (problem,) = reply["diagnostics"]
    assert (status, reply["text"], problem["code"], problem["line"]) == (1, "", "cannot-transform", 2)
    assert "左递归" in problem["message"]


def test_a_programs_options_reach_it(transform):
    source = "S -> a { S.t = S.k || 'a'; S.u = 1 }"
    status, shown, _ = transform(source, "--to", "c", "--result", "t", "--on-the-fly", "--inherit", "k=given")
    assert (status, "parse_S(S_k);" in shown, '"given"' in shown, "write_piece(" in shown) == (0, True, True, True)


@pytest.mark.parametrize("option", ["--on-the-fly", "--result=val"])
def test_a_programs_option_with_another_target_is_a_wrong_call(transform, option):
    assert transform(CALCULATOR, "--to", "markers", option)[0] == 2
