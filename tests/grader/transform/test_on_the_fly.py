import pytest

from grader.transform.targets import transform
from tests.support.engine.transforming import LANGUAGES, program_alike, refusal_of
from tests.support.engine.translating import case_named, scheme_of

WHILE = case_named("code for while")["scheme"]
THREE_ADDRESS = """
S -> id = E { S.code = E.code || gen(id.lexeme, '=', E.addr) }
E -> E1 + T { E.addr = newtemp(); E.code = E1.code || T.code || gen(E.addr, '=', E1.addr, '+', T.addr) }
E -> T { E.addr = T.addr; E.code = T.code }
T -> id { T.addr = id.lexeme; if (id.lexeme == 'f') T.code = gen('call f') else T.code = '' }
T -> ( E ) { T.addr = E.addr; T.code = E.code }
"""
PRINTED_AT_THE_ROOT = (
    "S -> E { print(E.t) }\nE -> E1 - digit { E.t = E1.t + ' ' + digit.val + ' -' } | digit { E.t = '' || digit }"
)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize(
    ("source", "result", "inputs"),
    [
        (WHILE, "code", ["f;", "while (a) while (b) f;", "while (a"]),
        (THREE_ADDRESS, "code", ["x = a", "x = a + (f + c) + d", "x = a +"]),
        (PRINTED_AT_THE_ROOT, None, ["9-5-2", "9-"]),
        ("E -> E1 + a { E.t = '+' || E1.t || 'a' } | a { E.t = 'a' }", "t", ["a+a+a"]),
    ],
    ids=["while", "three-address", "printed at the root", "a piece before left recursion"],
)
def test_the_pieces_add_up_to_the_attribute(source, result, inputs, language):
    program_alike(source, language, inputs, result=result, on_the_fly=True)


def test_the_main_attribute_is_never_built():
    text = transform(scheme_of(WHILE), "python", on_the_fly=True).text
    assert "_code" not in text
    assert "write_piece(L1)\n        parse_C(C_false, C_true)\n" in text


@pytest.mark.parametrize(
    ("source", "why"),
    [
        ("L -> a L1 b L2 { L.t = L2.t || L1.t } | ε { L.t = '' }", "in the order of the body"),
        ("L -> a L1 { L.t = L1.t || L1.t } | ε { L.t = 'x' }", "each once"),
        ("L -> a L1 { L.t = L1.t + 1 } | ε { L.t = 0 }", "as text"),
        ("L -> a L1 digit { L.t = digit || L1.t } | ε { L.t = '' }", "not known by then"),
        ("L -> a L1 { L.t = newtemp() || L1.t } | ε { L.t = '' }", "not known by then"),
        ("L -> a L1 { L.t = L1.t || len(L1.t) } | ε { L.t = '' }", "has to be kept"),
        ("L -> a { L.t = 'a'; L.u = 'b' }", "--result"),
        ("L -> a { print(1) } L1 { L.t = L1.t || 'a' } | ε { L.t = '' }", "prints already"),
    ],
)
def test_where_it_is_not_possible_the_reason_is_given(source, why):
    assert why in refusal_of(source, "python", on_the_fly=True)[1]
