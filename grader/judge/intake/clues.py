"""What may be used to find one answer among several. A hidden case never is."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from grader.suite.model import Case, Pool

MOST_EXAMPLES = 20
MOST_PROBES = 12  # valid ones; half as many to reject


@dataclass(frozen=True)
class Clues:
    examples: tuple[Case, ...] = ()  # the shortest probes, where the exercise has no valid example
    probes: tuple[Case, ...] = ()  # the shortest; they settle what the examples leave open
    label: str = ""  # the question's on its sheet
    from_the_site: bool = False  # then only a file that the site wrote can answer a computed question

    @classmethod
    def of(cls, cases: Iterable[Case], label: str = "") -> Self:
        shown = [case for case in cases if case.pool is not Pool.HIDDEN]
        examples = tuple(case for case in shown if case.pool is Pool.EXAMPLE)[:MOST_EXAMPLES]
        probes = [case for case in shown if case.pool is Pool.PROBE]
        valid = [case for case in probes if case.expected is not None][:MOST_PROBES]
        invalid = [case for case in probes if case.expected is None][: MOST_PROBES // 2]
        if any(case.expected is not None for case in examples):
            return cls(examples, (*valid, *invalid), label)
        return cls((*examples, *valid), tuple(invalid), label)
