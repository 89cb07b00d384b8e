"""Which of an exercise's languages cannot be graded on this machine, and why."""

from collections.abc import Collection, Iterable
from contextlib import suppress

from grader.diagnostics import Unusable
from grader.exercise.languages import SCHEME
from grader.exercise.model import Exercise
from grader.messages import Message, message
from grader.sandbox import find_sandbox
from grader.sandbox.languages import LANGUAGES, language_of
from grader.sandbox.model import SandboxFault


def unavailable_languages(exercise: Exercise, sandbox: str = "auto") -> dict[str, Message]:
    return unavailable(sandbox, [language for language in exercise.settings.accept if is_expected(exercise, language)])


def is_expected(exercise: Exercise, language: str) -> bool:
    """Whether its tools are missed where they are absent. An optional one must be named in `accept`, or be in use."""
    if language == SCHEME:
        return False
    is_named = "accept" in exercise.settings.model_fields_set
    return (
        not LANGUAGES[language].is_optional
        or is_named
        or any(language_of([name]) == language for name in exercise.files)
    )


def unavailable(sandbox: str = "auto", languages: Collection[str] = tuple(LANGUAGES)) -> dict[str, Message]:
    if not languages:
        return {}
    try:
        found = find_sandbox(sandbox)
    except Unusable as unusable:
        return dict.fromkeys(languages, _with_hints(unusable))
    reasons = {}
    for language in languages:
        try:
            found.toolchain(language)
        except Unusable as unusable:
            reasons[language] = _with_hints(unusable)
    return reasons


def warm_up(file_names: Iterable[str], sandbox: str = "auto") -> None:
    """Makes what a language needs once on a machine, such as C++'s precompiled header, outside any grading's time."""
    if language := language_of(file_names):
        with suppress(Unusable, SandboxFault):  # grading will meet the same fault, and report it
            found = find_sandbox(sandbox)
            found.toolchain(language)
            found.prepare(language)


def _with_hints(unusable: Unusable) -> Message:
    first, *rest = (part for diagnostic in unusable.diagnostics for part in (diagnostic.message, *diagnostic.hints))
    for part in rest:
        first = message("judge.sentences", first=first, second=part)
    return first
