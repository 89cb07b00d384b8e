"""`line` and `column` on a token."""

import pytest

from grader.analysis.analyze import analyze
from grader.evaluation.translator import METHODS, Translator
from grader.grammar.parser import parser_for
from grader.notation.reader import read_scheme

WORDS = """%ignore /\\*(.|\\n)*?\\*/
L -> W L1 { L.line = W.at || ' ' || L1.line } | ε { L.line = '.' }
W -> id { W.at = id.line || ':' || id.column }
W -> let '=' num { W.at = let.line + '='.column * 10 + num.line * 100 }
"""
INPUT = "a\tb /* \n\n */ c\r\n\nlet =\n 7"
PLACES = "1:1 1:3 3:5 655 ."


def scheme_of(text):
    reading = read_scheme(text)
    assert not reading.diagnostics
    return reading.scheme


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_the_places(method):
    scheme = scheme_of(WORDS)
    translator, tree = Translator(scheme, method), parser_for(scheme.grammar).parse(INPUT).tree
    runs = [translator.run(INPUT, annotate=True), translator.run_tree(tree), *translator.run_every_tree(INPUT)]
    assert [run.attributes for run in runs] == [{"line": PLACES}] * 3


@pytest.mark.parametrize("method", ["tree", "lr"])
def test_a_slot_of_the_value_stack_has_them(method):
    scheme = scheme_of("S -> id + id { print(stack[top-1].line, stack[top].column); top = top - 2 }")
    assert Translator(scheme, method).run("a\n+  b").output == "2 4\n"


def test_they_draw_no_warning():
    assert not analyze(scheme_of(WORDS)).diagnostics
    assert not analyze(scheme_of("S -> nun id { print(nun.line) }")).diagnostics


def test_a_long_input_has_them():
    scheme = scheme_of("L -> L1 id { L.sum = L1.sum + id.line + id.column } | ε { L.sum = 0 }")
    assert Translator(scheme).run(" a\n" * 20_000).attributes == {"sum": str(20_000 * 20_005 // 2)}


@pytest.mark.parametrize(("text", "said"), [("a =", "character 3"), ("a\n =", "line 2, column 2"), ("\n?", "line 2")])
def test_a_syntax_error_past_the_first_line_names_its_line(text, said):
    assert said in str(Translator(scheme_of(WORDS)).run(text).problem.message)
