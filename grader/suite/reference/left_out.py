"""Why an input is in no suite."""

from dataclasses import dataclass
from enum import StrEnum

from grader.diagnostics import Diagnostic
from grader.suite.derivations.model import Derivation


class Reason(StrEnum):
    """Each is described by the message `verify.left-out-REASON`. They are stored, and are in `verify --json`."""

    FAILURE = "failure"  # a fault of the reference
    TREES_DIFFER = "trees-differ"
    MANY_TREES = "many-trees"
    DIVISION = "division"  # by zero, or the root of a negative number
    INTEGERS = "integers"
    REALS = "reals"
    LIMITS = "limits"  # of a scheme's run
    SIZE = "size"
    BLANKS = "blanks"
    END_MARKER = "end-marker"
    LEXING = "lexing"
    EARLY_FAILURE = "early-failure"
    ERROR_PLACE = "error-place"  # right programs may differ on where its syntax error lies
    MODEL_DIES = "model-dies"
    MODEL_LIMITS = "model-limits"


@dataclass(frozen=True, eq=False)
class LeftOut:
    input: str
    reason: Reason
    derivation: Derivation | None = None  # if it got as far as being run
    problem: Diagnostic | None = None  # what stopped the reference
    answers: tuple[str | None, ...] = ()  # those of two trees that differ
    work: int = 0  # what finding this out cost, beyond `Oracle.cost`
