from dataclasses import replace
from random import Random

import pytest

from grader.grammar.correspondence import correspondence
from grader.grammar.derive import sample_texts, sentence_using, shortest_derivations, spell
from grader.grammar.examples import Examples, find_ambiguity
from grader.grammar.lalr import Reduce, lalr_table
from grader.grammar.ll import ll1_table
from grader.grammar.model import Production
from grader.grammar.parser import parser_for
from grader.grammar.sets import END, useful_productions
from tests.support.engine.grammars import grammar_of, random_grammar, tree_counts

GRAMMARS = [random_grammar(Random(seed)) for seed in range(200)]


def test_the_shortest_sentence_is_the_shortest():
    for grammar in GRAMMARS:
        sentence, language = shortest_derivations(grammar).sentences.get("S"), tree_counts(grammar, 4)
        if language:
            assert "".join(sentence) in language and len(sentence) == min(map(len, language))
        else:
            assert sentence is None or len(sentence) > 4


def test_exactly_the_useful_productions_have_a_sentence():
    for grammar in GRAMMARS:
        having = [index for index in range(len(grammar.productions)) if sentence_using(grammar, index) is not None]
        assert tuple(having) == useful_productions(grammar)
    assert sentence_using(grammar_of("S -> x x A | A y | z ; A -> a | b A"), 4) == ("b", "a", "y")


@pytest.mark.parametrize(
    ("texts", "spelt"),
    [("int x , y", "int x,y"), ("1 2 + x 1", "1 2+x 1"), ("1 . 5 + 1 . x", "1. 5+1.x"), ("+ + +", "+ + +"), ("", "")],
)
def test_blanks_stand_only_where_tokens_would_run_together(texts, spelt):
    grammar = grammar_of("S -> int id , num + ++ .", id="[a-z][a-z0-9]*", num=r"[0-9]+(\.[0-9]+)?")
    assert spell(grammar, texts.split()) == spelt


@pytest.mark.parametrize(
    ("rules", "texts", "spelt"),
    [
        ("S -> program int id num ( )", "program int X 1 ( int ) 2 int", "program int X1(int)2 int"),
        ("S -> x h sub", "x h sub x x", "xh sub xx"),
        ("S -> a b num n", "a a b b 1 n", "aabb1n"),
        ("S -> I V X IV", "X IV", "XIV"),
    ],
)
def test_a_keyword_stands_apart_but_a_letter_does_not(rules, texts, spelt):
    assert spell(grammar_of(rules, id="[P-Z]+" if "id" in rules else "_", num="[0-9]+"), texts.split()) == spelt


def test_a_sample_is_not_a_literal_of_the_grammar():
    grammar = grammar_of("S -> a id 1 num", id="[a-z]+", num="[0-9]+")
    text = spell(grammar, sample_texts(grammar, grammar.productions[0].body))
    assert parser_for(grammar).parse(text).tree.production == 0


def test_each_conflict_has_sentences_that_meet_it():
    checked = 0
    for grammar in GRAMMARS[:120]:
        examples = Examples(grammar)
        shown = [(each, examples.of_ll_conflict(each), len(each.productions)) for each in ll1_table(grammar).conflicts]
        for each in lalr_table(grammar).conflicts:
            shown.append((each, examples.of_lr_conflict(each), sum(isinstance(move, Reduce) for move in each.moves)))
        for conflict, contexts, wanted in shown:
            assert len(contexts) == wanted, grammar
            for context in contexts:
                assert (*context.after, END)[0] == conflict.lookahead
                assert parser_for(grammar).parse("".join(context.around(()))).tree
                checked += 1
    assert checked > 300


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ("E -> E + E | a", "a+a+a"),
        ("S -> i S | i S e S | x", "iixex"),
        ("S -> A | B ; A -> a A | c ; B -> a B | c", "c"),
        ("S -> a S a | b S b | ", None),
        ("S -> A x y | B x z ; A -> a ; B -> a", None),
    ],
)
def test_ambiguity_is_found_with_a_short_input(grammar, text):
    found = find_ambiguity(grammar_of(grammar))
    assert (found and found.text) == text


def test_renaming_and_reordering_keep_the_correspondence():
    for seed, grammar in enumerate(GRAMMARS):
        random = Random(seed)
        names = dict(zip("SABC", random.sample("SABCX", 4), strict=True))
        first, *rest = grammar.productions
        productions = [
            Production(names[each.head], tuple(names.get(symbol, symbol) for symbol in each.body))
            for each in (first, *random.sample(rest, len(rest)))
        ]
        found = correspondence(grammar, replace(grammar, productions=tuple(productions)))
        assert set(found.productions) >= set(useful_productions(grammar))
        for index, other in found.productions.items():
            own = grammar.productions[index]
            body = tuple(found.nonterminals.get(symbol, symbol) for symbol in own.body)
            assert Production(found.nonterminals[own.head], body) == productions[other]


@pytest.mark.parametrize("other", ["E -> T - E | T ; T -> a", "E -> E + T | T ; T -> a", "E -> T - T | T ; T -> a"])
def test_another_grammar_does_not_correspond(other):
    assert correspondence(grammar_of(other), grammar_of("E -> E - T | T ; T -> a")) is None
