"""All the methods that can run a random attribute grammar agree on it."""

from collections import Counter

import pytest

from grader.diagnostics import Unusable
from grader.evaluation.translator import METHODS, Translator
from tests.support.engine.random_schemes import random_scheme

# The options of the generator, and the methods that must be able to run most of what it then makes.
KINDS = [
    ({"attribution": "s", "form": "definition"}, set(METHODS)),
    ({"attribution": "l", "form": "scheme", "state": True}, set(METHODS)),
    ({"attribution": "l", "form": "definition", "state": True}, set(METHODS)),
    ({"attribution": "s", "form": "scheme", "left_recursive": True}, {"tree", "passes", "lr"}),
    ({"attribution": "l", "form": "scheme", "left_recursive": True, "prints": False}, {"tree", "passes"}),
    ({"attribution": "any", "form": "definition", "state": True}, {"tree", "passes"}),
]


def check_agreement(seeds, options, expected):
    ran = Counter()
    for seed in seeds:
        made = random_scheme(seed, **options)
        texts = made.inputs + made.near_misses
        answers = [Translator(made.scheme).run(text) for text in texts]
        assert {run.status for run in answers[: len(made.inputs)]} == {"ok"}, made.text
        for method in METHODS:
            try:
                translator = Translator(made.scheme, method)
            except Unusable:
                continue
            ran[method] += 1
            assert [translator.run(text) for text in texts] == answers, (seed, method, made.text)
    assert {method for method, times in ran.items() if times > len(seeds) / 2} >= expected


@pytest.mark.parametrize(("options", "expected"), KINDS)
def test_methods_agree(options, expected):
    check_agreement(range(6), options, expected)


@pytest.mark.long
@pytest.mark.parametrize(("options", "expected"), KINDS)
def test_methods_agree_on_many_more(options, expected):
    check_agreement(range(6, 30), options, expected)


def test_the_generator_is_seeded():
    assert random_scheme(1) == random_scheme(1) != random_scheme(2)
