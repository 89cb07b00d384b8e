"""Code for the LR value stack means the same under `tree` and under `lr`."""

import pytest

from tests.support.engine.translating import case_named, printed, translator_for, translator_of

SOUND = {
    "val[top] and ntop": ("S -> num + num { val[ntop] = val[top-2] + val[top]; print(val[ntop]) }", "1+2", "3"),
    "top is a variable": ("S -> num + num { top = top - 2; print(stack[top].val - stack[top+2].val) }", "5+2", "3"),
    "top is an empty body's own slot": (
        "S -> num M { print(stack[top].v) }\nM -> ε { stack[top].v = stack[top-1].val + 1 }",
        "4",
        "5",
    ),
    "with ntop, top is the slot below": (
        "S -> num M { print(val[top]) }\nM -> ε { val[ntop] = val[top] + 1 }",
        "4",
        "5",
    ),
    "a marker's assignments are its fields": (
        "S -> M C { print(stack[top-1].L1, stack[top].code) }\nM -> ε { L1 = new(); L2 = new(); C.true = L2 }\n"
        "C -> id { stack[top].code = stack[top].lexeme || stack[top-1].true }",
        "p",
        "L1 p L2",
    ),
    "an inner action takes a slot": (
        "S -> num { k = 2 } x { print(stack[top-2].val * stack[top-1].k, k) }",
        "4x",
        "8 2",
    ),
    "named attributes mix in": (
        "S -> num { A.i = stack[top-1].val } A { print(A.s) }\nA -> x { A.s = A.i + 1 }",
        "4x",
        "5",
    ),
    "an empty action hands on": ("S -> A { print(stack[top].name) }\nA -> B { }\nB -> id { }", "q", "q"),
}


@pytest.mark.parametrize("method", ["tree", "lr"])
@pytest.mark.parametrize("name", SOUND)
def test_stack_code_prints(name, method):
    scheme, text, expected = SOUND[name]
    assert printed(translator_of(scheme, method).run(text)) == [expected]


@pytest.mark.parametrize("method", ["tree", "lr"])
@pytest.mark.parametrize(
    ("field", "code", "said"),
    [
        ("stack[top-1].val", "no-such-slot", "below the bottom"),
        ("stack[top+1].val", "no-such-slot", "above the top"),
        ("stack[top].size", "no-such-field", "are: width"),
    ],
)
def test_a_wrong_offset_or_field_is_explained(method, field, code, said):
    problem = translator_of(f"S -> M {{ print({field}) }}\nM -> ε {{ width = 1 }}", method).run("").problem
    assert problem.code == code and said in problem.text() and problem.span.line == 1


def test_the_last_slot_is_the_root_and_slots_annotate_their_nodes():
    run = translator_for(case_named("code for the LR value stack")).run("7-2n", annotate=True)
    assert run.attributes == {"val": "5"}
    difference = run.annotated.by_node[run.annotated.tree.children[0]]["val"]
    assert difference.value == "5"
    assert [(read.node.symbol, read.value) for read in difference.reads] == [("E", "7"), ("F", "2")]
