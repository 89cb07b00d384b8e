"""What an exercise makes of its examples and of one more input, before it is stored and has a suite."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from grader.analysis.analyze import analyze
from grader.diagnostics import Diagnostic, Unusable, error
from grader.exercise.computed import UNFIT, case_for
from grader.exercise.model import REFERENCE_FILE, Exercise, load_exercise
from grader.exercise.settings import COMPUTED, TRANSLATOR, WITH_AN_INPUT
from grader.exercise.suites import make_suite, oracle_for
from grader.judge.answers.asked import COMPUTED_KINDS
from grader.judge.running.trials import without_programs
from grader.judge.verify.computed import about_the_scheme
from grader.suite.model import Case
from grader.values.printing import clip

MOST_EXAMPLES, MOST_SHOWN = 40, 5000


@dataclass(frozen=True)
class Unsaved:
    files: Mapping[str, bytes]
    input: str = ""


@dataclass(frozen=True)
class WorkedInput:
    input: str
    answer: str | None = None  # None for a rejection
    needs_the_model: bool = False  # which runs only in a worker's sandbox


@dataclass
class ExercisePreview:
    diagnostics: list[Diagnostic] = field(default_factory=list)
    is_usable: bool = False
    examples: list[WorkedInput] = field(default_factory=list)
    starter_files: list[str] = field(default_factory=list)
    asked_input: str | None = None  # of a computed question that can be set
    tried: WorkedInput | None = None
    tried_faults: tuple[Diagnostic, ...] = ()


def make_preview(unsaved: Unsaved) -> ExercisePreview:
    try:
        exercise = load_exercise(unsaved.files)
    except Unusable as problem:
        return ExercisePreview(list(problem.diagnostics))
    made = ExercisePreview(list(exercise.remarks), True, starter_files=list(exercise.starter_files))
    try:
        if exercise.settings.ask == TRANSLATOR:
            _add_examples(made, exercise, unsaved.input)
        elif exercise.settings.ask in COMPUTED:
            _add_question(made, exercise, unsaved.input)
    except Unusable as problem:
        made.diagnostics += problem.diagnostics
    placed = (replace(each, file=each.file or REFERENCE_FILE) for each in made.diagnostics)
    return replace(made, diagnostics=list(dict.fromkeys(placed)))


def _add_examples(made: ExercisePreview, exercise: Exercise, own_input: str) -> None:
    made.diagnostics += analyze(exercise.reference, inherit=exercise.settings.inherit).diagnostics
    try:
        made.tried = _worked(exercise, own_input) if own_input else None
    except Unusable as problem:
        made.tried_faults = problem.diagnostics
    for example in exercise.examples[:MOST_EXAMPLES]:
        made.examples.append(_worked(exercise, example))


def _add_question(made: ExercisePreview, exercise: Exercise, own_input: str) -> None:
    ask = exercise.settings.ask
    made.diagnostics = list(about_the_scheme(exercise))
    text = next((case.input for case in make_suite(exercise).cases), "")
    if own_input and ask in WITH_AN_INPUT:
        if isinstance(case := case_for(exercise, own_input), Case):
            text, made.tried = own_input, WorkedInput(own_input, case.expected)
        else:
            made.tried_faults = (error(UNFIT, case),)
    # The page does these two again, outside the time limit, once they have proved quick here.
    COMPUTED_KINDS[ask].pose(exercise, text)
    COMPUTED_KINDS[ask].solve(exercise, text)
    made.asked_input = text


def _worked(exercise: Exercise, text: str) -> WorkedInput:
    oracle = oracle_for(without_programs(exercise))
    observed = oracle.observe_chosen(text)
    answer = observed.error or observed.expected
    needs_the_model = bool(exercise.model) and observed.expected is not None and text not in oracle.lab.tests
    return WorkedInput(text, answer and clip(answer, MOST_SHOWN), needs_the_model)
