import re
import subprocess
from random import Random

import pytest

from grader.grammar.lalr import Reduce, Shift, lalr_table
from grader.grammar.ll import LLConflict, left_recursions, ll1_table
from grader.grammar.sets import END, first_of, first_sets, follow_sets, nullable, productive, reachable
from tests.support.engine.grammars import grammar_of, random_grammar, tree_counts, words

PREDICTIVE = grammar_of("E -> T R ; R -> + T R | ; T -> F Q ; Q -> * F Q | ; F -> ( E ) | a")


def test_first_and_follow_of_the_expression_grammar():
    assert nullable(PREDICTIVE) == {"R", "Q"}
    assert first_sets(PREDICTIVE)["E"] == {"(", "a"}
    assert first_of(PREDICTIVE, ["Q", "R", ")", "a"]) == {"*", "+", ")"}
    assert follow_sets(PREDICTIVE) == {
        **dict.fromkeys("ER", frozenset({")", END})),
        **dict.fromkeys("TQ", frozenset({"+", ")", END})),
        "F": {"*", "+", ")", END},
    }


def test_useless_symbols_are_found_and_cause_no_conflict():
    grammar = grammar_of("S -> a | a L ; L -> L a ; U -> b | b")
    assert productive(grammar) == {"S", "U", "a", "b"}
    assert reachable(grammar) == {"S", "L", "a"}
    assert ll1_table(grammar).conflicts == lalr_table(grammar).conflicts == ()


def test_the_dangling_else_conflicts_in_both_tables():
    grammar = grammar_of("S -> i S E | a ; E -> e S | ")
    assert ll1_table(grammar).conflicts == (LLConflict("E", "e", (2, 3)),)
    (conflict,) = lalr_table(grammar).conflicts
    assert (conflict.lookahead, type(conflict.moves[0]), conflict.moves[1]) == ("e", Shift, Reduce(3))


def test_lalr_lies_between_slr_and_canonical_lr():
    assert not lalr_table(grammar_of("S -> L = R | R ; L -> * R | i ; R -> L")).conflicts
    assert len(lalr_table(grammar_of("S -> a A d | b B d | a B e | b A e ; A -> c ; B -> c")).conflicts) == 2


def predicts(grammar, word):
    stack, rest = [grammar.start], [END, *reversed(word)]
    while stack:
        symbol = stack.pop()
        if not grammar.is_nonterminal(symbol):
            if symbol != rest.pop():
                return False
        elif (index := ll1_table(grammar).rows[symbol].get(rest[-1])) is None:
            return False
        else:
            stack += reversed(grammar.productions[index].body)
    return rest == [END]


def test_a_table_without_conflicts_predicts_exactly_the_language():
    grammars = [grammar for seed in range(600) if not ll1_table(grammar := random_grammar(Random(seed))).conflicts]
    assert len(grammars) > 100
    for grammar in grammars:
        assert tree_counts(grammar, 4) == {word: 1 for word in words("ab", 4) if predicts(grammar, word)}, grammar


@pytest.mark.parametrize(
    ("grammar", "chains"),
    [
        ("E -> E + a | a", ((0,),)),
        ("S -> A a | b ; A -> S c", ((0, 2),)),
        ("S -> N S a | b ; N -> ", ((0,),)),
        ("S -> N S a | b ; N -> n", ()),
    ],
)
def test_left_recursion(grammar, chains):
    assert left_recursions(grammar_of(grammar)) == chains


def bison_conflicts(grammar, folder):
    def spelt(symbols):
        return " ".join(symbol if grammar.is_nonterminal(symbol) else f"'{symbol}'" for symbol in symbols)

    lines = [f"%{level.associativity} {spelt(level.terminals)}" for level in grammar.precedences]
    lines += ["%%", *(f"{production.head}: {spelt(production.body)};" for production in grammar.productions)]
    (folder / "grammar.y").write_text("\n".join(lines))
    # With no C to write, Bison does not start m4, which takes most of its time.
    command = ["bison", "--feature=syntax-only", "grammar.y"]
    said = subprocess.run(["env", "LC_ALL=C", *command], cwd=folder, capture_output=True, text=True, check=True).stderr
    counts = [re.search(rf"(\d+) {kind}/reduce conflict", said) for kind in ("shift", "reduce")]
    return [int(count[1]) if count else 0 for count in counts]


@pytest.mark.needs("bison")
@pytest.mark.parametrize("associativities", [(), ("left", "right"), ("left", "right", "nonassoc")], ids=str)
def test_conflicts_agree_with_bison(associativities, tmp_path):
    verdicts = []
    for seed in range(200):
        grammar = random_grammar(Random(f"{seed} {associativities}"), "abc", associativities)
        if grammar.start in productive(grammar):
            cells = [conflict.moves for conflict in lalr_table(grammar).conflicts]
            shifts = sum(not isinstance(cell[0], Reduce) for cell in cells)
            reductions = sum(sum(isinstance(move, Reduce) for move in cell) - 1 for cell in cells)
            assert [shifts, reductions] == bison_conflicts(grammar, tmp_path), grammar
            verdicts.append(not cells)
    assert min(verdicts.count(True), verdicts.count(False)) > 25
