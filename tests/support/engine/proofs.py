"""Asks the prover alone, with no suite before it, so that no failed case can hide a false proof."""

from dataclasses import replace

from grader.analysis.attributes import attributes_of
from grader.compare.rejection import RejectionWords
from grader.exercise.model import load_exercise
from grader.exercise.suites import oracle_for
from grader.judge.answers.scheme.runner import SchemeRunner
from grader.judge.running.habits.model import Habits
from grader.judge.running.marking import Marking
from grader.notation.reader import read_scheme
from grader.proof.prover import Rejection, is_proved
from grader.proof.translation import Translation
from grader.suite.model import Pool, Suite


def exercise_with(reference, result="output", compare="tokens"):
    settings = f'title = "A test"\nresult = "{result}"\ncompare = "{compare}"\n'
    return load_exercise({"exercise.toml": settings.encode(), "reference.sdt": reference.encode()})


def scheme_for(exercise, text):
    settings = exercise.settings
    reading = read_scheme(text, tokens=settings.tokens, reference=exercise.reference, form=settings.reading_form)
    assert reading.scheme, reading.diagnostics
    return reading.scheme


def translation_of(exercise, scheme):
    result, own = exercise.settings.result, attributes_of(scheme)[scheme.grammar.start].synthesized
    if result != "output" and result not in own:
        result = own[0] if len(own) == 1 else "output"
    return Translation(scheme, None if result == "output" else result, tuple(exercise.settings.inherit.items()))


def proves(exercise, scheme):
    reference, answer = (translation_of(exercise, each) for each in (exercise.reference, scheme))
    return is_proved(reference, answer, exercise.settings.compare, Rejection(RejectionWords().occur_in))


def fails_on(exercise, scheme, text):
    case = oracle_for(exercise).observe_chosen(text).case(Pool.HIDDEN, "typical")
    return first_failure(exercise, scheme, [case]) is not None


def first_failure(exercise, scheme, cases):
    """By the real evaluator and the real comparison."""
    marking = Marking(exercise, Suite(0, tuple(replace(case, pool=Pool.HIDDEN) for case in cases[:1])))
    runner = SchemeRunner(scheme, marking)
    runner.result = translation_of(exercise, scheme).result or "output"
    responses = zip(cases, runner.responses([case.input for case in cases]), strict=True)
    return next((case for case, response in responses if not marking.mark(case, response, Habits()).passed), None)
