"""The spots in a rule, each with the way to put something else there."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from grader.notation.actions import Located, members


class Spot(NamedTuple):
    part: Any
    holder: Located | None  # the part directly round it
    member: str  # of the holder
    put: Callable[[Any], Any]  # gives the whole, with another part in this one's place


def spots_in(whole: Located) -> Iterator[Spot]:
    """The whole itself first."""
    return _from(Spot(whole, None, "", lambda other: other))


def _from(spot: Spot) -> Iterator[Spot]:
    yield spot
    for at, member in enumerate(members(spot.part)):
        value = getattr(spot.part, member)
        if isinstance(value, Located):
            yield from _from(Spot(value, spot.part, member, _putter(spot, at, None)))
        elif isinstance(value, tuple):
            for index, part in enumerate(value):
                if isinstance(part, Located):
                    yield from _from(Spot(part, spot.part, member, _putter(spot, at, index)))


def _putter(outer: Spot, at: int, index: int | None) -> Callable[[Any], Any]:
    """Several times as fast as `dataclasses.replace`, and a search makes thousands of copies."""
    holder = outer.part
    values = [getattr(holder, member) for member in members(holder)]
    before, old, after = values[:at], values[at], values[at + 1 :]

    def put(other: Any) -> Any:
        value = other if index is None else (*old[:index], other, *old[index + 1 :])
        return outer.put(type(holder)(*before, value, *after, span=holder.span))

    return put
