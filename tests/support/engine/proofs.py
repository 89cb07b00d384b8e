"""Asks the prover alone, with no suite before it, so that nothing but the proof stands between a scheme and `proved`."""

from grader.analysis.attributes import attributes_of
from grader.judge.running.rejection import RejectionWords
from grader.notation.reader import read_scheme
from grader.proof.prover import is_proved
from grader.proof.translation import Translation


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
    return is_proved(reference, answer, exercise.settings.compare, RejectionWords(exercise.settings.reject).occur_in)
