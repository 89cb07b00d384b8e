"""Every method gives the known answers on every case that it does not refuse."""

import pytest

from grader.diagnostics import Unusable
from grader.evaluation.translator import METHODS
from grader.grammar.parser import parser_for
from tests.support.engine.cases import cases_with
from tests.support.engine.translating import translator_for


def answer(run, case):
    if run.status != "ok":
        return [run.status.upper()]
    return (run.attributes[case["result"]] if "result" in case else run.output).split()


def applicable(case):
    translators = {}
    for method in METHODS:
        try:
            translators[method] = translator_for(case, method)
        except Unusable:
            assert method not in ["tree", *case.get("methods", [])]
    return translators


@pytest.mark.parametrize("case", cases_with("runs"))
def test_every_applicable_method_gives_the_answers(case):
    for method, translator in applicable(case).items():
        for text, expected in case["runs"]:
            assert answer(translator.run(text), case) == expected.split(), (method, text)


@pytest.mark.parametrize("case", cases_with("runs"))
def test_watching_a_run_does_not_change_it(case):
    for method, translator in applicable(case).items():
        for text, _ in case["runs"]:
            plain, watched = translator.run(text), translator.run(text, trace=True, annotate=True)
            assert watched.as_json() | {"trace": None} == plain.as_json() | {"trace": None}, (method, text)
            assert plain.status != "ok" or (watched.trace.steps and watched.annotated.order)


@pytest.mark.parametrize("case", cases_with("methods"))
def test_a_tree_runs_as_its_text_does(case):
    text = case["runs"][0][0]
    for translator in applicable(case).values():
        tree = parser_for(translator.scheme.grammar).parse(text).tree
        assert translator.run_tree(tree, text) == translator.run(text)
        assert translator.run_tree(tree).input.replace(" ", "") == text.replace(" ", "")
