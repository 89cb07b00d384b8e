"""Suites and reports as the JSON that a database keeps."""

from typing import Any

from pydantic import TypeAdapter

from grader.messages import Message
from grader.report.model import Report, Verification
from grader.report.trial import TrialReport
from grader.suite.model import Suite

_MESSAGE = TypeAdapter(Message)
_REPORT = TypeAdapter(Report)
_SUITE = TypeAdapter(Suite)
_TRIAL = TypeAdapter(TrialReport)
_VERIFICATION = TypeAdapter(Verification)


def dump_message(message: Message) -> Any:
    return _storable(_MESSAGE.dump_python(message, mode="json"))


def load_message(stored: Any) -> Message:
    return _MESSAGE.validate_python(stored)


def dump_report(report: Report) -> Any:
    return _storable(_REPORT.dump_python(report, mode="json"))


def load_report(stored: Any) -> Report:
    return _REPORT.validate_python(stored)


def dump_suite(suite: Suite) -> Any:
    return _SUITE.dump_python(suite, mode="json")


def load_suite(stored: Any) -> Suite:
    return _SUITE.validate_python(stored)


def dump_trial(trial: TrialReport) -> Any:
    return _storable(_TRIAL.dump_python(trial, mode="json"))


def load_trial(stored: Any) -> TrialReport:
    return _TRIAL.validate_python(stored)


def dump_verification(verification: Verification) -> Any:
    return _storable(_VERIFICATION.dump_python(verification, mode="json"))


def load_verification(stored: Any) -> Verification:
    return _VERIFICATION.validate_python(stored)


def _storable(value: Any) -> Any:
    """PostgreSQL refuses a NUL or half a surrogate pair in JSON, and a submission may print either."""
    if isinstance(value, str):
        return value.replace("\0", "␀").encode("utf-8", "replace").decode()
    if isinstance(value, list):
        return [_storable(item) for item in value]
    if isinstance(value, dict):
        return {key: _storable(item) for key, item in value.items()}
    return value
