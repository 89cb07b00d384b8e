from itertools import permutations
from random import Random
from statistics import fmean

from grader.judge.verify import verify
from tests.support.computed import PRODUCTS, computed, graded_answer, places, right_answer
from tests.support.engine.library import exercise_named

EXERCISE = computed("dependencies", PRODUCTS)
RIGHT = right_answer(EXERCISE, "3*5")
EDGES, ORDER = RIGHT["edges"], RIGHT["order"]


def report_on(**changes):
    return graded_answer(EXERCISE, RIGHT | changes)


def edges_of(reference, text):
    return {f"{source}>{target}" for source, target in right_answer(computed("dependencies", reference), text)["edges"]}


def test_the_graph_is_the_textbooks():
    assert edges_of(PRODUCTS, "3*5") == {
        *("digit#3.lexval>F#2.val", "digit#7.lexval>F#6.val", "F#2.val>T'#4.inh", "T'#4.inh>T'#8.inh"),
        *("F#6.val>T'#8.inh", "T'#8.inh>T'#8.syn", "T'#8.syn>T'#4.syn", "T'#4.syn>T#1.val"),
    }


def test_an_effect_is_a_dummy_attribute_a_local_is_none_and_both_branches_count():
    declarations = exercise_named("graph-declarations").texts["reference.sdt"]
    assert edges_of(declarations, "int a") == {"T#2.type>L#4.inh", "L#4.inh>L#4.addtype", "id#5.entry>L#4.addtype"}
    scheme = "S -> A { x = A.p; if x > 0 then S.v = A.q else S.v = A.r; S.v = S.v + 1 }\n"
    scheme += "A -> a { A.p = 1; A.q = 2; A.r = 3 }"
    assert edges_of(scheme, "a") == {"A#2.p>S#1.v", "A#2.q>S#1.v", "A#2.r>S#1.v"}


def test_a_graph_is_set_though_the_scheme_cannot_run_and_is_ambiguous():
    scheme = "B -> B1 sub B2 { B.ht = B1.ht - B2.ht } | text { B.ht = getHt(text.lexval) }"
    exercise = computed("dependencies", scheme, '[input]\nfixed = "text sub text sub text"')
    assert verify(exercise).ok
    assert edges_of(scheme, "text sub text") == {
        *("text#3.lexval>B#2.ht", "text#6.lexval>B#5.ht", "B#2.ht>B#1.ht", "B#5.ht>B#1.ht")
    }
    assert not verify(computed("dependencies", scheme, '[input]\nfixed = "text sub"')).ok


def test_any_valid_order_is_right_with_or_without_the_lexers_attributes():
    tail = ["T'#8.inh", "T'#8.syn", "T'#4.syn", "T#1.val"]
    assert report_on(order=["F#6.val", "F#2.val", "T'#4.inh", *tail]).score == 100
    assert report_on(order=["digit#3.lexval", "F#2.val", "T'#4.inh", "digit#7.lexval", "F#6.val", *tail]).score == 100
    assert places(report_on(order=["F#6.val", "T'#4.inh", "F#2.val", *tail])) == (["T'#4.inh"], [])


def test_an_edge_that_is_missing_misplaced_or_reversed_costs_the_same():
    others = [edge for edge in EDGES if edge != ["F#6.val", "T'#8.inh"]]
    added = [[], [["F#2.val", "T'#8.inh"]], [["T'#8.inh", "F#6.val"]]]
    assert {report_on(edges=others + more).score for more in added} == {91.2}
    assert "F#6" not in repr(report_on(edges=others).wrong_places)


def test_arrows_that_all_point_backwards_earn_half():
    assert report_on(edges=[edge[::-1] for edge in EDGES]).score == 65


def test_an_order_that_fits_the_students_own_edges_is_not_charged_again():
    order = [name for name in ORDER if name != "F#6.val"] + ["F#6.val"]
    report = report_on(edges=[edge for edge in EDGES if edge[0] != "F#6.val"], order=order)
    assert (places(report), report.score) == ((["T'#8.inh"], ["order"]), 87.5)


def test_guessing_does_not_pay():
    every, random = list(permutations(ORDER, 2)), Random(1)
    assert report_on(edges=every, order=[]).score == report_on(edges=[], order=ORDER[::-1]).score == 0
    assert report_on(edges=[], order=ORDER[:1]).score == 0
    guesses = [report_on(edges=random.sample(every, 8), order=random.sample(ORDER, 9)).score for _ in range(30)]
    assert fmean(guesses) < 5
