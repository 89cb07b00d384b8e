from itertools import pairwise

import pytest

from grader.compare.execution import is_three_address_code, same_behaviour
from grader.compare.modes import Context


def judged(source, expected, names, right, wrong):
    context = Context(source, tuple(names.split()))
    return [
        pytest.param(expected, actual, context, verdict, id=f"{source}: {actual}")
        for verdict, answers in ((True, right), (False, wrong))
        for actual in answers
    ]


ASSIGNMENT = judged(
    "x=a-b*-c;",
    "t1 = minus c\nt2 = b * t1\nt3 = a - t2\nx = t3",
    "t1 t2 t3",
    right=[
        "T0 := -c; T1 := b*T0; x := a-T1;",
        "t = uminus c t = t * b t = a - t x = t",
        "100: t1 = - c 101: t2 = b * t1 102: x = a - t2",
        "(1) t1 = @ c (2) t2 = t1 (3) t2 = b * t2 (4) x = a - t2",
        "1. u = 0 - c\n2. u = b * u\n3. x = a - u",
        "x = b * c\nx = a + x",
        "(uminus, c, _, T1) (*, b, T1, T2) (-, a, T2, T3) (:=, T3, _, x)",
        "ｔ１＝－ｃ；t2←b×t1；x←a－t2",
    ],
    wrong=[
        "x=a-b*-c;",
        "",
        "t1 = minus c t2 = b * t1 x = t2 - a",
        "t1 = minus c t2 = a - b x = t2 * t1",
        "t2 = b * t1 t1 = minus c x = a - t2",
        "t1 = minus c t2 = b * t1 t3 = a - t2",
        "c = minus c t2 = b * c x = a - t2",
        "t1 = minus c t2 = b * t1 x = a - t2 x",
        "t1 = minus c t2 = b * t1 x = a - t2 L: goto L",
    ],
)
EXPRESSION = judged(
    "a/(b/c)",
    "t1 = b / c\nt2 = a / t1",
    "t1 t2",
    right=["u = b / c u = a / u"],
    wrong=["", "u = a / b u = u / c", "u = b / c", "u = c / b u = a / u"],
)
WHILE = judged(
    "while(a)f;",
    "label L2 if a goto L3 goto L1 label L3 call f goto L2 label L1",
    "L1 L2 L3",
    right=[
        "top: ifFalse a goto out\ncall f\ngoto top\nout:",
        "goto B A: call f, 0 B: if a goto A",
        "100: if a goto 102 101: goto 104 102: call f 103: goto 100",
        "100 if a goto 102 101 goto 104 102 call f 103 goto 100 104",
        "if a goto 102 goto 104 call f goto 100",
        "A: if a == 0 goto B f() goto A B: nop",
        "A: if not a then goto B; call f; go to A; B:",
        "A: if (a) goto C else goto B C: call f goto A B:",
        "100 (jnz, a, _, 102) 101 (j, _, _, 104) 102 (call, f, _, _) 103 (j, -, -, 100)",
    ],
    wrong=[
        "ifFalse a goto B call f B:",
        "A: call f if a goto A",
        "A: if a goto B call f goto A B:",
        "ifFalse a goto B A: call f goto A B:",
        "A: ifFalse a goto B call f goto A",
        "A: ifFalse a goto B call g goto A B:",
        "A: ifFalse a goto B call f call f goto A B:",
        "A: ifFalse a goto B A: call f goto A B:",
        "t = a A: ifFalse t goto B call f goto A B:",
        "if a goto 102 goto 103 call f goto 100",
    ],
)
NESTED = judged(
    "while(a)while(b)f;",
    "L2: if a goto L3 goto L1 L3: L4: if b goto L5 goto L2 L5: call f goto L4 goto L2 L1:",
    "L1 L2 L3 L4 L5",
    right=["A: ifFalse a goto Z B: ifFalse b goto C call f goto B C: goto A Z:"],
    wrong=[
        "A: ifFalse a goto Z B: ifFalse b goto Z call f goto B Z:",
        "A: ifFalse a goto Z B: ifFalse b goto A call f goto A Z:",
    ],
)
ENDLESS = judged(
    "while(a<b)x=x+1;",
    "L1: if a < b goto L2 goto L3 L2: t1 = x + 1 x = t1 goto L1 L3:",
    "L1 L2 L3 t1",
    right=["A: if a >= b goto B x = 1 + x goto A B:", "A: t = b > a ifFalse t goto B x = x + 1 goto A B:"],
    wrong=[
        "A: if a > b goto B x = x + 1 goto A B:",
        "A: if a >= b goto B x = x + 2 goto A B:",
        "A: if a >= b goto B goto A B:",
        "if a >= b goto B x = x + 1 B:",
    ],
)
SHORT_CIRCUIT = judged(
    "x<100||x>200&&x!=y",
    "if x < 100 goto Ltrue goto L1 L1: if x > 200 goto L2 goto Lfalse L2: if x != y goto Ltrue goto Lfalse",
    "L1 L2",
    right=["if x < 100 goto Ltrue if x <= 200 goto Lfalse if x = y goto Lfalse goto Ltrue"],
    wrong=[
        "if x <= 100 goto Ltrue if x <= 200 goto Lfalse if x = y goto Lfalse goto Ltrue",
        "if x < 100 goto Ltrue if x < 200 goto Lfalse if x = y goto Lfalse goto Ltrue",
        "if x < 100 goto Ltrue if x <= 200 goto Lfalse if x <= y goto Lfalse goto Ltrue",
        "if x < 100 goto Ltrue if x <= 200 goto Lfalse if x = y goto Lfalse",
        "if x < 100 goto Lfalse if x <= 200 goto Ltrue if x = y goto Ltrue goto Lfalse",
    ],
)
UNPLACED_NEXT = judged(
    "while(a)f;",
    "L2: if a goto L3 goto L1 L3: call f goto L2",
    "L1 L2 L3",
    right=["A: ifFalse a goto next call f goto A", "A: ifFalse a goto B call f goto A B:"],
    wrong=["A: ifFalse a goto next call f goto Elsewhere"],
)
ARRAYS = judged(
    "a[i]=b[j]+f(x,y);",
    "t1 = i * 4 t2 = j * 4 t3 = b [ t2 ] param x param y t4 = call f , 2 t5 = t3 + t4 a [ t1 ] = t5",
    "t1 t2 t3 t4 t5",
    right=["u = 4 * j u = b[u] w = 4 * i v = f(x, y) v = v + u a[w] = v"],
    wrong=[
        "u = 4 * j u = b[u] w = 4 * i v = f(y, x) v = v + u a[w] = v",
        "u = b[j] w = 4 * i v = f(x, y) v = v + u a[w] = v",
        "u = 4 * j u = b[u] w = 4 * i v = f(x, y) v = v + u b[w] = v",
    ],
)
CONVERSION = judged(
    "x=i+y",
    "t1 = inttofloat i t2 = t1 + y x = t2",
    "t1 t2",
    right=["u = (float) i x = u + y"],
    wrong=["x = i + y"],
)
OPAQUE = judged(
    "if a then s1 else s2",
    "if a goto L1 goto L2 L1: s1 goto L3 L2: s2 L3:",
    "L1 L2 L3",
    right=["if a goto A s2 goto B A: s1 B:"],
    wrong=["if a goto A s1 goto B A: s2 B:", "ifFalse a goto A s1 A: s2"],
)


