import os
import subprocess
import sys
from collections import Counter

import pytest

from grader.diagnostics import Unusable
from grader.messages import message
from grader.suite.build import build_suite
from grader.suite.kinds import KINDS, REJECTED_KINDS
from grader.suite.model import Pool
from grader.suite.reference.oracle import Oracle
from tests.support.engine.suites import REFERENCES, TESTS, oracle_of, scheme_of, suite_of

COUNTING = "as many a after the first b as before it"
QUICK = ["desk calculator", "declarations", COUNTING]
AWKWARD = [
    "rows as wide as their header",
    "variables must be declared",
    "ambiguous sums",
    "declared precedence with division",
    "dangling else",
    "ends in a line end",
    "backpatching",
    "a well-typed program",
]


def inputs(suite, pool=None, valid=None):
    return [
        case.input for case in suite.cases if pool in (None, case.pool) and valid in (None, case.expected is not None)
    ]


def kinds(suite, pool):
    return {case.kind for case in suite.cases if case.pool is pool}


@pytest.mark.parametrize("name", [*QUICK, *(pytest.param(name, marks=pytest.mark.long) for name in AWKWARD)])
def test_a_suite_is_whole_fair_and_balanced(name):
    oracle, suite = oracle_of(name), suite_of(name)
    assert len(set(inputs(suite))) == len(suite.cases) == 200
    assert all(oracle.case(case.input, case.pool, case.kind) == case for case in suite.cases)
    assert all((case.expected is None) == (case.kind in REJECTED_KINDS) for case in suite.cases)
    assert kinds(suite, Pool.HIDDEN) <= kinds(suite, Pool.PROBE)
    assert len(inputs(suite, Pool.HIDDEN)) >= 90
    assert max(Counter(case.expected for case in suite.cases).values()) <= 100
    assert max(map(len, inputs(suite, Pool.HIDDEN, valid=True))) > 130
    probes = inputs(suite, Pool.PROBE)
    assert probes == sorted(probes, key=len)


def test_every_pair_of_productions_is_covered_by_probes_and_by_hidden_cases():
    oracle, suite = oracle_of("desk calculator"), suite_of("desk calculator")
    grammar = oracle.reference.grammar
    wanted = {
        (parent, place, child)
        for parent, production in enumerate(grammar.productions)
        for place, symbol in enumerate(production.body)
        for child in grammar.alternatives.get(symbol, ())
    }
    for pool in (Pool.PROBE, Pool.HIDDEN):
        assert {pair for text in inputs(suite, pool, True) for pair in oracle.observe(text).derivation.pairs} == wanted


def test_an_operator_too_many_and_minus_one_for_an_error_are_both_probed():
    oracle, suite = oracle_of("sums from left to right"), suite_of("sums from left to right")
    rejected = inputs(suite, Pool.PROBE, valid=False)
    for operator in "*/":
        assert any(oracle.observe_chosen(text.replace(operator, "+")).expected for text in rejected)
    assert "-1" in {case.expected for case in suite.cases if case.pool is Pool.PROBE}


def test_names_use_all_that_the_usual_pattern_allows():
    written = "".join(inputs(suite_of("declarations"), valid=True))
    assert all(any(map(is_of_sort, written)) for is_of_sort in (str.isupper, str.isdigit, "_".__eq__))


def test_what_programs_get_wrong_is_there():
    calculator, declarations = suite_of("desk calculator"), suite_of("declarations")
    rejected = inputs(calculator, Pool.PROBE, valid=False)
    assert "" in rejected
    with_numbers = Oracle(scheme_of(REFERENCES["desk calculator"]["scheme"].replace("digit", "num")))
    assert any(with_numbers.observe_chosen(text).expected for text in rejected)
    assert any(oracle_of("desk calculator").observe_chosen(text[:-1]).expected for text in rejected)
    assert max(text.count("(") for text in inputs(calculator, valid=True)) >= 30
    assert max(map(len, rejected)) > 100
    names = [set(text.split()[1].split(",")) for text in inputs(declarations, Pool.PROBE, valid=True)]
    assert any(len(name) > 9 for row in names for name in row)
    assert any(len({name[0].lower() for name in row}) == 1 < len(row) for row in names)


@pytest.mark.parametrize("pool", [Pool.PROBE, Pool.HIDDEN])
@pytest.mark.parametrize("modulus", [16, 128])
def test_a_counter_that_wraps_round_is_caught(pool, modulus):
    refused = [case.input for case in suite_of(COUNTING).cases if case.pool is pool and case.expected == "Refused!"]
    assert any((2 * text.index("b") - text.count("a")) % modulus == 0 for text in refused)


