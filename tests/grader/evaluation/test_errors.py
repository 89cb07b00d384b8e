"""What `error(...)` said, and which of several comes first."""

import pytest

from grader.evaluation.translator import METHODS, Translator
from grader.notation.reader import read_scheme

TOP = "S -> L { L.seen = {} }\n"
END = "L -> ε { }\n"
IS_SEEN = "get(L.seen, id.name) != nil"
PASS_ON = "L1.seen = put(L.seen, id.name, 1)"
TWICE = "error(id.name, id.column)"
LISTS = {
    "a scheme": f"S -> {{ L.seen = {{}} }} L\nL -> id {{ if ({IS_SEEN}) {TWICE}; {PASS_ON} }} L1\n{END}",
    "a check above an inherited rule": f"{TOP}L -> id L1 {{ if ({IS_SEEN}) {TWICE}; {PASS_ON} }}\n{END}",
    "a branch of an inherited rule": f"{TOP}L -> id L1 {{ if ({IS_SEEN}) {TWICE} else {PASS_ON} }}\n{END}",
    "in a function, before an error that needs nothing": (
        "def add(m, x, at) = get(m, x) == nil ? put(m, x, 1) : error(x, at)\n"
        f"{TOP}L -> id L1 {{ L1.seen = add(L.seen, id.name, id.column) }}\nL -> ε {{ error('end') }}"
    ),
    "a function that checks": (
        "def check(m, x, at) = get(m, x) == nil ? 0 : error(x, at)\n"
        f"{TOP}L -> id L1 {{ check(L.seen, id.name, id.column); {PASS_ON} }}\n{END}"
    ),
    "beside an effect that needs the whole graph": (
        f"{TOP}L -> id L1 {{ if ({IS_SEEN}) {TWICE}; {PASS_ON}; L1.at = newlabel() }}\nL -> ε {{ error('end') }}"
    ),
    "before another fault": (
        f"{TOP}L -> id L1 {{ if ({IS_SEEN}) {TWICE}; {PASS_ON} }}\nL -> ε {{ print(1 / 0) }}"
    ),
    "the symbol table": (
        f"L -> D L1 {{ }}\n{END}D -> id {{ if (lookup(id.name) != nil) {TWICE}; enter(id.name, 1) }}"
    ),
    "threaded through siblings": (
        f"{TOP}L -> D L1 {{ D.seen = L.seen; L1.seen = D.more }}\nL -> ε {{ error('end') }}\n"
        f"D -> id {{ if (get(D.seen, id.name) != nil) {TWICE}; D.more = put(D.seen, id.name, 1) }}"
    ),
}  # fmt: skip


def run(text, source, method="tree"):
    return Translator(read_scheme(text).scheme, method).run(source)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", LISTS)
def test_the_first_error_from_the_left_stops_the_run(name, method):
    assert run(LISTS[name], "a b a b b", method).error_text == "a 5"


def test_a_check_at_the_end_of_a_body_follows_those_of_its_symbols():
    assert run("S -> id E { error('S') }\nE -> num { error('E') }", "a 1").error_text == "E"


def test_an_error_that_needs_a_value_from_the_right_waits_for_it():
    text = "S -> A B { A.i = B.s }\nA -> a { error('A', A.i) }\nB -> num { B.s = num.val > 0 ? 1 : error('B') }"
    assert [run(text, source).error_text for source in ("a1", "a0")] == ["A 1", "B"]


def test_the_text_is_whole_and_as_print_shows_it():
    text = run("S -> num { error('no', '', 1 / 2, array(num.val, int), repeat('x', 500)) }", "07").error_text
    assert text == "no 0.5 array(7, int) " + "x" * 500


@pytest.mark.parametrize(("rule", "text"), [("error()", ""), ("print(1)", None), ("print(1 / 0)", None)])
def test_only_error_leaves_a_text(rule, text):
    assert run(f"S -> a {{ {rule} }}", "a").error_text == text