@pytest.mark.parametrize(
    ("expected", "actual", "context", "verdict"),
    [
        *ASSIGNMENT,
        *EXPRESSION,
        *WHILE,
        *NESTED,
        *ENDLESS,
        *SHORT_CIRCUIT,
        *UNPLACED_NEXT,
        *ARRAYS,
        *CONVERSION,
        *OPAQUE,
    ],
)
def test_a_translation_passes_exactly_when_it_does_the_same(expected, actual, context, verdict):
    assert same_behaviour(expected, actual, context) is verdict


def test_a_mistake_behind_many_conditions_is_reached():
    tests = " ".join(f"if v{n} != {n * 7} goto L1" for n in range(12))
    context = Context(" ".join(f"v{n}" for n in range(12)) + " x", ("L1",))
    assert same_behaviour(f"{tests} x = 1 L1:", f"{tests} x = 0 + 1 L1:", context)
    assert not same_behaviour(f"{tests} x = 1 L1:", f"{tests} x = 2 L1:", context)


def copied(name, times):
    """Instructions that only pass the name on, from one temporary to the next, and at last to `u`."""
    names = [name, *(f"tmp{n}" for n in range(times)), "u"]
    return " ".join(f"{to} = {source}" for source, to in pairwise(names))


def test_right_code_may_be_far_longer_than_the_reference():
    assert same_behaviour("x = a", f"{copied('a', 500)} x = u", Context("x=a"))
    assert not same_behaviour("x = a", f"{copied('b', 500)} x = u", Context("x=a"))


@pytest.mark.parametrize(("step", "verdict"), [("x = u + 1", True), ("x = u + 2", False), ("B: goto B", False)])
def test_a_round_of_a_loop_may_take_many_more_steps(step, verdict):
    expected, context = "L1: if x >= 9 goto L2 x = x + 1 goto L1 L2:", Context("while(x<9)x=x+1;", ("L1", "L2"))
    assert same_behaviour(expected, f"A: if x >= 9 goto Z {copied('x', 80)} {step} goto A Z:", context) is verdict


def test_a_loop_that_never_ends_or_repeats_itself_is_stopped():
    assert not same_behaviour("x = a", f"A: {copied('a', 200)} n = n + 1 v[n] = n goto A", Context("x=a"))


def test_a_flood_is_wrong():
    assert not same_behaviour("x = a", "x = a " * 10_000, Context("x=a"))


def test_long_constants_may_be_folded():
    factors = " ".join(["t1 = t1 * 999999999"] * 6)
    assert same_behaviour(f"t1 = 1 {factors} x = t1", f"x = {999999999**6}", Context("x=", ("t1",)))


def test_products_too_large_for_a_word_may_still_be_grouped_either_way():
    context = Context("x=-a*b*c*d*f")
    left = "t1 = minus a t1 = t1 * b t1 = t1 * c t1 = t1 * d x = t1 * f"
    assert same_behaviour(left, "u = d * f u = c * u u = b * u u = a * u x = minus u", context)
    assert not same_behaviour(left, "u = d * f u = c * u u = b * u x = a * u", context)


def test_an_answer_that_is_no_code_is_compared_by_renaming():
    assert not is_three_address_code("type error!")
    assert same_behaviour("type error!", "type  error !", Context())
    assert not same_behaviour("type error!", "x = 1", Context())
