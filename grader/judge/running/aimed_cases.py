"""Cases that are drawn from a submission itself, and are no part of the suite. They may be shown."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

from grader.exercise.suites import oracle_for
from grader.judge.running.marking import Marking
from grader.report.model import AIMED
from grader.suite.model import Case, Pool
from grader.suite.reference.oracle import Oracle


@lru_cache(4096)  # whoever draws an input asks too, and a class's submissions suggest much the same inputs
def aimed_case(oracle: Oracle, text: str) -> Case | None:
    return oracle.case(oracle.tidy(text), Pool.PROBE, AIMED)


def batches_of_cases(inputs: Iterable[str], marking: Marking) -> Iterator[list[Case]]:
    """Batches grow from one case, so that few inputs are drawn in vain and few requests go to a sandbox."""
    cases, size = _new_and_fair(inputs, marking), 1
    while batch := list(islice(cases, size)):
        yield batch
        size *= 2


def _new_and_fair(inputs: Iterable[str], marking: Marking) -> Iterator[Case]:
    oracle = oracle_for(marking.exercise)
    seen = {oracle.plain(case.input) for case in marking.suite.cases}
    stated = set(map(chr, range(32, 127))).union(*(case.input for case in marking.shown))  # characters
    for text in inputs:
        if text not in seen and stated.issuperset(text):
            seen.add(text)
            case = aimed_case(oracle, text)
            # With a name such as `syntax_error`, the right answer would read as a rejection.
            if case and not (marking.rejection.occur_in(text) or marking.rejection.occur_in(case.expected or "")):
                yield case
