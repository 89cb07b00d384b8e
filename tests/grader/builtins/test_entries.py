"""Every entry is put to these tests, so a new built-in needs none of its own to be held to its translations."""

import re
from collections import Counter
from dataclasses import replace
from importlib.resources import files
from itertools import product

import pytest

from grader.builtins.registry import BUILTINS
from grader.diagnostics import Unusable
from grader.evaluation.translator import Translator
from grader.notation.actions import Call, walk
from grader.transform.targets import transform
from tests.support.engine.transforming import PYTHON_FIRST, program_alike
from tests.support.engine.translating import scheme_of

NOT_IN_C = {"mknode", "mkleaf", "head", "arg", "dag", "makelist", "merge", "append", "put", "get", "backpatch"}
# `boxed` is given values of several types, so a program knows the type of its result only when it runs.
OPENING = """\
def boxed(x) = x
P -> { gen('goto _'); enter('ab', 3) } S { print(nextinstr, lookup(1)) }
S -> 'start' { print(boxed(0), boxed('')) }
"""
SCALARS = ("1", "-7", "'ab'", "boxed(9)", "boxed('c')")
FRACTIONS = ("2.25", "-0.5", "2")
STRUCTURES = ("[100]", "f(4, 5)", "put({}, 1, 2)")
each_builtin = pytest.mark.parametrize("builtin", BUILTINS.values(), ids=BUILTINS)


def actions_of(builtin, arguments):
    """Its calls with the fewest arguments and with one more, as values and as statements, that the evaluator takes."""
    counts = [count for count in (builtin.least, builtin.least + 1) if builtin.takes(count)]
    rows = [(*row, *["1"] * count)[:count] for count in counts for row in product(arguments, repeat=min(count, 2))]
    calls = [f"{builtin.name}({', '.join(row)})" for row in rows]
    actions = [f"print({call})" for call in calls if builtin.typed] + (calls if builtin.typed_statement else [])
    translator = Translator(scheme_with(actions))
    return [action for number, action in enumerate(actions) if translator.run(f"#{number};").status == "ok"]


def scheme_with(actions):
    productions = "".join(f"S -> '#{number};' {{ {action} }}\n" for number, action in enumerate(actions))
    return scheme_of(OPENING + productions, form="scheme")


@pytest.mark.parametrize("language", PYTHON_FIRST)
@each_builtin
def test_a_program_computes_what_the_evaluator_does(builtin, language):
    is_refused = language == "c" and builtin.name in NOT_IN_C
    tried = 0
    rows = SCALARS + (STRUCTURES if language != "c" or is_refused else ()), FRACTIONS
    if language == "c" and builtin.builds_terms:  # C has no terms
        rows, builtin = (("1", "-7"), FRACTIONS), replace(builtin, most=1)
    for arguments in rows:
        actions = actions_of(builtin, arguments) or ([f"{builtin.name}(1)"] if builtin.name == "error" else [])
        tried += len(actions)
        if actions and is_refused:
            with pytest.raises(Unusable, match="numbers and text"):
                transform(scheme_with(actions), language)
        elif actions:
            program_alike(scheme_with(actions), language, ["start", *(f"#{n};" for n in range(len(actions)))])
    assert tried


@pytest.mark.parametrize("page", ["notation.md", "notation.zh.md"])
def test_the_guide_has_every_built_in_in_its_table(page):
    text = (files("grader.notation") / "guide" / page).read_text("utf-8")
    table = next(block for block in text.split("\n\n") if "| `print`" in block)
    assert BUILTINS.keys() - set(re.findall(r"`(\w+)[`(]", table)) == set()


@each_builtin
def test_each_of_its_names_is_read_as_the_built_in(builtin):
    capitals = () if builtin.builds_terms else (builtin.name.upper(),)
    for name in (builtin.name, *capitals, *builtin.other_names, *builtin.statement_names):
        alternative = scheme_of(f"S -> a {{ {'S.v = ' * builtin.builds_terms}{name}(1) }}").alternatives[0]
        assert [part.function for part in walk(alternative) if isinstance(part, Call)] == [builtin.name]


def test_no_two_entries_share_a_name_or_a_fragment():
    names = [name for each in BUILTINS.values() for name in (each.name, *each.other_names, *each.statement_names)]
    for language in ("python", "java", "c"):
        supports = "".join(each.translation(language).support for each in BUILTINS.values())
        names += [(language, opening) for opening in re.findall("@@ (.*)", supports)]
    assert [name for name, count in Counter(names).items() if count > 1] == []
