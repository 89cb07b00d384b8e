"""Chooses the stores to run code on, so that each comparison in it meets less, equal and greater values."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

from grader.compare.three_address.code import RELATIONS, Code, Compute, ConditionalJump, Value, operands_of
from grader.compare.three_address.machine import Behaviour, Decision, StartingValues, run

SEARCH_STEPS = 2000
SAMPLING_STEPS = 400
MOST_SAMPLES = 32
STEPS_A_RUN = 25  # what it costs to start one
_DECIDING = frozenset({*RELATIONS, "and", "or", "not"})


@dataclass(frozen=True)
class Trial:
    store: StartingValues
    trace: Behaviour


def trials_for(code: Code, variables: frozenset[str]) -> tuple[Trial, ...]:
    most_steps = 60 + 4 * len(code.instructions)
    trials: list[Trial] = []
    for store in _samples(code):
        trials.append(Trial(store, run(code, store, variables, most_steps)))
        if len(trials) > 3 and sum(trial.trace.steps for trial in trials) > SAMPLING_STEPS:
            break
    met = {outcome for trial in trials for outcome in trial.trace.decisions}
    pending, steps = deque(trials), 0
    while pending and steps < SEARCH_STEPS:
        for store in _neighbours(pending.popleft(), met):
            trial = Trial(store, run(code, store, variables, most_steps))
            steps += trial.trace.steps + STEPS_A_RUN
            if not met.issuperset(trial.trace.decisions):
                met.update(trial.trace.decisions)
                trials.append(trial)
                pending.appendleft(trial)
    return tuple(trials)


def _samples(code: Code) -> Iterator[StartingValues]:
    """Large values tell computations apart; small ones, and those next to a constant, decide jumps both ways."""
    operands = (operand for instruction in code.instructions for operand in operands_of(instruction))
    constants = sorted({operand for operand in operands if not isinstance(operand, str)})
    near_constants = tuple(constant + step for constant in (0, *constants) for step in (-1, 0, 1))
    ranges: tuple[tuple[Value, ...], ...] = ((), (0, 1), (0, 1, 2, -1), near_constants)
    # Without a test, large values tell all but how array elements overlap, which small ones tell.
    decides = any(
        isinstance(each, ConditionalJump) or (isinstance(each, Compute) and each.operator in _DECIDING)
        for each in code.instructions
    )
    for seed in range(MOST_SAMPLES if decides else 2):
        yield StartingValues(seed, ranges[seed % len(ranges)])


def _neighbours(trial: Trial, met: set[tuple[int, int]]) -> Iterator[StartingValues]:
    """Stores that differ in one cell, chosen to give a comparison an outcome that it has not had."""
    for (position, _), decision in trial.trace.decisions.items():
        for sign in (-1, 0, 1):
            for store in _steered(trial.store, decision, sign):
                if (position, sign) not in met:
                    yield store


def _steered(store: StartingValues, decision: Decision, sign: int) -> Iterator[StartingValues]:
    left, right = decision.values
    for cells, shift in zip(decision.sources, (right - left + sign, left - right - sign), strict=True):
        for cell in dict.fromkeys(cells):
            yield replace(store, fixed={**store.fixed, cell: store.value(cell) + shift})
