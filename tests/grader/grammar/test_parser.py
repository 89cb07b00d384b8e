from random import Random

import pytest

from grader.diagnostics import Unusable
from grader.grammar.budget import SearchBudget
from grader.grammar.general import Forest
from grader.grammar.lalr import lalr_table
from grader.grammar.lexer import lexer_for
from grader.grammar.parser import GaveUp, Rejected, parser_for
from grader.grammar.sets import END
from grader.grammar.tree import Node, preorder
from tests.support.engine.grammars import derives, grammar_of, grouping, random_grammar, tree_counts, words
from tests.support.timing import cpu_time

EXPRESSIONS = "E -> E + T | T ; T -> T * F | F ; F -> ( E ) | a"
OPERATORS = "E -> E + E | E * E | E ^ E | E < E | a"
LEVELS = ("nonassoc <", "left +", "left *", "right ^")


def parsed(grammar, text):
    try:
        return parser_for(grammar).parse(text)
    except GaveUp:
        raise
    except Rejected:
        return None


def shape(tree):
    return [node.production for node in preorder(tree) if isinstance(node, Node)]


@pytest.mark.parametrize("seeds", [range(250), pytest.param(range(250, 2000), marks=pytest.mark.long)], ids=str)
def test_agrees_with_brute_force_on_membership_and_ambiguity(seeds):
    seen = set()
    for seed in seeds:
        grammar = random_grammar(Random(seed))
        counts = tree_counts(grammar, 5)
        for word in words("ab", 5):
            parse = parsed(grammar, word)
            seen.add(counts.get(word, 0))
            assert (1 + parse.ambiguous if parse else 0) == counts.get(word, 0), (seed, word)
            if parse and parse.ambiguous:
                first, second = parser_for(grammar).two_trees(word)
                assert shape(parse.tree) == shape(first) != shape(second), (seed, word)
                assert derives(grammar, second, word), (seed, word)
            assert not parse or derives(grammar, parse.tree, word), (seed, word)
    assert seen == {0, 1, 2}


def test_left_and_right_never_change_the_language():
    for seed in range(200):
        grammar = random_grammar(Random(seed), associativities=["left", "right"])
        counts = tree_counts(grammar, 5)
        for word in words("ab", 5):
            parse = parsed(grammar, word)
            assert bool(parse) == (word in counts), (seed, word)
            assert not parse or (derives(grammar, parse.tree, word) and counts[word] > parse.ambiguous), (seed, word)


@pytest.mark.parametrize(
    ("text", "grouped"), [("a+a+a", "((a+a)+a)"), ("a+a*a", "(a+(a*a))"), ("a^a^a<a*a", "((a^(a^a))<(a*a))")]
)
def test_precedence_settles_ambiguity(text, grouped):
    parse = parsed(grammar_of(OPERATORS, *LEVELS), text)
    assert (grouping(parse.tree), parse.ambiguous) == (grouped, False)


@pytest.mark.parametrize("text", ["a+a<a<a", "a<a+a<a"])
def test_nonassoc_rejects_a_chain_even_if_going_against_left_would_avoid_it(text):
    assert parsed(grammar_of(OPERATORS, *LEVELS), text) is None


def test_precedence_gives_way_where_it_would_lose_a_sentence():
    parse = parsed(grammar_of("S -> E + b ; E -> E + E | E * E | a", "right +", "left *"), "a*a+a*a+b")
    assert (grouping(parse.tree), parse.ambiguous) == ("(((a*a)+(a*a))+b)", False)


@pytest.mark.parametrize(
    ("grammar", "text", "grouped"),
    [
        (OPERATORS, "a*a+a*a", "(a*(a+(a*a)))"),
        ("S -> i S | i S e S | x", "iixex", "(i(ixex))"),
        ("S -> E + b ; E -> E + E | a", "a+a+a+b", "((a+(a+a))+b)"),  # the last + must not be shifted
    ],
)
def test_without_precedence_the_tree_is_the_one_that_shifting_gives(grammar, text, grouped):
    grammar = grammar_of(grammar)
    parse = parsed(grammar, text)
    general, _ = Forest(
        grammar, lalr_table(grammar), lexer_for(grammar).scan(text), SearchBudget(10_000), lax=False
    ).tree()
    assert (grouping(parse.tree), grouping(general), parse.ambiguous) == (grouped, grouped, True)


