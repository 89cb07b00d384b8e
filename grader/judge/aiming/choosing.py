"""Turns drafts into fair inputs, within a budget that counts work and never time."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from grader.judge.aiming.hosts import Hosts
from grader.judge.running.aimed_cases import aimed_case

Draft = Iterable[Sequence[str]]  # strings of tokens that serve one purpose; the first that is fair is taken
Item = TypeVar("Item")

COST_OF_A_DRAFT = 4


def fair_inputs(hosts: Hosts, drafts: Iterable[Draft], work: int, known: Iterable[str] = ()) -> Iterator[str]:
    """`work` is counted as in `Oracle.cost`. The `known` inputs have been run already."""
    oracle, seen = hosts.oracle, set(known)
    for draft in drafts:
        for tokens in draft:
            if work <= 0:
                return
            work -= COST_OF_A_DRAFT
            if sum(map(len, tokens)) > oracle.bounds.length:
                continue
            text = hosts.spelling.spell_loosely(tokens)
            if text in seen:
                break
            work -= oracle.cost(text)
            case = aimed_case(oracle, text)
            if case and (case.expected is None or all(map(hosts.is_fair, hosts.spelling.tokens(text)))):
                seen.add(text)
                yield text
                break


def in_turn(streams: Iterable[Iterable[Item]]) -> Iterator[Item]:
    """One of each and then round again, so that no stream takes the whole budget."""
    waiting = deque(map(iter, streams))
    while waiting:
        stream = waiting.popleft()
        for item in stream:
            yield item
            waiting.append(stream)
            break
