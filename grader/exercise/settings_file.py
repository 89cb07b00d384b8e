"""Reads exercise.toml, with a message at the key for each fault."""

import re
import tomllib
from collections.abc import Iterator, Sequence

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from grader.analysis.requirements import REQUIREMENTS
from grader.compare.errors import FIELD, SEMANTIC_FIELDS, SYNTAX_FIELDS
from grader.diagnostics import Diagnostic, Span, Unusable, error
from grader.exercise.settings import TABLES, Settings
from grader.grammar.patterns import pattern_fault
from grader.look_alikes import first_look_alike
from grader.messages import Message, message
from grader.spelling import POSSIBLE, did_you_mean

SETTINGS_FILE = "exercise.toml"
INVALID_EXERCISE = "invalid-exercise"
WANTED_TYPES = {
    "string_type": message("exercise.a-string"),
    "bool_type": message("exercise.true-or-false"),
    "int_type": message("exercise.a-whole-number"),
    "float_type": message("exercise.a-number"),
    "finite_number": message("exercise.a-number"),
    "tuple_type": message("exercise.a-list"),
    "dict_type": message("exercise.a-table"),
    "model_type": message("exercise.a-table"),
    "string_pattern_mismatch": message("exercise.one-line"),
}


def read_settings(text: str) -> Settings:
    try:
        settings = Settings.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as problem:
        raise Unusable(syntax_fault(text, str(problem))) from None
    except RecursionError:
        raise Unusable(syntax_fault(text, "nested too deeply")) from None
    except ValidationError as invalid:
        raise Unusable(*_faults(text, invalid.errors())) from None
    if conflicts := list(_conflicts(text, settings)):
        raise Unusable(*conflicts)
    return settings


def fault_at(text: str, path: Sequence[str], what: Message, *hints: Message) -> Diagnostic:
    """An error at a key; the path is the key, after its table if it has one."""
    return error(INVALID_EXERCISE, what, span_of(text, path), *hints, file=SETTINGS_FILE)


def span_of(text: str, path: Sequence[str]) -> Span | None:
    """Where a key is written, since tomllib keeps no positions."""
    start, found = 0, None
    for key in path:
        written = re.compile(rf"""(?:^[ \t]*\[?|[{{,.])[ \t]*["']?({re.escape(key)})["']?[ \t]*[=\].]""", re.MULTILINE)
        if match := written.search(text, start):
            start, found = match.end(1), match
    if found is None:
        return None
    line = text.count("\n", 0, found.start(1)) + 1
    column = found.start(1) - text.rfind("\n", 0, found.start(1))
    return Span(line, column, line, column + len(found[1]))


def syntax_fault(text: str, complaint: str) -> Diagnostic:
    place = re.search(r" \(at line (\d+), column (\d+)\)", complaint)
    lines = text.rstrip("\n").split("\n")
    line, column = (int(place[1]), int(place[2])) if place else (len(lines), len(lines[-1]) + 1)
    written = lines[min(line, len(lines)) - 1]
    hints = []
    if first_look_alike(written):
        hints.append(message("exercise.plain-marks"))
    elif "\\" in written:
        hints.append(message("exercise.single-quotes"))
    elif re.search(r"=\s*\[?\s*[^\s\d\"'\[{]", written):
        hints.append(message("exercise.needs-quotes"))
    what = message("exercise.not-toml", why=complaint.partition(" (at ")[0])
    return error(INVALID_EXERCISE, what, Span(line, column, line, column + 1), *hints, file=SETTINGS_FILE)


def _faults(text: str, details: Sequence[ErrorDetails]) -> Iterator[Diagnostic]:
    for detail in details:
        path = [step for step in detail["loc"] if isinstance(step, str) and step != "[key]"]
        # A list whose items were all refused is also "too short": that only follows.
        if detail["type"] == "too_short" and detail["input"]:
            continue
        if len(path) == 2 and path[1] in Settings.model_fields:
            yield misplaced_key(text, *path)
        else:
            yield fault_at(text, path, *explained(path, detail))


def misplaced_key(text: str, table: str, key: str) -> Diagnostic:
    return fault_at(text, (table, key), message("exercise.misplaced-key", key=key, table=table))


def explained(path: Sequence[str], detail: ErrorDetails) -> tuple[Message, ...]:
    key, given, context = ".".join(path), detail["input"], detail.get("ctx", {})
    match detail["type"]:
        case "missing":
            return (message("exercise.missing-key", key=key),)
        case "extra_forbidden":
            known = tuple((TABLES[path[0]] if len(path) > 1 else Settings).model_fields)
            return (message("exercise.unknown-key", key=key), *suggestion(path[-1], known))
        case "choice":
            what = message("exercise.unknown-value", key=key if path[0] in TABLES else path[0], value=given)
            return (what, *suggestion(given, context["choices"]))
        case "string_pattern_mismatch" | "string_too_long" if key == "input.file":
            return (
                message("exercise.wrong-type", key=key, value=repr(given)[:60], wanted=message("labs.a-file-name")),
            )
        case "too_short" | "string_too_short":
            return (message("exercise.empty-value", key=key),)
        case "greater_than_equal":
            return (message("exercise.too-small", key=key, value=given, limit=f"{context['ge']:g}"),)
        case "less_than_equal":
            return (message("exercise.too-great", key=key, value=given, limit=f"{context['le']:g}"),)
    wanted = WANTED_TYPES.get(detail["type"], detail["msg"])
    return (message("exercise.wrong-type", key=key, value=repr(given)[:60], wanted=wanted),)


def suggestion(word: str, known: tuple[str, ...]) -> tuple[Message, ...]:
    return did_you_mean(word, known, POSSIBLE) or (message("exercise.choices", names=known),)


def _conflicts(text: str, settings: Settings) -> Iterator[Diagnostic]:
    for name in settings.weights:
        if name in REQUIREMENTS and name not in settings.require:
            yield fault_at(text, ("weights", name), message("exercise.weight-not-required", name=name))
    for name, pattern in settings.tokens.items():
        if fault := pattern_fault(pattern):
            yield fault_at(text, ("tokens", name), message("grammar.bad-token", name=name, reason=fault))
    for key, fields in (("syntax", SYNTAX_FIELDS), ("semantic", SEMANTIC_FIELDS)):
        for name in sorted(set(FIELD.findall(getattr(settings.errors, key))) - set(fields)):
            what = message("labs.unknown-field", key=key, name=f"{{{name}}}")
            yield fault_at(
                text, ("errors", key), what, message("exercise.choices", names=tuple(f"{{{each}}}" for each in fields))
            )
    for shown in (given for given in settings.inputs if given in settings.examples):
        yield fault_at(text, ("inputs",), message("exercise.example-and-hidden", input=shown))
