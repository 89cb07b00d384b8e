import re

import pytest

from grader.exercise.suites import oracle_for
from grader.suite.inputs.corpus import Corpus
from grader.suite.inputs.neighbours import neighbours, tangles
from tests.support.engine.library import exercise_named
from tests.support.engine.suites import oracle_of


def near(oracle, text, search=neighbours):
    return {found.input: found.expected for found in search(Corpus(oracle, "0"), oracle.observe(text)) if found}


def test_each_number_is_taken_to_each_bound_while_the_other_stays():
    found = near(oracle_of("dates"), "8/5")
    assert {"8/31": "fine", "8/32": "bad", "8/0": "bad", "12/5": "fine", "13/5": "bad"}.items() <= found.items()


@pytest.mark.parametrize("text", ["p:ptr bool;p:=*p", "p:ptr bool;z:=*p"])
def test_a_use_gets_a_declaration_that_makes_it_well_typed(text):
    assert "ok" in near(oracle_of("a well-typed program"), text).values()


def test_two_declarations_differ_only_in_a_size():
    found = near(oracle_for(exercise_named("type-checking")), "[2]int a;a=a;")
    assert any(re.fullmatch(r"\[2\]int a;\[[^2]\]int (\w);a=\1;", text) for text in found)


def test_a_tangle_keeps_the_shape_and_has_two_names():
    found = near(oracle_of("backpatching"), "while(7<2)x=1;", tangles)
    assert sorted(found) == ["while(a<b)b=a;", "while(b<a)b=a;"]
