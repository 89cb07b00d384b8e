"""Sharing a budget among several sources of inputs."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def in_turn(streams: Iterable[Iterable[Item]]) -> Iterator[Item]:
    """One of each and then round again, so that no stream takes the whole budget."""
    waiting = deque(map(iter, streams))
    while waiting:
        stream = waiting.popleft()
        for item in stream:
            yield item
            waiting.append(stream)
            break
