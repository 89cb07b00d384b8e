"""The score: no credit for what a constant or an echo would pass. docs/grading.md has the formula."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from grader.diagnostics import Unusable
from grader.evaluation.run import Status
from grader.evaluation.translator import Translator
from grader.exercise.model import Exercise
from grader.exercise.settings import INVALID, VALID
from grader.judge.running.marking import Marking
from grader.report.model import Requirement
from grader.suite.model import Case, Suite
from grader.suite.reference.oracle import OUTPUT

FULL_MARKS = 100.0
BEST_SHORT_OF_ACCEPTED = 99.0  # stays below full marks however it is rounded
CONSTANTS_TRIED = 4


@dataclass(frozen=True)
class Scale:
    valid: Mapping[Case, float]  # each case's weight
    invalid: Mapping[Case, float]
    trivial: float  # the share of the valid weight that takes no work
    at_stake: float  # the share of all the weight that lies on inputs to reject
    given: frozenset[Case] = frozenset()  # valid cases that the given scheme answers by itself; they are not in `valid`


def score(
    marking: Marking, passed: Collection[Case], requirements: Iterable[Requirement] = (), aimed: Case | None = None
) -> float:
    """`aimed` is a failed case that is not in the suite. It counts as if it were."""
    suite = replace(marking.suite, cases=(*marking.suite.cases, aimed)) if aimed else marking.suite
    unmet = [requirement for requirement in requirements if not requirement.holds]
    if len(passed) == len(suite.cases):
        return share_of_marks(marking, 1, unmet) if unmet else FULL_MARKS
    return share_of_marks(marking, _merit(_scale(marking.exercise, suite), frozenset(passed)), unmet)


def share_of_marks(marking: Marking, share: float, requirements: Iterable[Requirement]) -> float:
    """The score of work that is not accepted: this share, from 0 to 1, of what its unmet requirements leave."""
    weights = marking.exercise.settings.weights
    lost = sum(weights.get(requirement.name, FULL_MARKS) for requirement in requirements if not requirement.holds)
    earned = max(FULL_MARKS - lost, 0.0) * share
    return min(rounded(earned), BEST_SHORT_OF_ACCEPTED)


def rounded(marks: float) -> float:
    """Down, to one decimal."""
    return math.floor(round(marks * 10, 6)) / 10


def _merit(scale: Scale, passed: frozenset[Case]) -> float:
    """From 0 to 1. Rejecting earns nothing by itself: it keeps what the answers have earned."""
    answered, wrongly_accepted = _share(scale.valid, passed), 1 - _share(scale.invalid, passed)
    answered *= len(scale.given & passed) / len(scale.given) if scale.given else 1
    if math.isclose(scale.trivial, 1):  # one answer for all, so the task is to tell valid inputs from others
        return max(answered - wrongly_accepted, 0.0)
    return max(answered - scale.trivial, 0.0) / (1 - scale.trivial) * (1 - scale.at_stake * wrongly_accepted)


@lru_cache(maxsize=16)
def _scale(exercise: Exercise, suite: Suite) -> Scale:
    weight_of = {case: _weight(case, exercise.settings.weights) for case in suite.cases}
    marking = Marking(exercise, suite)
    given = _answered_by_the_given(marking)
    valid = _balanced({c: weight for c, weight in weight_of.items() if c.expected is not None and c not in given})
    invalid = {case: weight for case, weight in weight_of.items() if case.expected is None}
    at_stake = sum(invalid.values()) / (sum(weight_of.values()) or 1)
    return Scale(valid, invalid, _trivial_share(marking, valid), at_stake, given)


def _answered_by_the_given(marking: Marking) -> frozenset[Case]:
    """Under `extends_given` these are no work of the student's."""
    given, settings, answered = marking.exercise.extended, marking.exercise.settings, set()
    with suppress(Unusable):
        translator = Translator(given.scheme, inherit=settings.inherit) if given else None
        for case in marking.suite.cases:
            if translator and case.expected is not None and (run := translator.run(case.input)).status is Status.OK:
                answer = run.output if settings.result == OUTPUT else run.attributes.get(settings.result)
                if answer is not None and marking.is_right(case, answer.removesuffix("\n")):
                    answered.add(case)
    return frozenset(answered)


def _weight(case: Case, weights: Mapping[str, float]) -> float:
    groups = {INVALID if case.expected is None else VALID, case.pool.value, case.kind}
    return math.prod(weights.get(group, 1.0) for group in sorted(groups))


def _balanced(weight_of: Mapping[Case, float]) -> dict[Case, float]:
    """Each distinct answer weighs alike, however many cases have it. Where no case has weight, all have."""
    counted = {case: weight for case, weight in weight_of.items() if weight} or dict.fromkeys(weight_of, 1.0)
    sizes = Counter(case.expected for case in counted)
    return {case: weight / sizes[case.expected] for case, weight in counted.items()}


def _trivial_share(marking: Marking, weight_of: Mapping[Case, float]) -> float:
    """The most that an echo or a constant gets. One constant may pass answers that are spelt differently."""
    totals: dict[str, float] = {}
    for case, weight in weight_of.items():
        totals[case.expected or ""] = totals.get(case.expected or "", 0.0) + weight
    heaviest = max(totals, key=totals.__getitem__, default="")
    constants = {heaviest, "", *sorted(totals, key=len)[:CONSTANTS_TRIED]}
    passes = [{case for case in weight_of if marking.is_right(case, constant)} for constant in constants]
    passes.append({case for case in weight_of if marking.is_right(case, case.input)})
    return max(_share(weight_of, cases) for cases in passes)


def _share(weight_of: Mapping[Case, float], cases: Collection[Case]) -> float:
    total = sum(weight_of.values())
    return sum(weight for case, weight in weight_of.items() if case in cases) / total if total else 1.0
