from graphlib import CycleError, TopologicalSorter
from random import Random

import pytest

from grader.analysis.circularity import circularity, is_strongly_noncircular
from grader.grammar.parser import parser_for
from grader.grammar.tree import Node
from grader.notation.actions import Attribute, walk
from tests.support.engine.analysis import analysed, random_flow, read, some_trees
from tests.support.engine.grammars import random_grammar
from tests.support.timing import cpu_time


def has_cycle(scheme, tree):
    """Builds the whole tree's dependency graph. A node is named by its path, as subtrees are shared."""
    needs, pending = {}, [((), tree)]
    while pending:
        path, node = pending.pop()
        pending += [((*path, at), child) for at, child in enumerate(node.children, 1) if isinstance(child, Node)]
        for rule in scheme.alternatives[node.production].actions[0][1].statements:
            parts = (part for part in walk(rule) if isinstance(part, Attribute))
            target, *sources = [((*path, part.position) if part.position else path, part.name) for part in parts]
            needs[target] = sources
    try:
        TopologicalSorter(needs).prepare()
    except CycleError:
        return True
    return False


def test_agrees_with_brute_force_on_small_trees():
    verdicts = []
    for seed in range(300):
        random = Random(seed)
        scheme = random_flow(random_grammar(random), random, left_to_right=False)
        found = circularity(scheme)
        heights = (2, 3, 4, 5, 6, 7) * 5 if found.cycles else (2, 3)
        trees = (tree for height in heights for tree in some_trees(scheme.grammar, height, 25, random))
        assert found.decided
        assert any(has_cycle(scheme, tree) for tree in trees) == bool(found.cycles), seed
        for cycle in found.cycles:
            parse = parser_for(scheme.grammar).parse("".join(cycle.sentence))
            assert parse.ambiguous or has_cycle(scheme, parse.tree), seed
        verdicts.append(found.noncircular)
    assert min(verdicts.count(True), verdicts.count(False)) > 30


def test_the_exact_test_clears_what_the_strong_test_suspects():
    scheme = read("S -> A {A.i = A.t; A.j = A.s}\nA -> a {A.s = A.i; A.t = 1} | b {A.s = 5; A.t = A.j}")
    assert not is_strongly_noncircular(scheme)
    assert circularity(scheme).noncircular


def test_the_cycle_is_spelt_out_with_the_shortest_input_that_has_it():
    text = "S -> x A {A.i = A.s}\nA -> a {A.s = 1} | ( B ) {B.i = A.i; A.s = B.s}\nB -> b {B.s = 2} | c c {B.s = B.i}"
    (fault,) = analysed(text).diagnostics
    assert (fault.code, fault.span.line, fault.span.column) == ("circular", 1, 17)
    assert "`x(cc)`" in fault.text()
    for link in ("`A.i` needs `A.s`", "`A.s` needs `B.s`", "`B.s` needs `B.i`", "`B.i` needs `A.i`"):
        assert link in fault.text()


def test_a_cycle_through_a_variable_is_found():
    assert not circularity(read("S -> A {x = A.s; A.i = x + 1}\nA -> a {A.s = A.i}")).noncircular


@pytest.mark.no_cover
def test_an_exponential_scheme_is_answered_and_said_to_be_undecided():
    size = 9

    def shuffle(order):
        return "; ".join(f"A1.i{to} = A.i{at}; A.s{at} = A1.s{at}" for at, to in enumerate(order))

    text = "\n".join(
        [
            "S -> A B {B.i = B.t; B.j = B.s; " + "; ".join(f"A.i{at} = 0" for at in range(size)) + "}",
            "B -> a {B.s = B.i; B.t = 1} | b {B.s = 5; B.t = B.j}",
            "A -> x A1 {" + shuffle([1, 0, *range(2, size)]) + "}",
            "A -> y A1 {" + shuffle([*range(1, size), 0]) + "}",
            "A -> z {" + "; ".join(f"A.s{at} = A.i{at}" for at in range(size)) + "}",
        ]
    )
    with cpu_time() as spent:
        analysis = analysed(text)
    assert spent.seconds < 5
    assert [fault.code for fault in analysis.diagnostics] == ["too-complex"]
    assert not analysis.properties["noncircular"] and analysis.why_not("noncircular")
