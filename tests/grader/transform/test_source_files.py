"""Rewritten schemes and generated translators, on inputs with comments and several lines."""

from itertools import product

import pytest

from grader.grammar.lexer import COMMENT
from grader.grammar.patterns import matcher_for
from grader.transform.programs.automaton import automaton_of
from tests.support.engine.transforming import LANGUAGES, PYTHON_FIRST, program_alike, refusal_of, rewritten_alike

CHECKER = r"""
%ignore //.*$
%ignore (?s)/\*.*?\*/
S -> L { print(L.at) }
L -> L1 D { L.at = L1.at || ' ' || D.at } | D { L.at = D.at }
D -> id '/' num { D.at = id.line || ':' || id.column || ':' || (num.line - '/'.line) }
D -> id ';' { D.at = ';'.column; if (id.name == 'bad') error(id.line) }
"""
INPUTS = ["a/1", "\n\n\ta /* é\n*/ / // 2\n\n3 /* 中𝄞 */ b /**/ ; // c;", "a;\r\n b ;", "a; /* open", "\nbad;", "// a;"]


@pytest.mark.parametrize("target", ["scheme", "no-left-recursion", "markers", "stack-code"])
def test_a_rewritten_scheme_keeps_comments_and_places(target):
    assert "%ignore //.*$" in rewritten_alike(CHECKER, target, INPUTS)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_program_skips_comments_and_counts_places(language):
    program_alike(CHECKER, language, INPUTS)


@pytest.mark.parametrize("language", PYTHON_FIRST)
def test_places_are_known_in_a_second_pass_and_among_fractions(language):
    scheme = "%ignore #.*\nE -> { print('+') } E1 + T { print('+'.line / 2) } | T\nT -> a { print(a.column) }"
    program_alike(scheme, language, ["a # +\n\n+ a\n+a", "a"])


@pytest.mark.parametrize(
    "pattern",
    [
        r"/\*.*?\*/",
        r"(?s)/\*.*?\*/",
        r"/\*[\s\S]*?\*/",
        r"/\*(.|\n)*?\*/",
        r"/\*([^*]|\*+[^*/])*\*+/",
        r"//.*|/\*.+?\*/",
        r"/.{1,3}?\*+",
        r"(?i)A[^\n]*$",
        r"[ \n]+",
    ],
)
def test_the_automaton_ends_a_comment_where_the_lexer_does(pattern):
    automaton, match = automaton_of({}, [pattern]), matcher_for(pattern)

    def reach(text):
        state, end = 0, 0
        for at, character in enumerate(text, 1):
            edges = (edge for edge in automaton.edges if edge.source == state)
            if (state := next((e.target for e in edges if e.low <= ord(character) <= e.high), None)) is None:
                break
            end = at if COMMENT in automaton.accepted[state] else end
        return end

    texts = ["".join(parts) for parts in product(["/*", "*/", "/", "*", "a", "\n"], repeat=4)]
    assert [reach(text) for text in texts] == [match(text, 0, 1.0) for text in texts]


def test_a_comment_that_no_automaton_can_find_is_refused():
    assert refusal_of("%ignore ^#.*\nS -> a { print(1) }", "python")[0] == "pattern-not-plain"
