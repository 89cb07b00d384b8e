"""What an exercise makes of its examples and of one more input, before it is stored and has a suite."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from grader.analysis.analyze import analyze
from grader.diagnostics import Diagnostic, Unusable
from grader.exercise.model import REFERENCE_FILE, Exercise, load_exercise
from grader.exercise.settings import MARKED, TRANSLATOR
from grader.exercise.suites import oracle_for
from grader.judge.running.trials import without_programs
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
    tried: WorkedInput | None = None
    tried_faults: tuple[Diagnostic, ...] = ()


def make_preview(unsaved: Unsaved) -> ExercisePreview:
    try:
        exercise = load_exercise(unsaved.files)
    except Unusable as problem:
        return ExercisePreview(list(problem.diagnostics))
    made = ExercisePreview(list(exercise.remarks), True, starter_files=list(exercise.starter_files))
    if exercise.settings.ask == MARKED:
        return made
    analysis = analyze(exercise.reference, inherit=exercise.settings.inherit)
    made.diagnostics += [replace(each, file=REFERENCE_FILE) for each in analysis.diagnostics]
    try:
        for example in exercise.examples[:MOST_EXAMPLES] if exercise.settings.ask == TRANSLATOR else ():
            made.examples.append(_worked(exercise, example))
    except Unusable as problem:
        made.diagnostics += [replace(each, file=each.file or REFERENCE_FILE) for each in problem.diagnostics]
    try:
        made.tried = _worked(exercise, unsaved.input) if unsaved.input else None
    except Unusable as problem:
        made.tried_faults = problem.diagnostics
    made.diagnostics = list(dict.fromkeys(made.diagnostics))
    return made


def _worked(exercise: Exercise, text: str) -> WorkedInput:
    oracle = oracle_for(without_programs(exercise))
    observed = oracle.observe_chosen(text)
    answer = observed.error or observed.expected
    needs_the_model = bool(exercise.model) and observed.expected is not None and text not in oracle.lab.tests
    return WorkedInput(text, answer and clip(answer, MOST_SHOWN), needs_the_model)
