"""No scheme that demonstrably differs from the reference is proved."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from random import Random

import pytest

from grader.evaluation.translator import Translator
from grader.exercise.suites import make_suite
from grader.notation.actions import Assign, Binary, Conditional, Number, Text, Unary
from grader.notation.scheme import Action
from grader.report.model import Verdict
from grader.suite.mutants.catalog import mutants_of
from grader.suite.mutants.model import with_alternative
from grader.suite.reference.oracle import Oracle
from tests.support.engine.library import exercise_named, short_names, solutions_of
from tests.support.engine.proofs import first_failure, proves, scheme_for, translation_of

WANTED = 5000
RARE_FAULTS_A_SCHEME = 6


@cache
def cases_of(name):
    return sorted(make_suite(exercise_named(name), 0).cases, key=lambda case: len(case.input))


@cache
def right_schemes(name):
    exercise = exercise_named(name)
    accepted = (each for each in solutions_of(name) if each.verdict is Verdict.ACCEPTED and each.language == "scheme")
    return [
        exercise.reference,
        *(scheme_for(exercise, text.decode()) for each in accepted for text in each.files.values()),
    ]


def usual_mutants(exercise, scheme):
    result = translation_of(exercise, scheme).result or "output"
    return [
        each.scheme for each in mutants_of(Oracle(scheme, result, exercise.settings.compare, exercise.settings.inherit))
    ]


def rare_faults(exercise, scheme, inputs):
    """Each is wrong where one rule gives one value, which it does on one of the inputs. Samples seldom meet these."""
    translator, found = Translator(scheme, inherit=exercise.settings.inherit), {}
    for text in inputs:
        for each in translator.run(text, annotate=True).annotated.instances:
            if isinstance(each.statement, Assign) and type(each.content) in (int, Fraction, str):
                found.setdefault((scheme.alternatives.index(each.alternative), each.statement, each.content), text)
    for (index, rule, value), text in Random(0).sample(list(found.items()), min(len(found), RARE_FAULTS_A_SCHEME)):
        seen = Text(value) if isinstance(value, str) else Unary("-", Number(-value)) if value < 0 else Number(value)
        wrong = replace(
            rule, value=Conditional(Binary("==", rule.value, seen), Binary("+", seen, Number(1)), rule.value)
        )
        items = tuple(
            Action(tuple(wrong if own == rule else own for own in item.statements))
            if isinstance(item, Action)
            else item
            for item in scheme.alternatives[index].items
        )
        yield with_alternative(scheme, index, replace(scheme.alternatives[index], items=items)), text


@pytest.mark.long
@pytest.mark.timeout(1200)
def test_none_of_5000_mutants_that_differ_is_proved():
    differing, proved = 0, []
    # Every reference, and then the solutions in turn, until there are enough.
    turns = sorted((turn, name) for name in short_names() for turn in range(len(right_schemes(name))))
    for turn, name in turns:
        if turn and differing > WANTED:
            break
        exercise, scheme = exercise_named(name), right_schemes(name)[turn]
        cases = cases_of(name)
        valid = [case.input for case in cases if case.expected is not None and 6 < len(case.input) < 40][::4]
        mutants = [(each, cases[:120]) for each in usual_mutants(exercise, scheme)]
        if proves(exercise, scheme):
            by_input = {case.input: [case] for case in cases}
            mutants += [(each, by_input[text]) for each, text in rare_faults(exercise, scheme, valid)]
        for mutant, witnesses in mutants:
            if witness := first_failure(exercise, mutant, witnesses):
                differing += 1
                proved += [(name, witness.input, mutant)] if proves(exercise, mutant) else []
    assert proved == []
    assert differing >= WANTED
