"""Grammars whose symbols are words, beside the prose that quotes them."""

import pytest

from grader.notation.reader import read_scheme

REST = """Stmt -> break ';' { print(1) }
Var -> int id ';'
Block -> '{' Stmt '}'
Use -> id
Call -> id '(' ')'
Expr -> num
"""
BODIES = [
    "Var | Block | Use '=' Expr ';' | Call ';'",
    "Use Var Block Call",
    "this | new Var | Call | Block | Expr",
    "with Var do Block | loop id from Expr by Expr Block",
    "select Var from Block group by Expr",
    "procedure id is Var Block Call",
    "Var | Expr is not null | Block | Call",
]


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize(
    "layout", ["Stmt -> {}\n", "Stmt ::= {}\n", "Stmt -> go\n  | {}\n", "Stmt : {} {{ print(2) }}\n"]
)
def test_a_body_of_words_is_read(body, layout):
    reading = read_scheme(f"Start -> Stmt\n{layout.format(body)}{REST}")
    assert len(reading.scheme.grammar.alternatives["Stmt"]) == layout.count("|") + body.count("|") + 2


def test_words_after_an_action_are_read():
    scheme = read_scheme("Stmt -> go { print(0) } Use Var Block Call\n" + REST).scheme
    assert scheme.grammar.productions[0].body == ("go", "Use", "Var", "Block", "Call")


@pytest.mark.parametrize(
    "line",
    [
        "Stmt -> Var Block is the one that recurs",
        "Stmt -> Var Block is recursive",
        "Stmt -> Var Block as above",
        "Stmt -> Var is passed to Block",
        "Stmt -> Var | Block | Call are all handled alike",
        "Stmt -> Var Block uses Call.",
    ],
)
def test_prose_that_quotes_a_production_is_skipped(line):
    assert read_scheme(f"{REST}{line}\n").scheme == read_scheme(REST).scheme
