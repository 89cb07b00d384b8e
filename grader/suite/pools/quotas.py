"""How many inputs of each kind a pool gets, and where they come from."""

from collections.abc import Callable
from dataclasses import dataclass

from grader.suite.inputs import near_misses, valid_inputs
from grader.suite.inputs.corpus import Corpus
from grader.suite.inputs.valid_inputs import Source
from grader.suite.kinds import Kind
from grader.suite.reference.constants import may_reject

USUAL_SIZE = 200


@dataclass(frozen=True)
class Quota:
    """The counts are for a suite of the usual size. Typical inputs fill whatever room is left."""

    kind: Kind
    source: Source
    probes: int
    hidden: int
    condition: Callable[[Corpus], bool] | None = None  # without it, the language has no such inputs


def quotas_for(corpus: Corpus) -> list[Quota]:
    return [quota for quota in _QUOTAS if quota.condition is None or quota.condition(corpus)]


def scaled(count: int, size: int) -> int:
    return max(1, round(count * size / USUAL_SIZE))


def _has_long_lexemes(corpus: Corpus) -> bool:
    return corpus.vocabulary.has_long_lexemes


def _has_names(corpus: Corpus) -> bool:
    return bool(corpus.vocabulary.names)


def _has_similar_names(corpus: Corpus) -> bool:
    return any(corpus.vocabulary.names.values())


def _has_negative_answers(corpus: Corpus) -> bool:
    return any(answer[1:].isdigit() for answer in corpus.by_flavour.get(valid_inputs.NEGATIVE, ()))


def _is_recursive(corpus: Corpus) -> bool:
    return corpus.shapes.grammar.start in corpus.shapes.unbounded


def _gives_verdicts(corpus: Corpus) -> bool:
    """Whether inputs of any length get one of two or three answers, in which no count can be seen."""
    return _is_recursive(corpus) and sum(map(len, corpus.by_flavour.values())) in (2, 3)


def _has_conditions(corpus: Corpus) -> bool:
    return may_reject(corpus.oracle.reference) and not _takes_whole_programs(corpus)  # those are bred


def _takes_whole_programs(corpus: Corpus) -> bool:
    return corpus.oracle.lab.takes_whole_programs


def _has_placed_errors(corpus: Corpus) -> bool:
    return corpus.oracle.lab.errors.names_a_place


_QUOTAS = (
    Quota(Kind.TYPICAL, valid_inputs.typical, 6, 32),
    Quota(Kind.RARE_ANSWER, valid_inputs.rare_answer, 3, 8),
    Quota(Kind.RARE_ANSWER, valid_inputs.minus_one, 1, 1, _has_negative_answers),
    Quota(Kind.LONG_TOKEN, valid_inputs.long_token, 4, 8, _has_long_lexemes),
    Quota(Kind.REPEATED, valid_inputs.repeated, 3, 6),
    Quota(Kind.REPEATED, valid_inputs.reused_names, 4, 8, _has_names),
    Quota(Kind.SIMILAR_NAMES, valid_inputs.similar_names, 2, 7, _has_similar_names),
    Quota(Kind.NESTED, valid_inputs.nested, 3, 6, _is_recursive),
    Quota(Kind.LONG, valid_inputs.long, 4, 10, _is_recursive),
    Quota(Kind.CUT_SHORT, near_misses.cut_short, 2, 2),
    Quota(Kind.TRAILING_GARBAGE, near_misses.trailing_token, 2, 2),
    Quota(Kind.TRAILING_GARBAGE, near_misses.trailing_stranger, 2, 1),
    Quota(Kind.WRONG_TOKEN, near_misses.wrong_token, 1, 1),
    Quota(Kind.WRONG_TOKEN, near_misses.unchecked_token, 4, 3),
    Quota(Kind.WRONG_TOKEN, near_misses.wrong_character, 1, 1),
    Quota(Kind.WRONG_TOKEN, near_misses.misspelt_token, 1, 1),
    Quota(Kind.MISSING_TOKEN, near_misses.missing_token, 1, 1),
    Quota(Kind.EXTRA_TOKEN, near_misses.extra_token, 1, 1),
    Quota(Kind.EXTRA_TOKEN, near_misses.extra_character, 1, 1),
    Quota(Kind.MALFORMED, near_misses.malformed, 1, 1),
    Quota(Kind.LONG_MALFORMED, near_misses.long_malformed, 1, 1, _is_recursive),
    Quota(Kind.WRONG_TOKEN, near_misses.wrong_token, 3, 5, _has_placed_errors),
    Quota(Kind.MISSING_TOKEN, near_misses.missing_token, 2, 3, _has_placed_errors),
    Quota(Kind.EXTRA_TOKEN, near_misses.extra_token, 2, 4, _has_placed_errors),
    Quota(Kind.MISSING_TOKEN, near_misses.optional_token, 8, 10, _takes_whole_programs),
    Quota(Kind.CONDITION, near_misses.condition, 3, 8, _has_conditions),
    Quota(Kind.LONG, valid_inputs.wrapped_count, 1, 1, _gives_verdicts),
)
