"""Whatever a scheme does, a run ends soon and says which limit it passed; and long inputs cost only their length."""

import gc
import tracemalloc

import pytest

from grader.evaluation.translator import METHODS
from tests.support.engine.translating import printed, run_action, translator_of
from tests.support.timing import cpu_time

# Each level of `a...ab` uses the value below it twice.
DOUBLING = "P -> S {{ {top} }}\nS -> a S1 {{ S.v = {twice} }}\nS -> b {{ S.v = {seed} }}"
# One value for each level of `((...x...))`.
NESTED = "P -> S {{ {top} }}\nS -> ( S1 ) {{ S.v = {wrap} }}\nS -> x {{ S.v = {seed} }}"
GROWING = {
    "code": ("print(S.v)", "gen('enter') || S1.v || label || newlabel()", "''"),
    "appended list": ("print(S.v)", "append(S1.v, S1.v[len(S1.v) - 1] + 1)", "[0]"),
    "list merged at the front": ("print(S.v)", "merge(makelist(1), S1.v)", "[]"),
    "map": ("print(S.v)", "put(S1.v, len(S1.v), get(S1.v, 0))", "{}"),
    "term": ("print(S.v)", "pointer(S1.v)", "integer"),
    "nested list": ("print(S.v)", "[S1.v]", "0"),
    "dag": ("print(dag(S.v))", "mknode('+', S1.v, S1.v)", "mkleaf(a)"),
}


def nested(tokens):
    return "(" * (tokens // 2) + "x" + ")" * (tokens // 2)


def growing(name, method="tree"):
    top, wrap, seed = GROWING[name]
    return translator_of(NESTED.format(top=top, wrap=wrap, seed=seed), method)


def cpu_seconds(work):
    with cpu_time() as spent:
        work()
    return spent.seconds


@pytest.mark.parametrize(
    ("code", "limit"),
    [
        ("print(9 ^ (9 ^ (9 ^ 9)))", "size"),
        ("print(0.5 ^ (10 ^ 9))", "size"),
        ("print(2 ^ (10 ^ 9 + 0.5))", "size"),
        ("print(1.000001 ^ 100000)", "size"),
        ("print(repeat('x', 10 ^ 12))", "size"),
        ("print(repeat([], 10 ^ 30))", "size"),
        ("print(repeat('x', 900000)); print(repeat('y', 900000))", "output"),
        ("def f(n) = f(n + 1)\nprint(f(0))", "steps"),
        ("def fib(n) = n < 2 ? n : fib(n - 1) + fib(n - 2)\nprint(fib(100))", "steps"),
    ],
)
def test_a_runaway_action_ends_at_a_limit(code, limit):
    run = run_action(code)
    assert (run.status, run.limit) == ("error", limit)
    assert run.problem.span is not None


@pytest.mark.parametrize(
    ("top", "twice", "seed", "limit"),
    [
        ("print(S.v)", "S1.v || S1.v", "'x'", "size"),
        ("print(S.v)", "S1.v * S1.v", "3", "size"),
        ("print(S.v)", "S1.v * S1.v", "2 / 3", "size"),
        ("print(S.v)", "merge(S1.v, S1.v)", "[1]", "size"),
        ("print(S.v)", "mknode('+', S1.v, S1.v)", "mkleaf(a)", "steps"),
        ("P.v = S.v", "[S1.v, S1.v]", "''", "steps"),
    ],
)
def test_doubling_ends_at_a_limit(top, twice, seed, limit):
    run = translator_of(DOUBLING.format(top=top, twice=twice, seed=seed)).run("a" * 100 + "b", trace=True)
    assert (run.status, run.limit) == ("error", limit)


def test_shared_trees_are_compared_and_listed_by_their_distinct_nodes():
    text = DOUBLING.format(
        top="print(S.v == S.w, dag(S.v))", twice="f(S1.v, S1.v); S.w = f(S1.w, S1.w)", seed="S.w = 0"
    )
    lines = printed(translator_of(text).run("a" * 100 + "b"))
    assert lines == ["true 1: 0", *(f"{number + 1}: f {number} {number}" for number in range(1, 101))]


@pytest.mark.parametrize("method", METHODS)
def test_the_steps_of_the_walk_itself_are_limited(method):
    translator = translator_of("S -> a S1 | b", method, steps=50, per_character=0)
    assert (translator.run("a" * 40 + "b").limit, translator.run("a" * 60 + "b").limit) == (None, "steps")


def test_a_long_action_counts_for_more_than_a_short_one():
    assert run_action("print(1)", steps=20, per_character=0).limit is None
    assert run_action(f"print({', '.join('1' * 100)})", steps=20, per_character=0).limit == "steps"


def test_the_depth_of_functions_is_limited():
    code = "def down(n) = n == 0 ? 0 : down(n - 1)\nprint(down(20))"
    assert printed(run_action(code, depth=21)) == ["0"]
    assert "nested more than 20 deep" in run_action(code, depth=20).problem.text()


@pytest.mark.parametrize("text", ["9" * 20_000, "1e999999999"], ids=["digits", "exponent"])
def test_a_huge_token_is_an_error_only_as_a_number(text):
    tokens = {"num": "[0-9e]+"}
    assert translator_of("S -> num { print(num.val) }", tokens=tokens).run(text).limit == "size"
    assert printed(translator_of("S -> num { print(num.name) }", tokens=tokens).run(text)) == [text]


@pytest.mark.parametrize("method", METHODS)
def test_no_method_recurses_on_the_depth_of_the_input(method):
    run = growing("term", method).run(nested(6_000), trace=True)
    assert run.output == "pointer(" * 3_000 + "integer" + ")" * 3_000 + "\n"
    assert gc.isenabled()


@pytest.mark.parametrize("name", GROWING)
def test_deep_values_are_compared_printed_and_freed(name):
    _, wrap, seed = GROWING[name]
    wrap = wrap.replace("newlabel()", "1")
    text = NESTED.format(
        top="print(S.v == S.w)", wrap=f"{wrap}; S.w = {wrap.replace('.v', '.w')}", seed=f"{seed}; S.w = {seed}"
    )
    assert printed(translator_of(text).run(nested(4_000))) == ["true"]


@pytest.mark.no_cover
def test_many_rules_for_one_attribute_compile_in_linear_time():
    def seconds(rules):
        return cpu_seconds(lambda: printed(translator_of("S -> a { S.v = 0\n" + "S.v += 1\n" * rules + "}").run("a")))

    assert seconds(800) < 24 * max(seconds(100), 0.01)


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "method"), [*((name, "tree") for name in GROWING), *(("code", each) for each in METHODS if each != "tree")]
)
def test_time_grows_with_the_input(name, method):
    translator = growing(name, method)
    short = min(cpu_seconds(lambda: printed(translator.run(nested(5_000)))) for _ in range(2))
    assert cpu_seconds(lambda: printed(translator.run(nested(50_000)))) < 30 * short  # quadratic would be 100


@pytest.mark.long
@pytest.mark.parametrize("name", ["code", "appended list"])
def test_memory_grows_with_the_input(name):
    def peak(tokens):
        tracemalloc.start()
        try:
            printed(translator.run(nested(tokens)))
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    translator = growing(name)
    assert peak(100_000) < 12 * peak(10_000)