def test_hidden_inputs_cannot_be_read_off_shown_ones():
    suite = suite_of("declarations")
    shown = "\0".join(inputs(suite, Pool.PROBE))
    assert sum(text in shown for text in inputs(suite, Pool.HIDDEN)) <= 3


@pytest.mark.parametrize(
    ("name", "rare"),
    [
        (COUNTING, "Accepted!"),
        pytest.param("rows as wide as their header", "regular", marks=pytest.mark.long),
        pytest.param("a well-typed program", "ok", marks=pytest.mark.long),
        pytest.param("dates", "fine", marks=pytest.mark.long),
    ],
)
def test_a_rare_answer_is_made_common(name, rare):
    answers = [case.expected for case in suite_of(name).cases if case.pool is Pool.HIDDEN and case.expected]
    assert 0.35 < answers.count(rare) / len(answers) < 0.65


@pytest.mark.long
def test_a_condition_is_both_met_and_broken():
    suite = suite_of("three equal counts")
    assert len(inputs(suite, valid=True)) >= 12
    assert "condition" in kinds(suite, Pool.HIDDEN)


@pytest.mark.long
def test_a_language_of_one_sentence_a_length_is_drawn_at_all_lengths():
    oracle = Oracle(scheme_of("S -> x S1 { S.n = S1.n + 1 } | y { S.n = 0 }"), "n")
    assert len(inputs(build_suite(oracle, seed=0), valid=True)) >= 130


@pytest.mark.long
def test_cycles_and_useless_symbols_do_not_stop_a_suite():
    answered = inputs(suite_of("a cycle and a useless symbol"), valid=True)
    assert len(answered) >= 50
    assert set("".join(answered)) == {"x", "y", "z"}  # the many trees of `z` agree


def test_a_tiny_language_gives_a_small_suite_with_all_of_it():
    suite = suite_of("three colours")
    assert sorted(inputs(suite, Pool.PROBE, valid=True)) == ["blue", "green", "red"]
    assert inputs(suite, Pool.HIDDEN)
    assert 4 <= len(inputs(suite, valid=False)) <= 20


def test_a_finite_language_is_shared_between_the_pools():
    suite = build_suite(Oracle(scheme_of("S -> digit1 digit2 { print(digit1.val - digit2.val) }")), seed=0)
    assert len(inputs(suite, valid=True)) >= 90
    assert len(inputs(suite, Pool.HIDDEN, valid=True)) >= 45


@pytest.mark.parametrize("size", [12, 50])
def test_the_size_is_met_with_the_instructors_inputs_in_their_pools(size):
    oracle = oracle_of("infix to postfix")
    suite = build_suite(oracle, seed=1, size=size, examples=["9 - 5", "+"], inputs=["1", "9 - 5", "1+"])
    assert len(suite.cases) == size
    assert [(case.input, case.expected) for case in suite.cases[:2]] == [("9 - 5", "9\n5\n-"), ("+", None)]
    assert {"1", "1+"} <= set(inputs(suite, Pool.HIDDEN))
    assert kinds(suite, Pool.HIDDEN) <= kinds(suite, Pool.PROBE)


def test_a_suite_depends_on_its_seed_and_not_on_hash_order():
    def built(seed):
        return build_suite(oracle_of("array types"), seed=seed, size=40)

    suite = "build_suite(oracle_of('array types'), seed=3, size=40)"
    program = f"from tests.support.engine.suites import *; print(ascii({suite}))"
    environment = os.environ | {"PYTHONHASHSEED": "12345"}
    elsewhere = subprocess.check_output([sys.executable, "-c", program], cwd=TESTS.parent, env=environment, text=True)
    here = built(3)
    assert elsewhere.strip() == ascii(here)
    assert len(set(inputs(here, Pool.HIDDEN)) & set(inputs(built(4), Pool.HIDDEN))) < 5


@pytest.mark.parametrize(
    ("text", "settings", "said"),
    [
        ("S -> a S1 { print(1) }", {}, "derives no sentence"),
        ("S -> a { print(1 / 0) }", {}, "no answer on the input `a`"),
        ("S -> a { S.v = 1 }", {"result": "value"}, "no attribute `value`"),
        ("S -> a { print(99999 * 99999) }", {}, "No input was found"),
        ("S -> a { print('x = a + b * c') }", {"compare": "execution"}, "one operator an instruction"),
    ],
)
def test_a_reference_that_gives_no_suite_says_why(text, settings, said):
    with pytest.raises(Unusable, match=said):
        build_suite(Oracle(scheme_of(text), **settings), seed=0)


def test_every_kind_has_a_description():
    assert [kind for kind in KINDS if str(message(f"kinds.{kind}")).startswith("kinds.")] == []
