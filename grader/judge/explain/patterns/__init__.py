"""Names the pattern in a submission's failures, where the evidence is clear. It sees only runs that may be shown."""

from collections.abc import Sequence

from grader.judge.explain.patterns.answers import answer_pattern, trivial_pattern
from grader.judge.explain.patterns.errors import error_patterns
from grader.judge.explain.patterns.grouping import grouping_pattern
from grader.judge.explain.patterns.inputs import input_pattern
from grader.judge.explain.patterns.rejections import rejection_patterns
from grader.judge.running.marking import Marking
from grader.judge.running.responses import Outcome
from grader.messages import Message


def name_patterns(outcomes: Sequence[Outcome], marking: Marking) -> tuple[Message, ...]:
    if trivial := trivial_pattern(outcomes):
        return (trivial,)
    valid = [outcome for outcome in outcomes if outcome.valid]
    # How the answers are wrong says more than which inputs they are wrong on.
    on_valid = (
        grouping_pattern(valid, marking)
        or answer_pattern(valid, marking)
        or input_pattern(valid, marking.exercise.reference.grammar)
    )
    return (*([on_valid] if on_valid else []), *rejection_patterns(outcomes, marking), *error_patterns(outcomes))
