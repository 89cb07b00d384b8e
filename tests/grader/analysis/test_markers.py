from random import Random

import pytest

from grader.analysis.markers import plan_markers
from grader.analysis.placement import placed, placement_faults
from grader.analysis.stack_layout import Location
from grader.diagnostics import Unusable
from grader.grammar.tree import Token
from grader.notation.actions import Attribute
from grader.notation.scheme import Form
from tests.support.engine.analysis import random_flow, read, some_trees
from tests.support.engine.grammars import random_grammar

GIVEN = {"i": "given i", "j": "given j"}


def value_of(expression, look_up):
    if isinstance(expression, Attribute):
        return look_up(expression)
    return hash((expression.function, *map(look_up, expression.arguments)))


def walk_tree(scheme, node, inherited, log):
    """Runs each action where it stands, and logs each node's synthesized attributes in postorder."""
    values = {Attribute(0, name): value for name, value in inherited.items()}
    actions = dict(scheme.alternatives[node.production].actions)
    for place, child in enumerate((None, *node.children)):
        if child and not isinstance(child, Token):
            own = walk_tree(scheme, child, {name: values[Attribute(place, name)] for name in "ij"}, log)
            values |= {Attribute(place, name): value for name, value in own.items()}
        for rule in actions[place].statements if place in actions else ():
            values[rule.targets[0]] = value_of(rule.value, values.__getitem__)
    log.append({name: values[Attribute(0, name)] for name in "st"})
    return log[-1]


def reduce_tree(plan, node, stack, log):
    """Does the same as an LR parser would, with nothing but the value stack and the plan."""
    layout, base = plan.layouts[node.production], len(stack)

    def run(statements, fields):
        values = {}

        def look_up(value):
            if value in values:
                return values[value]
            slot = layout.slot_of(value, len(stack) - base)
            return stack[base + slot.index][slot.field]

        for rule in statements:
            values[rule.targets[0]] = value_of(rule.value, look_up)
        return {field: look_up(held) for field, held in fields.items()}

    for place, child in enumerate(node.children):
        stack += [run(marker.statements, marker.fields) for marker in layout.markers if marker.place == place]
        if isinstance(child, Token):
            stack.append({})
        else:
            reduce_tree(plan, child, stack, log)
    assert len(stack) - base == len(plan.grammar.productions[node.production].body)
    stack[base:] = [run(layout.final, {name: Attribute(0, name) for name in "st"})]
    log.append(stack[-1])


def test_the_stack_holds_every_value_where_the_plan_says():
    unmarked_copies = markers = 0
    for seed in range(250):
        random = Random(seed)
        plan = plan_markers(random_flow(random_grammar(random), random, left_to_right=True))
        assert not list(placement_faults(plan.scheme))
        for tree in some_trees(plan.scheme.grammar, 4, 2, random):
            walked, reduced = [], []
            walk_tree(plan.scheme, tree, GIVEN, walked)
            given = {where.field: GIVEN[name] for (symbol, name), where in plan.locations.items() if symbol == "S"}
            reduce_tree(plan, tree, [given], reduced)
            assert walked == reduced, seed
        unmarked_copies += sum(value.position > 0 for layout in plan.layouts for value in layout.aliases)
        markers += len(plan.markers)
    assert unmarked_copies > 50 and markers > 50


@pytest.mark.parametrize(
    ("text", "marked", "location"),
    [
        ("S -> A {C.i = A.s} C\nC -> {C1.i = C.i} C1 c", ["A C", "C c"], Location(1, "s")),
        ("S -> a A x {C.i = A.s} C | A y {C.i = A.s} C", ["a A x C", "A y C"], Location(2, "s")),
        ("S -> a A {C.i = A.s} C | b A x {C.i = A.s} C", ["a A C", "b A x M C"], Location(1, "s")),
        ("S -> b A x {C.i = A.s} C | a A {C.i = A.s} C", ["b A x M C", "a A C"], Location(1, "s")),
        ("S -> a A {C.i = A.s + 1} C", ["a A M C"], Location(1, "i")),
        ("S -> A {C.i = A.s} C\nC -> x {C1.i = C.i} C1", ["A C", "x M C"], Location(1, "s")),
    ],
)
def test_markers_go_where_the_textbook_puts_them(text, marked, location):
    plan = plan_markers(read(text + "\nA -> n {A.s = 1}\nC -> c {print(C.i)}"))
    assert [" ".join(production.body) for production in plan.grammar.productions[: len(marked)]] == marked
    assert plan.locations["C", "i"] == location


@pytest.mark.parametrize(
    ("definition", "scheme"),
    [
        ("A B {S.v = B.v; B.i = A.v; A.i = 0}", "{A.i = 0} A {B.i = A.v} B {S.v = B.v}"),
        ("num A {condition: num.val != 0; A.i = 6 / num.val}", "num {condition: num.val != 0; A.i = 6 / num.val} A"),
        ("A x B {print(1); A.i = 0; B.i = A.i}", "{A.i = 0} A x {B.i = A.i} B {print(1)}"),
        (
            "A B {p = newlabel(); q = newlabel(); t = newtemp(); B.i = p; A.i = q; S.v = t}",
            "{p = newlabel(); q = newlabel(); A.i = q} A {B.i = p} B {t = newtemp(); S.v = t}",
        ),
        (
            "A B {A.i = 0; if (A.v > 0) {B.i = 1; S.v = B.v} else {B.i = 2; S.v = 0}}",
            "{A.i = 0} A {if (A.v > 0) {B.i = 1} else {B.i = 2}} B {if (A.v > 0) {S.v = B.v} else {S.v = 0}}",
        ),
    ],
)
def test_each_rule_is_placed_where_it_is_due(definition, scheme):
    rest = "\nA -> a {A.v = A.i}\nB -> b {B.v = B.i}"
    assert placed(read(f"S -> {definition}{rest}")) == read(f"S -> {scheme}{rest}", form=Form.SCHEME)


@pytest.mark.parametrize(
    ("rules", "code"),
    [("A.i = B.v", "not-l-attributed"), ("S.a = S.b; S.b = S.a", "circular"), ("S.a = S.a", "circular")],
)
def test_what_cannot_be_placed_is_refused(rules, code):
    with pytest.raises(Unusable) as caught:
        placed(read(f"S -> A B {{{rules}}}\nA -> a\nB -> b {{B.v = 1}}"))
    assert [diagnostic.code for diagnostic in caught.value.diagnostics] == [code]
