"""The kinds of case. A student may be told the kind of a hidden case, in the words of the message `kinds.KIND`."""

from enum import StrEnum


class Kind(StrEnum):
    EXAMPLE = "example"
    SHORTEST = "shortest"
    TYPICAL = "typical"
    STRUCTURE = "structure"
    LONG = "long"
    NESTED = "nested"
    LONG_TOKEN = "long-token"
    REPEATED = "repeated"
    SIMILAR_NAMES = "similar-names"
    LEADING_ZEROS = "leading-zeros"
    KEYWORD_IN_NAME = "keyword-in-name"
    MANY_NAMES = "many-names"
    CHANGED_NAME = "changed-name"
    SIMILAR_PARTS = "similar-parts"
    RARE_ANSWER = "rare-answer"
    SUBTLE = "subtle"
    # Inputs to reject.
    EMPTY = "empty"
    MALFORMED = "malformed"
    CUT_SHORT = "cut-short"
    TRAILING_GARBAGE = "trailing-garbage"
    WRONG_TOKEN = "wrong-token"
    FOREIGN_CHARACTER = "foreign-character"
    MALFORMED_TOKEN = "malformed-token"
    KEYWORD_AS_NAME = "keyword-as-name"
    MISSING_TOKEN = "missing-token"
    EXTRA_TOKEN = "extra-token"
    LONG_MALFORMED = "long-malformed"
    LOOKALIKE = "lookalike"
    CONDITION = "condition"


KINDS = tuple(kind.value for kind in Kind)
REJECTED_KINDS = frozenset(KINDS[KINDS.index(Kind.EMPTY) :])
LONG_KINDS = frozenset({Kind.LONG, Kind.NESTED, Kind.LONG_MALFORMED})
