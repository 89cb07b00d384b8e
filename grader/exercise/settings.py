"""The keys of exercise.toml. docs/exercises.md describes each."""

from collections.abc import Collection
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints
from pydantic_core import PydanticCustomError

from grader.analysis.requirements import OF_SCHEMES, REQUIREMENTS
from grader.compare.errors import ErrorFormats
from grader.compare.modes import MODES
from grader.exercise.languages import ACCEPTABLE
from grader.notation.scheme import Form
from grader.sandbox.model import MEBIBYTE, SandboxLimits
from grader.suite.kinds import KINDS
from grader.suite.model import Pool
from grader.suite.reference.observation import Bounds
from grader.suite.reference.oracle import OUTPUT

KIBIBYTE = 1024
VALID, INVALID = "valid", "invalid"
BY_CASES, BY_RULES = "cases", "rules"
CREDITS = (BY_CASES, BY_RULES)
TRANSLATOR, MARKED = "translator", "marked"
TREE, DEPENDENCIES, PROPERTIES, PRINTED = "tree", "dependencies", "properties", "output"
COMPUTED = (TREE, DEPENDENCIES, PROPERTIES, PRINTED)  # reference.sdt is the question, and students see it
WITH_AN_INPUT = (TREE, DEPENDENCIES, PRINTED)
ASKS = (TRANSLATOR, *COMPUTED, MARKED)
ONE_LINE, FREE = "line", "free"
FREE_INPUT_LENGTH = 600  # the default of `input_length` under that layout
GROUPS = tuple(dict.fromkeys([VALID, INVALID, *(pool.value for pool in Pool), *KINDS]))


def _among(choices: Collection[str]) -> AfterValidator:
    def check(word: str) -> str:
        if word not in choices:
            raise PydanticCustomError("choice", "not one of {choices}", {"choices": tuple(choices)})
        return word

    return AfterValidator(check)


def _as_tuple(value: object) -> object:
    """One string stands for a list of one."""
    return (value,) if isinstance(value, str) else tuple(value) if isinstance(value, list) else value


def _as_text(value: object) -> object:
    return str(value).lower() if isinstance(value, bool | int | float) else value


Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
Line = Annotated[str, StringConstraints(pattern=r"^[^\r\n\x00]*$")]
FileName = Annotated[str, StringConstraints(max_length=60, pattern=r"^(?:\w[\w.-]*/)*\w[\w.-]*$")]
Listed = BeforeValidator(_as_tuple)


class TomlTable(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class ExerciseLimits(TomlTable):
    time: float = Field(default=SandboxLimits.cpu_seconds, ge=0.05, le=30)  # CPU seconds for one input
    memory: int = Field(default=SandboxLimits.memory_bytes // MEBIBYTE, ge=32, le=4096)
    output: int = Field(default=SandboxLimits.output_bytes // KIBIBYTE, ge=1, le=1024)
    input_length: int = Field(default=Bounds.length, ge=1, le=10_000)
    depth: int = Field(default=Bounds.depth, ge=1, le=10_000)
    integer: int = Field(default=Bounds.integer, ge=1)

    @property
    def for_sandbox(self) -> SandboxLimits:
        return SandboxLimits(
            cpu_seconds=self.time, memory_bytes=self.memory * MEBIBYTE, output_bytes=self.output * KIBIBYTE
        )


class InputSettings(TomlTable):
    layout: Annotated[str, _among((ONE_LINE, FREE))] = ONE_LINE
    file: FileName | None = None
    # For the kinds in WITH_AN_INPUT: one input for the whole class, or the number of tokens in each student's own.
    fixed: str | None = None
    size: int | None = Field(default=None, ge=1, le=40)


class ErrorSettings(TomlTable):
    syntax: Annotated[Line, StringConstraints(strip_whitespace=True)] = ""
    semantic: Annotated[Line, StringConstraints(strip_whitespace=True)] = ""

    @property
    def formats(self) -> ErrorFormats:
        return ErrorFormats(self.syntax, self.semantic)


class Settings(TomlTable):
    title: Words
    title_zh: str = ""
    ask: Annotated[str, _among(ASKS)] = TRANSLATOR
    accept: Annotated[tuple[Annotated[str, _among(ACCEPTABLE)], ...], Field(min_length=1), Listed] = ACCEPTABLE
    form: Annotated[str, _among(("auto", *(form.value for form in Form)))] = "auto"
    result: Words = OUTPUT
    compare: Annotated[str, _among(MODES)] = "tokens"
    require: Annotated[tuple[Annotated[str, _among(REQUIREMENTS)], ...], Listed] = ()
    credit: Annotated[str, _among(CREDITS)] = BY_CASES
    extends_given: bool = False
    examples: Annotated[tuple[str, ...], Listed] = ()
    inputs: Annotated[tuple[str, ...], Listed] = ()
    cases: int = Field(default=200, ge=1, le=5000)
    end_marker: Line | None = None
    reject: Annotated[tuple[Words, ...], Listed] = ()
    answers: Words | None = None
    checker: Words | None = None
    tests: Words | None = None
    starter: Words | None = None
    input: InputSettings = InputSettings()
    errors: ErrorSettings = ErrorSettings()
    tokens: dict[str, str] = {}
    inherit: dict[str, Annotated[str, BeforeValidator(_as_text)]] = {}
    weights: dict[Annotated[str, _among((*GROUPS, *REQUIREMENTS))], Annotated[float, Field(ge=0, le=100)]] = {}
    limits: ExerciseLimits = ExerciseLimits()

    @property
    def bounds(self) -> Bounds:
        limits = self.limits
        is_roomy = self.input.layout == FREE and "input_length" not in limits.model_fields_set
        return Bounds(FREE_INPUT_LENGTH if is_roomy else limits.input_length, limits.depth, limits.integer)

    @property
    def required_of_schemes(self) -> tuple[str, ...]:
        return tuple(name for name in self.require if name in OF_SCHEMES)

    @property
    def required_of_programs(self) -> tuple[str, ...]:
        return tuple(name for name in self.require if name not in OF_SCHEMES)

    @property
    def reading_form(self) -> Form | None:
        return None if self.form == "auto" else Form(self.form)


TABLES: dict[str, type[TomlTable]] = {"limits": ExerciseLimits, "input": InputSettings, "errors": ErrorSettings}
