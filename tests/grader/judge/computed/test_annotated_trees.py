import pytest

from tests.support.computed import PRODUCTS, computed, graded_answer, nodes_of, places, right_answer
from tests.support.engine.library import exercise_named

SUMS = "E -> E1 + E2 { E.v = E1.v + E2.v } | E1 * E2 { E.v = E1.v * E2.v } | digit { E.v = digit.lexval }\n"


def from_library(name):
    return computed("tree", exercise_named(name).texts["reference.sdt"])


def rewritten(exercise, text, change, of=None):
    """The report on a right answer, to the input `of` if given, with each value passed through `change`."""
    answer = right_answer(exercise, of or text) | {"input": text}
    for number, node in enumerate(nodes_of(answer["tree"]), 1):
        node["values"] = {name: change(value, number) for name, value in node.get("values", {}).items()}
    return graded_answer(exercise, answer)


def node(value, *children):
    """Of SUMS."""
    return {"symbol": "E", "values": {"v": value}, "children": list(children or [{"symbol": "digit"}])}


def replacing(*pairs):
    def change(value, number):
        for old, new in pairs:
            value = value.replace(old, new)
        return value

    return change


def test_a_slip_is_charged_once_and_the_right_value_is_not_told():
    report = rewritten(computed("tree", PRODUCTS), "3*5*2", replacing(("15", "8"), ("30", "16")))
    charged, following = places(report)
    assert (charged, len(following), report.score) == (["T'#8.inh"], 5, 94.0)
    assert "T'1.inh = T'.inh * F.val" in str(report.wrong_places[0].why) and "15" not in repr(report.wrong_places)


def test_true_values_after_a_slip_are_right_too():
    report = rewritten(computed("tree", PRODUCTS), "3*5", lambda value, number: "4" if number == 2 else value)
    assert places(report) == (["F#2.val"], [])


def test_the_same_slip_on_other_inputs_has_the_same_signature():
    exercise = computed("tree", PRODUCTS)
    one, other = rewritten(exercise, "3*5", replacing(("15", "8"))), rewritten(exercise, "4*6", replacing(("24", "10")))
    third = rewritten(exercise, "3*5", lambda value, number: "4" if number == 2 else value)
    assert one.staff.signature == other.staff.signature != third.staff.signature
    assert one.staff.suspect_productions == (1,)


@pytest.mark.parametrize("filler", ["", "0", "1", "x", "1/0", "9" * 3000])
def test_one_value_everywhere_earns_only_the_tree(filler):
    assert rewritten(computed("tree", PRODUCTS), "3*5*2", lambda *_: filler).score == 40


def test_a_value_that_makes_a_rule_fail_costs_no_other():
    report = rewritten(computed("tree", PRODUCTS), "3*5*2", lambda value, number: "three" if number == 2 else value)
    assert places(report) == (["F#2.val"], [])


def test_values_on_a_wrong_tree_are_not_charged_but_a_small_tree_earns_little():
    exercise = computed("tree", PRODUCTS)
    shorter, least = (rewritten(exercise, "3*5*2", lambda value, _: value, of) for of in ("3*5", "3"))
    assert places(shorter) == (["T'#8"], []) and 50 < shorter.score < 70
    assert least.score < 35


def test_a_student_may_round_and_go_on_from_there():
    exercise = computed("tree", "S -> A { S.v = 3 * A.v }\nA -> num { A.v = 1 / num.val }")
    scores = [
        rewritten(exercise, "3", lambda _, n, pair=pair: pair[n - 1]).score
        for pair in (("1", "1/3"), ("0.99", "0.33"), ("1", "0.34"))
    ]
    assert scores == [100, 100, 70]


def test_an_open_node_is_named():
    exercise = computed("tree", PRODUCTS)
    answer = right_answer(exercise, "3*5")
    last = nodes_of(answer["tree"])[-1]
    del last["children"], last["values"]["syn"]
    report = graded_answer(exercise, answer)
    assert places(report) == (["T'#8"], []) and report.score > 60


@pytest.mark.parametrize(("precedence", "is_right"), [("", True), ("%left +\n%left *\n", False)])
def test_any_tree_of_an_ambiguous_input_is_right_unless_precedence_rules_it_out(precedence, is_right):
    left = node(20, node(5, node(2), {"symbol": "+"}, node(3)), {"symbol": "*"}, node(4))
    right = node(14, node(2), {"symbol": "+"}, node(12, node(3), {"symbol": "*"}, node(4)))
    exercise = computed("tree", precedence + SUMS)
    scores = [graded_answer(exercise, {"ask": "tree", "input": "2+3*4", "tree": tree}).score for tree in (left, right)]
    assert (scores[0] == 100, scores[1]) == (is_right, 100)


def test_precedence_binds_where_it_settles_only_part_of_an_input():
    def joined(left, sign, right):
        values = [int(each["values"]["v"]) for each in (left, right)]
        return node(sum(values) if sign == "+" else values[0] * values[1], left, {"symbol": sign}, right)

    sums = joined(joined(node(1), "+", node(2)), "+", node(3)), joined(node(1), "+", joined(node(2), "+", node(3)))
    exercise = computed("tree", "%left +\n" + SUMS)
    answers = [{"ask": "tree", "input": "1+2+3*4", "tree": joined(each, "*", node(4))} for each in sums]
    assert [graded_answer(exercise, each).score == 100 for each in answers] == [True, False]


@pytest.mark.parametrize(
    ("name", "text", "pairs"),
    [
        ("binary-fractions", ".101", [("0.625", "5/8"), ("0.125", "2^-3"), ("0.5", "０．５０")]),
        ("three-address-code", "x=a*b+c;", [("t1", "u"), ("t2", "t₁"), ("\n", "; "), (" = ", ":="), ("''", "")]),
        ("while-code", "while(a)b;", [("L1", "next"), ("L2", "L1"), ("L3", "top"), ("goto", "GOTO")]),
        ("syntax-trees", "a-4+c", [("(+ (- a 4) c)", "+(-(a, 4), c)"), ("(- a 4)", "a - 4")]),
        ("syntax-trees", "a-4", [("(- a 4)", "new Node('-', new Leaf(id, a), mkleaf(num, 4))")]),
        ("array-types", "int[2][3]", [(", ", "，"), ("integer", "“Integer”")]),
        ("signed-binary", "-10", [("true", "T"), ("-2", "− 2")]),
        ("csv-rows", "a,b;c,d", [("[", "{"), ("]", "}")]),
    ],
)
def test_values_are_read_as_a_teacher_reads_them(name, text, pairs):
    exercise = computed("tree", exercise_named(name).texts["reference.sdt"], '[tokens]\ntext = "[a-z]+"')
    assert places(rewritten(exercise, text, replacing(*pairs))) == ([], [])


@pytest.mark.parametrize(
    ("name", "text", "pairs"),
    [
        ("three-address-code", "x=a*b+c;", [("t2", "t1")]),
        ("three-address-code", "x=a*b;", [("t1", "a")]),
        ("three-address-code", "x=a*b+c;", [("a * b", "b * a")]),
        ("syntax-trees", "a-4+c", [("(- a 4)", "(- 4 a)")]),
        ("array-types", "int[2][3]", [("array(3, integer)", "array(integer, 3)")]),
        ("c-declarations", "int a,b", [("integer", "real")]),
    ],
)
def test_a_slip_in_code_a_tree_or_a_type_is_wrong_once(name, text, pairs):
    charged, _ = places(rewritten(from_library(name), text, replacing(*pairs)))
    assert len(charged) == 1
