import pytest

from grader.diagnostics import Unusable
from grader.evaluation.translator import Translator
from grader.suite.model import Case, Pool
from grader.suite.reference.observation import Bounds
from grader.suite.reference.oracle import Oracle
from tests.support.engine.suites import oracle_of, scheme_of

SUMS, CALCULATOR = "sums from left to right", "declared precedence with division"
UNFAIR = "unfair"


def answer(oracle, text):
    case = oracle.case(text, Pool.PROBE, "typical")
    return case.expected if case else UNFAIR


def test_a_case_has_the_answer_the_productions_and_the_generated_names():
    assert oracle_of(SUMS).case("9-5", Pool.HIDDEN, "long") == Case("9-5", "4", Pool.HIDDEN, "long", (0, 2, 3, 4))
    assert oracle_of("code for while").case("while(a)f;", Pool.PROBE, "long").generated_names == ("L1", "L2", "L3")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (SUMS, "", None),
        (SUMS, "-1", None),
        (SUMS, "1+2?", None),
        (SUMS, "2147483646+1", "2147483647"),
        (SUMS, "2147483647+1-5", UNFAIR),
        (SUMS, "1" + "+1" * 100, UNFAIR),
        (SUMS, "1 + 2", UNFAIR),
        (SUMS, "9 5", UNFAIR),
        (SUMS, "1+2$", UNFAIR),
        (SUMS, "1#2", UNFAIR),
        ("declarations", "int a,b", "a : integer\nb : integer"),
        ("declarations", "int a b", None),
        ("declarations", "int a, b", UNFAIR),
        ("declarations", "inta", None),
        ("declarations", "int real", None),
        ("declarations", "int " + "a" * 31, "a" * 31 + " : integer"),
        ("declarations", "int " + "a" * 32, UNFAIR),
        ("declarations", "int t1", UNFAIR),
        ("registers", "unit use A done", "1"),
        ("registers", "unit useA done", UNFAIR),
        ("registers", "unit use done", None),
        ("registers", "unit usedone", UNFAIR),
        ("truth values", "not true or(false)", "false"),
        ("truth values", "nottrue", UNFAIR),
        ("truth values", "true false", None),
        ("dangling else", "if a then", None),
        ("dangling else", "a b", UNFAIR),
        ("dangling else", "if a then if b then c else d", "2"),
        ("ambiguous sums", "(1-2)-3", "-4"),
        ("ambiguous sums", "1-2-3", UNFAIR),
        ("ends in its own marker", "1+2#", "3"),
        ("ends in its own marker", "1+#", None),
        ("ends in its own marker", "1#2", UNFAIR),
        ("ends in its own marker", "1$#", UNFAIR),
        ("ends in a line end", "1+2\n", "3"),
        ("ends in a line end", "1+2", UNFAIR),
        ("ends in a line end", "1\n2", UNFAIR),
        ("three equal counts", "abc", "1"),
        ("three equal counts", "aabc", None),
        (CALCULATOR, "1/4", "0.25"),
        (CALCULATOR, "1/3", "0.333333333333333"),
        (CALCULATOR, "1/0", UNFAIR),
        (CALCULATOR, "1/2+", None),
        (CALCULATOR, "1/0+", UNFAIR),
        (CALCULATOR, "(1/(2-2)?", UNFAIR),
        (CALCULATOR, "1/49*49", UNFAIR),
        (CALCULATOR, "1111*1111", UNFAIR),
        ("real numbers", "100000.1-100000", UNFAIR),
        ("real numbers", "1.5-0.2", "1.3"),
        ("binary fraction", ".1" + "0" * 100, "0.5"),
        ("binary fraction", ".1" + "0" * 30 + "1", UNFAIR),
    ],
)
def test_only_fair_inputs_get_a_case(name, text, expected):
    assert answer(oracle_of(name), text) == expected


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        (SUMS, "2147483647+1-5", "integers"),
        (SUMS, "1" + "+1" * 100, "size"),
        (SUMS, "1 + 2", "blanks"),
        (SUMS, "1+2$", "end-marker"),
        (SUMS, "9 5", "lexing"),
        ("ambiguous sums", "1-2-3", "trees-differ"),
        ("ambiguous sums", "1" + "-0" * 90, "many-trees"),
        (CALCULATOR, "1/0", "division"),
        (CALCULATOR, "1/0+", "early-failure"),
        (CALCULATOR, "1/49*49", "reals"),
    ],
)
def test_an_input_is_left_out_for_a_reason(name, text, reason):
    assert oracle_of(name).examine(text).reason == reason


def test_an_ambiguous_input_is_fair_only_if_every_tree_agrees():
    oracle = oracle_of("ambiguous sums")
    assert answer(oracle, "9" + "-0" * 15) == "9"  # of nearly ten million trees
    assert answer(oracle, "9-0-0-1") == UNFAIR  # grouped wholly to the left or to the right it is 8, but not otherwise


def test_a_scheme_owes_the_answer_on_every_tree_only_where_the_reference_does():
    def wrong_run(reference, rules):
        translator = Translator(scheme_of(rules))
        return Oracle(scheme_of(reference), "n").wrong_on_another_tree(translator, translator.run("a,a,a"), "n")

    counts = "L -> L1 , L2 { L.n = L1.n + L2.n } | a { L.n = 1 }"
    leans_right = counts.replace("L1.n +", "1 +")
    assert wrong_run(counts, leans_right).attributes == {"n": "2"}
    assert wrong_run(counts, counts) is None
    assert wrong_run(counts, f"%right ,\n{leans_right}") is None
    assert wrong_run("L -> L1 , a { L.n = L1.n + 1 } | a { L.n = 1 }", leans_right) is None


def test_error_rejects_but_not_after_an_overflow():
    oracle = Oracle(scheme_of("S -> num { if num.val * num.val > 50 then error('large'); S.v = num.val }"), "v")
    assert [answer(oracle, text) for text in ("7", "8", "99999")] == ["7", None, UNFAIR]
    assert oracle.observe_chosen("8").expected is None


def test_the_exercise_may_say_otherwise():
    sums = oracle_of(SUMS).reference
    assert answer(Oracle(sums, "val", bounds=Bounds(integer=2**63)), "2147483647+1") == "2147483648"
    assert answer(Oracle(sums, "val", bounds=Bounds(depth=4)), "1+2+3+4") == UNFAIR
    assert [answer(Oracle(sums, "val", end_marker="@"), text) for text in ("1@", "1$")] == [UNFAIR, None]


def test_an_input_that_the_instructor_chose_needs_no_fairness_but_an_answer():
    assert oracle_of(SUMS).observe_chosen("2147483647 + 1").expected == "2147483648"
    with pytest.raises(Unusable, match="no answer on the input `1/0`"):
        oracle_of(CALCULATOR).observe_chosen("1/0")
    with pytest.raises(Unusable, match="no attribute `value`"):
        Oracle(scheme_of("S -> a { S.v = 1 }"), "value").observe_chosen("a")
