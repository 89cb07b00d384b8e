"""Each scheme has one mistake, and must get one diagnostic: at the ¦, with these words in it."""

import pytest

from grader.notation.scheme import Form
from tests.support.engine.analysis import analysed

A = "\nA -> a {A.v = A.i}"
B = "\nB -> b {B.v = 1}"

ERRORS = [
    ("P -> x P1 {P.count = ¦P1.cuont + 1} | y {P.count = 0}", "undefined-attribute", "Did you mean `P1.count`?"),
    ("S -> B {print(¦B.size); print(B.size)}" + B, "undefined-attribute", "`B` has: `v`"),
    ("S -> a {print(¦S.base)}", "undefined-attribute", "new first production"),
    ("¦P -> x P1 {P.cuont = P1.count + 1}\nP -> y {P.count = 0}", "missing-rule", "sets `P.cuont`"),
    ("S -> B {print(B.v)}" + B + "\n¦B -> c", "missing-rule", "`B -> c` has no rule for `B.v`"),
    ("S -> {A1.i = 1} A1 ¦A2 {print(A2.v)}" + A, "missing-rule", "just before `A2`"),
    ("S -> T {print(T.v)}\nT -> num {¦if num.val > 1 then T.v = 1}", "missing-rule", "`else`"),
    ("S -> {A.in = 1} ¦A | b {A.i = 1} A" + A, "missing-rule", "sets `A.in`"),
    ("S -> a {S.v = 1; ¦S.v = 2}", "duplicate-rule", "`S.v = 1`"),
    ("S -> A1 A2 {A1.i = 1; ¦A1.i = 2}" + A, "duplicate-rule", "Did you mean `A2.i`?"),
    ("E -> E1 + a {¦E1.val = E1.val + 1}\nE -> a {E.val = 1}", "mixed-attribute", "both inherited and synthesized"),
    ("N -> [ {N1.d = ¦N.d + 1} N1 ] | x {print(N.d)}", "root-inherited", "start symbol"),
    ("W -> W1 x {W.n = ¦W.n + 1} | x {W.n = 1}", "circular", "Did you mean to read `W1.n`?"),
    ("S -> x {A.i = ¦A.i + 1} A" + A, "circular", "from itself"),
    ("S -> B {S.v = ¦C.v}" + B, "unknown-symbol", "Did you mean `B.v`?"),
    ("S -> T {print(T.v)}\nT -> B {¦E.v = B.v}" + B, "unknown-symbol", "`E` is not a symbol of `T -> B`"),
    ("S -> A {¦A.i = 1} x" + A, "inherited-too-late", "just before `A`"),
    ("S -> A B {¦A.i = B.v} x" + A + B, "inherited-too-late", "Moving the rule cannot mend this"),
    ("S -> A {print(A.i); ¦A.i = 1} x" + A, "inherited-too-late", "just before `A`"),
    ("S -> {print(¦B.v)} x B" + B, "reads-right", "after `B`"),
    ("S -> {print(¦num.val)} - num", "reads-right", "after `num`"),
    ("S -> {A.i = ¦B.v} A B" + A + B, "reads-right", "Moving the rule cannot mend this"),
    ("S -> {print(¦S.v)} a {S.v = 1}", "reads-right", "set only later"),
    ("S -> {S.v = B1.v + ¦B2.v} B1 B2" + B, "synthesized-too-early", "after `B2`"),
    ("S -> {print(1)} a {S.v = ¦S.w; S.w = 1}", "synthesized-too-early", "Put that rule before"),
    ("def half(x) = x / 2\nS -> a {print(¦half(1, 2))}", "wrong-arguments", "`half(x)`"),
    ("S -> a L\n¦L -> L , a", "unproductive-symbol", "`L` derives no string"),
]
WARNINGS = [
    ("S -> a\n¦U -> V\nV -> v", "unreachable-symbol", "`U` cannot be reached"),
    ("sum -> trem\n¦term -> num", "unreachable-symbol", "`trem`"),
    ("S -> a | L\n¦L -> L , a", "unproductive-symbol", "ends the recursion"),
    ("¦E -> E + E | a", "ambiguous-grammar", "`E[E[a] + E[E[a] + E[a]]]` and the tree `E[E[E[a] + E[a]] + E[a]]`"),
    ("S -> a {S.n = ¦mknod('+', 1, 2)}", "unknown-function", "Did you mean `mknode`?"),
    ("S -> B {print(¦B)}" + B, "unassigned-name", "Did you mean `B.v`?"),
    ("S -> if c S ¦| if c S else S | go", "ambiguous-grammar", "`if c if c go else go`"),
    ("S -> a {¦pritn(1)}", "unknown-function", "Did you mean `print`?"),
    ("S -> ¦value {print(value.val)}", "undeclared-token", "%token value"),
    ("S -> a {offset = offset + 1; print(¦offest)}", "unassigned-name", "Did you mean `offset`?"),
    ("S -> a {S.code = gen('goto', ¦end1); end1 = newlabel()}", "read-before-assigned", "assign it first"),
    ("S -> a {S.v = 1; ¦S.v = S.v + 1}", "duplicate-rule", "join them"),
    ("S -> a {S.v = 1}\n¦S -> b", "missing-rule", "`S.v`"),
    ("S -> B {backpatch(¦B.turelist, 1)}\nB -> b {B.truelist = makelist(1)}", "undefined-attribute", "`B.truelist`"),
    ("S -> num + num {stack[top-2].val = stack[top].val; ¦top = top - 1}", "stack-height", "fall by 2"),
    ("S -> B {print(¦stack[top].widht)}\nB -> b {stack[top].width = 1}", "undefined-attribute", "`width`"),
]
SOUND = [
    "S -> num {if num.val > 1 then S.v = 1 else S.v = 2}",
    "S -> T {print(T.v)}\nT -> num {if num.val > 1 then T.v = 1 else error('small')} | x {error('no')}",
    "S -> {print(0)} num {S.v = 0; if num.val > 1 then S.v = 1; S.v += 1}",
    "S -> num {if (num.val > 1) {S.a = 1; S.b = S.a} else {S.b = 2; S.a = S.b}}",
    "S -> T {print(T.v)}\nT -> a {T.half = 2; T.v = T.half * 2} | b {T.v = 1}",
    "D -> T id {id.type = T.t; addtype(id.entry, id.type)}\nT -> int {T.t = integer}",
    "P -> S {backpatch(S.nextlist, nextinstr)}\nS -> a {S.nextlist = makelist(nextinstr); emit('goto _')} | b",
    "P -> {total = 0} L {print(total)}\nL -> num {total += num.val} L | ε",
    "T -> a {T.t = pointer(array(2, record(minus(neg(1)))))}",
    "S -> {A.i = 1; print(A.i)} A" + A,
    "S -> {S.v = 1} x {print(S.v)}",
    "%left +\nE -> E1 + E2 {E.v = E1.v + E2.v} | num {E.v = num.val}",
    "S -> a S a | b S b | ε",
    "S -> M C {print(stack[top].v); top = top - 1}\nM -> ε {C.k = 2}\nC -> num {stack[top].v = stack[top-1].k}",
]


