"""Running all the trees of an input at once gives what running them one by one does."""

from random import Random

import pytest

from grader.evaluation.translator import Translator
from grader.grammar.budget import OverBudget
from grader.grammar.parser import parser_for
from tests.support.engine.suites import scheme_of

SCHEMES = [
    "E -> E1 + E2 { E.v = E1.v + E2.v } | E1 - E2 { E.v = E1.v - E2.v } | num { E.v = num.val }",
    "%left +\nE -> E1 + E2 { E.v = 2 * E1.v + E2.v } | E1 - E2 { E.v = E1.v - E2.v } | num { E.v = num.val }",
    "E -> E1 + E2 { print('+') } | E1 - { print('-') } E2 | num { print(num.val) }",
    "E -> E1 + E2 { E.a = newtemp(); gen(E.a, E1.a, E2.a) } | E1 - E2 { E.a = E2.a } | num { E.a = num.val }",
    "E -> E1 + E2 { n = n + 1; E.t = pair(E1.t, n) } | E1 - E2 { E.t = [E2.t] } | num { E.t = put({}, num.val, n) }",
    "S -> { E.d = 0 } E\nE -> { E1.d = E.d + 1 } E1 + { E2.d = E.d } E2\n"
    "E -> { E1.d = E.d } E1 - { E2.d = E.d } E2 | num { print(E.d) }",
    "E -> E1 + E2 { E.v = E1.v / E2.v } | E1 - E2 { condition: E1.v >= E2.v; E.v = E1.v - E2.v }\n"
    "E -> num { E.v = num.val }",
]


def endings(runs):
    return {run.problem.code if run.problem else (run.output, *run.attributes.items()) for run in runs}


@pytest.mark.parametrize("text", SCHEMES)
def test_the_same_endings_as_tree_by_tree(text):
    scheme, random = scheme_of(text), Random(0)
    translator, varied = Translator(scheme), 0
    for size in (1, 2, 3, 3, 4, 4, 4, 4):
        sentence = "3" + "".join(random.choice("+-") + random.choice("012") for _ in range(size))
        trees = parser_for(scheme.grammar).forest(sentence).trees(100)
        expected = endings(translator.run_tree(tree, sentence) for tree in trees)
        assert endings(translator.run_every_tree(sentence)) == expected
        varied += len(expected) > 1
    assert varied


def test_a_forest_has_the_trees_that_precedence_leaves():
    plain, with_precedence = (parser_for(scheme_of(text).grammar) for text in SCHEMES[:2])
    assert [len(plain.forest("1" + "+1" * size).trees(100)) for size in range(6)] == [1, 1, 2, 5, 14, 42]
    assert [len(with_precedence.forest(text).trees(100)) for text in ("1+1+1+1", "1+1+1-1")] == [1, 2]


def test_endless_trees_are_done_if_they_agree():
    rules = "S -> S1 S2 {{ S.n = S1.n + S2.n + {} }} | a {{ S.n = 1 }} | ε {{ S.n = 0 }}"
    assert endings(Translator(scheme_of(rules.format(0))).run_every_tree("aaa")) == {("", ("n", "3"))}
    with pytest.raises(OverBudget):
        Translator(scheme_of(rules.format(1))).run_every_tree("aaa")


def test_a_definition_that_needs_two_passes_is_run_tree_by_tree():
    rules = "S -> L { L.all = L.n; S.v = L.v }\nL -> a { L.n = 1; L.v = L.all }\n"
    rules += "L -> L1 L2 { L1.all = L.all; L2.all = L.all; L.n = L1.n + L2.n; L.v = L1.v - L2.v }"
    translator = Translator(scheme_of(rules))
    assert {run.attributes["v"] for run in translator.run_every_tree("aaa")} == {"3", "-3"}
    with pytest.raises(OverBudget):
        translator.run_every_tree("a" * 12)