def test_a_cycle_is_not_taken_needlessly():
    assert shape(parsed(grammar_of("S -> A ; B -> A ; A -> B | a"), "a").tree) == [0, 3]
    assert shape(parsed(grammar_of("S -> x C ; B -> A ; A -> B | a ; C -> A"), "xa").tree) == [0, 4, 3]


@pytest.mark.parametrize(
    ("text", "offset", "expected", "said"),
    [
        ("(a", 2, (")", "*", "+"), "ends too early"),
        ("a )", 2, ("*", "+", END), "Found `)` at character 3"),
        ("", 0, ("(", "a"), "ends too early"),
        ("a+?", 2, (), "starts with `?`"),
        ("+?", 0, ("(", "a"), "Found `+`"),
    ],
)
def test_a_rejection_says_where_and_what_could_come(text, offset, expected, said):
    with pytest.raises(Rejected) as caught:
        parser_for(grammar_of(EXPRESSIONS)).parse(text)
    assert (caught.value.offset, caught.value.expected) == (offset, expected)
    assert said in str(caught.value)


@pytest.mark.parametrize(
    ("grammar", "make"),
    [
        (grammar_of(EXPRESSIONS), lambda size: "(" * (size // 2) + "a" + ")" * (size // 2)),
        (grammar_of("L -> a L | "), lambda size: "a" * size),
        (grammar_of(OPERATORS, *LEVELS), lambda size: "a^" * (size // 2) + "a"),
    ],
)
@pytest.mark.no_cover
def test_a_hundred_thousand_tokens_parse_in_linear_time(grammar, make):
    with cpu_time() as spent:
        parse = parsed(grammar, make(100_000))
    assert spent.seconds < 10
    assert sum(not isinstance(node, Node) for node in preorder(parse.tree)) >= 100_000


@pytest.mark.parametrize(
    ("grammar", "text", "ambiguous"),
    [
        ("S -> S S | S S S | a", "a" * 200, True),
        ("S -> S S | ( S ) | ", "()" * 100, True),
        ("S -> S S | a | ", "a" * 200, True),
        ("S -> E + b ; E -> E + E | a", "a+" * 99 + "b", True),
        ("S -> a S a | b S b | ", "a" * 200, False),
        ("S -> B S a | b ; B -> ", "b" + "a" * 199, False),
        ("L -> L X | X ; X -> A x y | B x z ; A -> a ; B -> a", "axyaxz" * 1000, False),
    ],
    ids=lambda value: str(value)[:30],
)
def test_hard_grammars_stay_within_the_budget(grammar, text, ambiguous):
    parse = parsed(grammar_of(grammar), text)
    assert parse.ambiguous == ambiguous
    assert derives(grammar_of(grammar), parse.tree, text)


def test_the_general_parser_gives_up_rather_than_hang():
    with pytest.raises(GaveUp, match="gave up"):
        parser_for(grammar_of("S -> E + b ; E -> E + E | a")).parse("a+" * 3000 + "b", steps=10_000)


@pytest.mark.parametrize("ending", ["", "+a", "(a", "a)", "aa"])
def test_a_near_miss_is_rejected_without_the_general_parser(ending):
    with pytest.raises(Rejected) as caught:
        parser_for(grammar_of("E -> E + E | ( E ) | a")).parse("a+" * 500 + ending, steps=0)
    assert not isinstance(caught.value, GaveUp) and caught.value.offset >= 1000


def test_an_exponential_empty_tree_is_given_up():
    doubling = " ; ".join(f"N{level} -> N{level + 1} N{level + 1}" for level in range(60))
    with pytest.raises(GaveUp):
        parser_for(grammar_of(f"{doubling} ; N60 -> ")).parse("", steps=10_000)


def test_an_exponential_automaton_is_refused():
    letters = range(14)
    lines = ["S -> " + " | ".join(f"N{own}" for own in letters)]
    lines += [f"N{own} -> " + " | ".join([*(f"t{at} N{own}" for at in letters if at != own), "z"]) for own in letters]
    with pytest.raises(Unusable, match="too large"):
        parser_for(grammar_of(" ; ".join(lines)))
