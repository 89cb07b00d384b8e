"""An exercise's suite, made once in a process for each seed."""

from functools import lru_cache, partial

from grader.analysis.attributes import attributes_of
from grader.diagnostics import Unusable, error
from grader.exercise.checker import ruling_of
from grader.exercise.computed import computed_suite
from grader.exercise.model import Exercise
from grader.exercise.model_program import SandboxedModel
from grader.exercise.programs import running_own_programs
from grader.exercise.settings import COMPUTED, FREE, MARKED
from grader.exercise.settings_file import SETTINGS_FILE, fault_at
from grader.grammar.derive import sample_texts, shortest_derivations, spell
from grader.messages import message
from grader.suite.build import build_suite
from grader.suite.model import Suite
from grader.suite.reference.lab import Lab
from grader.suite.reference.oracle import OUTPUT, Oracle

CASES_A_PRODUCTION, MOST_CASES = 5, 400


@lru_cache(maxsize=16)
def oracle_for(exercise: Exercise) -> Oracle:
    settings = exercise.settings
    return Oracle(
        exercise.reference,
        settings.result,
        settings.compare,
        settings.inherit,
        settings.end_marker,
        settings.bounds,
        _lab_of(exercise),
    )


def _lab_of(exercise: Exercise) -> Lab:
    settings, grammar = exercise.settings, exercise.reference.grammar
    shortest = spell(grammar, sample_texts(grammar, shortest_derivations(grammar).of([grammar.start]) or ()))
    return Lab(
        has_free_layout=settings.input.layout == FREE,
        errors=settings.errors.formats,
        model=SandboxedModel(exercise.model, settings.input.file, settings.end_marker or "", shortest)
        if exercise.model
        else None,
        checker=partial(ruling_of, exercise.checker) if exercise.checker else None,
        tests={test.input: test.output for test in exercise.tests},
        rejection_words=settings.reject,
    )


@lru_cache(maxsize=16)
def make_suite(exercise: Exercise, seed: int = 0) -> Suite:
    """Unusable if no suite can be made from the reference. A model or a checker runs in the sandbox of `kept_open`."""
    if exercise.settings.ask == MARKED:
        return Suite(seed, ())
    if exercise.settings.ask in COMPUTED:
        return computed_suite(exercise, seed)
    return draw_suite(exercise, oracle_for(exercise), seed)


def draw_suite(exercise: Exercise, oracle: Oracle, seed: int) -> Suite:
    """Anew, and by this oracle of the exercise's."""
    with running_own_programs():
        suite = build_suite(
            oracle,
            seed=seed,
            size=_size(exercise, oracle.lab) + len(oracle.lab.tests),
            examples=exercise.examples,
            inputs=exercise.hidden_inputs,
            rivals=[exercise.given] if exercise.given and not exercise.extended else [],
        )
    _check_that_it_prints(exercise, suite)
    for case in suite.cases if not oracle.has_answers else ():
        if case.expected is not None and case.input not in oracle.lab.tests:
            raise Unusable(error("no-result", message("labs.example-needs-answer", input=case.input)))
    return suite


def _size(exercise: Exercise, lab: Lab) -> int:
    """Unless the instructor says otherwise, a large lab gets more cases: each rule that rejects needs its own."""
    settings = exercise.settings
    if "cases" in settings.model_fields_set or not lab.takes_whole_programs:
        return settings.cases
    return max(settings.cases, min(MOST_CASES, CASES_A_PRODUCTION * len(exercise.reference.alternatives)))


def _check_that_it_prints(exercise: Exercise, suite: Suite) -> None:
    """With `result` forgotten, every answer is empty and any parser would be accepted."""
    reference = exercise.reference
    computed = attributes_of(reference)[reference.grammar.start].synthesized
    if exercise.settings.result == OUTPUT and computed and not any(case.expected for case in suite.cases):
        what = message("exercise.prints-nothing", name=computed[0])
        raise Unusable(fault_at(exercise.texts[SETTINGS_FILE], ("result",), what))