@pytest.mark.parametrize(
    ("severity", "marked", "code", "words"),
    [("error", *case) for case in ERRORS] + [("warning", *case) for case in WARNINGS],
)
def test_one_mistake_gets_one_diagnostic_at_its_place(severity, marked, code, words):
    found = analysed(marked.replace("¦", "")).diagnostics
    assert [(each.severity, each.code) for each in found] == [(severity, code)]
    before = marked[: marked.index("¦")].split("\n")
    assert (found[0].span.line, found[0].span.column) == (len(before), len(before[-1]) + 1)
    assert words in found[0].text()
    assert "analysis." not in found[0].text() + found[0].text("zh")


@pytest.mark.parametrize("text", SOUND)
def test_a_sound_scheme_gets_none(text):
    assert [each.text() for each in analysed(text).diagnostics] == []


def test_independent_faults_come_at_once_in_the_order_of_the_text():
    text = "S -> A {A.i = 1} B {print(B.vv)}" + A + B + "\nB -> c {B.v = B.v + Q.x}\nU -> u"
    codes = [each.code for each in analysed(text, Form.SCHEME).diagnostics]
    assert codes == ["inherited-too-late", "undefined-attribute", "circular", "unknown-symbol", "unreachable-symbol"]


def test_a_given_attribute_is_defined_at_the_root_only():
    assert analysed("S -> x {S1.d = S.d + 1} S1 | y {print(S.d)}", inherit=["d"]).diagnostics == ()
    assert [each.code for each in analysed("S -> x S1 | y {print(S.d)}", inherit=["d"]).diagnostics] == ["missing-rule"]


def test_the_result_is_owed_by_every_production_of_the_root():
    assert analysed("S -> a {S.v = 1} | b", result="v").has_errors
    assert not analysed("S -> a {S.v = 1; S.w = 2} | b {S.v = 2}", result="v").diagnostics


def test_a_value_read_only_under_a_test_of_its_symbol_may_be_left_out():
    text = "S -> T {S.v = T.kind == array ? T.size : 1}\nT -> a {T.kind = array; T.size = 2} | b {T.kind = plain}"
    assert [(each.severity, each.code) for each in analysed(text).diagnostics] == [("warning", "missing-rule")]


def test_a_flood_of_faults_is_cut_short():
    found = analysed("\n".join(f"S -> a {{print(X{number}.v)}}" for number in range(80))).diagnostics
    assert (len(found), found[-1].code) == (51, "too-many-faults")


@pytest.mark.parametrize(
    ("rule", "times", "words"),
    [("print({})", 201, "200 rules"), ("S.a{} = 1", 65, "64 attributes")],
)
def test_past_a_limit_the_analysis_says_so_and_still_judges_the_grammar(rule, times, words):
    analysis = analysed("S -> a {" + ";\n".join(map(rule.format, range(times))) + "}")
    assert [each.code for each in analysis.diagnostics] == ["too-complex"]
    assert words in analysis.diagnostics[0].text() and words in analysis.why_not("noncircular")[0].text()
    assert analysis.properties["ll1"]
