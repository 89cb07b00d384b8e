"""Suites whose inputs are source files, and whose errors are answers."""

import re

import pytest

from grader.exercise.suites import make_suite, oracle_for
from grader.suite.model import Pool
from grader.suite.reference.left_out import Reason
from grader.suite.shrink import shrink
from tests.support.engine.labs import ERRORS, FREE, SUMS, lab, names_lab


def examined(text, exercise=None):
    return oracle_for(exercise or names_lab()).examine(text)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("use 1;\n\tuse + 2;", "2:6: unexpected +"),
        ("/* a\n b */ use 1 @ 2;", "2:13: unexpected @"),
        ("var a; // var b;\nuse b;\nuse c;", "error: line 2 b unknown"),
        ("var a;\nvar a;", "error: line 2 a twice"),
        ("var a; use (((((((((((((a + ;", "1:29: unexpected ;"),
    ],
)
def test_an_error_has_its_text(text, error):
    found = examined(text)
    assert (found.expected, found.error) == (None, error)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("use b; use + 1;", Reason.EARLY_FAILURE),
        ("use (((((((((((((b + ;", Reason.EARLY_FAILURE),
        ("use 1", Reason.ERROR_PLACE),
        ("use + 1; use @;", Reason.ERROR_PLACE),
        ("var a; use 2a;", Reason.ERROR_PLACE),
        ("use 1; /* never closed", Reason.LEXING),
    ],
)
def test_an_error_that_right_programs_could_differ_on_is_left_out(text, reason):
    assert examined(text).reason is reason


def test_an_input_may_end_too_soon_where_the_text_names_no_place():
    assert examined("use 1", lab(f'{FREE}[errors]\nsyntax = "bad"')).error == "bad"
    assert examined("use 1", lab(f'{FREE}[errors]\nsemantic = "no: {{message}}"')).error == ""


def test_a_grammar_with_conflicts_has_its_error_at_the_first_impossible_token():
    reference = "S -> A x y | B x z\nA -> a\nB -> a\n"  # the table takes `a` for an A, and stops at z
    assert examined("axzz", lab(ERRORS, reference)).error == "1:4: unexpected z"


def test_generated_inputs_have_lines_and_comments_and_keep_to_what_is_stated():
    suite = make_suite(names_lab())
    for cases in ([c for c in suite.cases if c.expected], [c for c in suite.cases if c.expected is None]):
        texts = [case.input for case in cases]
        assert all(sum(mark in text for text in texts) >= 3 for mark in ("\n", "//", "/*", "\t"))
    assert max(len(case.input) for case in suite.cases) <= 600
    assert max(len(line) for case in suite.cases for line in case.input.split("\n")) <= 120
    assert {"labs.line-comment", "labs.block-comment", "labs.place-of-an-error"} <= {r.id for r in suite.input_rules}


def test_each_kind_of_error_is_in_both_pools():
    for pool in (Pool.PROBE, Pool.HIDDEN):
        errors = [case.error for case in make_suite(names_lab()).cases if case.pool is pool]
        assert all(sum(word in error for error in errors) >= 2 for word in ("twice", "unknown", "unexpected"))


def test_no_two_cases_differ_only_in_layout():
    cases, oracle = make_suite(names_lab()).cases, oracle_for(names_lab())
    assert len({oracle.plain(case.input) for case in cases}) == len(cases)


@pytest.mark.parametrize(
    ("pattern", "forms"),
    [
        (r"#.*", ["# ..."]),
        (r"--[^\n]*\n", ["-- ..."]),
        (r"\{[^}]*\}", ["{ ... }"]),
        (r"\(\*.*?\*\)|//.*", ["// ...", "(* ... *)"]),
        (r"<<[^>]*>>", ["<< ... >>"]),
        (r"[ \t\n]+", []),
    ],
)
def test_the_forms_of_comments_are_found_from_their_pattern(pattern, forms):
    assert list(map(str, oracle_for(lab(FREE, f"%ignore {pattern}\n{SUMS}")).spelling.comments.forms)) == forms


def test_where_a_line_end_is_a_token_layout_adds_none():
    reference = (
        "%ignore #[^\\n]*\nP -> L { print(L.n) }\nL -> L1 num '\\n' { L.n = L1.n + 1 } | num '\\n' { L.n = 1 }\n"
    )
    valid = [case for case in make_suite(lab(FREE, reference, cases=30)).cases if case.expected]
    assert any("#" in case.input for case in valid)
    assert all(case.input.count("\n") == int(case.expected) for case in valid)


def shrunk(text, fails, forbidden=()):
    oracle = oracle_for(names_lab())
    return shrink(oracle, oracle.case(text, Pool.PROBE, "typical"), lambda case: fails(case.input), forbidden).input


MESSY = "/* one */ var a;\n\n\tvar b; // two\nuse (a\n+ 17) /* three */ + b; use 2;"


def test_shrinking_leaves_a_tidy_source_file():
    assert re.fullmatch(r"var \w;\nvar \w;", shrunk(MESSY, lambda text: len(re.findall(r"var\s+\w;", text)) == 2))


def test_shrinking_keeps_the_comment_that_the_failure_needs():
    small = shrunk(MESSY, lambda text: "// two" in text)
    assert ("// two" in small, "/*" in small, small.count(";")) == (True, False, 1)


def test_shrinking_never_tries_a_hidden_input_in_another_layout():
    tried = []
    shrunk("use 1;\nuse 2;", lambda text: tried.append(text) or True, ["use /* hidden */ 1 ;", "use\n2;"])
    assert tried
    assert not {"use 1;", "use 2;"} & set(tried)


def test_nothing_of_a_hidden_test_is_in_an_input_that_may_be_shown():
    files = {"tests__a_in": "var zebra;\nuse zebra + (zebra + 4711);\nuse 1;", "tests__a_out": "uses 2"}
    exercise = lab(f'tests = "tests"\n{FREE}{ERRORS}', **files)
    cases = [case for seed in (0, 1) for case in make_suite(exercise, seed).cases if "zebra" in case.input]
    assert {case.pool for case in cases} == {Pool.HIDDEN}
    assert len(cases) > 2


def test_a_rule_that_a_program_would_check_by_default_leaves_the_syntax_error_out():
    reference = "S -> Use '=' num | id '(' ')'\nUse -> id { if id.name == 'f' then error('no variable') }\n"
    exercise = lab(ERRORS, reference)
    assert examined("f)", exercise).reason is Reason.EARLY_FAILURE
    assert examined("g)", exercise).error == "1:2: unexpected )"
