"""A topological order that keeps effects in their own order as far as the dependencies allow.

Rules are numbered in the order that effects should keep. Two effects can be told apart only if they use the same
resource (the output, a counter, one global) and one of them changes it. So each resource has a queue, and an effect
waits for its turn in its queues. Only when nothing else can run is one taken out of turn. Written order at one node is
the last thing given up: there an effect needs the one before it, unless that closes a cycle.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush


class CyclicRules(Exception):
    def __init__(self, rules: list[int]) -> None:
        super().__init__(rules)
        self.rules = rules  # each needs the next, and the last needs the first


def schedule(
    needs: Sequence[Sequence[int]],
    resources: Sequence[Sequence[str]],
    observed: Sequence[Collection[str]],
    nodes: Sequence[object],
) -> Iterator[int]:
    """Kahn's algorithm. Whatever can run is yielded before CyclicRules is raised.

    `observed` has those of each rule's resources that it looks at and does not change.
    """
    return _Scheduler(needs, resources, observed, nodes).order()


@dataclass(slots=True)
class _Resource:
    """The rules that use it and are not done: in queues by number, and in heaps once their needs are met."""

    users: deque[int] = field(default_factory=deque)
    changers: deque[int] = field(default_factory=deque)
    ready_changers: list[int] = field(default_factory=list)
    ready_observers: list[int] = field(default_factory=list)
    held_observers: list[int] = field(default_factory=list)  # ready, and perhaps waiting for a changer


class _Scheduler:
    def __init__(
        self,
        needs: Sequence[Sequence[int]],
        resources: Sequence[Sequence[str]],
        observed: Sequence[Collection[str]],
        nodes: Sequence[object],
    ) -> None:
        self._needs, self._resources, self._observed = needs, resources, observed
        self._done = bytearray(len(needs))
        self._unmet = [len(needed) for needed in needs]
        self._users: list[list[int]] = [[] for _ in needs]
        self._queues: dict[str, _Resource] = defaultdict(_Resource)
        self._follows: dict[int, list[int]] = {}  # the effects written just before each, at its node
        for rule, needed in enumerate(needs):
            for other in needed:
                self._users[other].append(rule)
            for resource in resources[rule]:
                self._enqueue(rule, self._queues[resource], resource not in observed[rule], nodes)
        self._runnable: list[int] = []
        self._first = 0  # every rule before it is done
        self._path: dict[int, None] = {}  # from the first rule, through what each one waits for

    def _enqueue(self, rule: int, queue: _Resource, changes: bool, nodes: Sequence[object]) -> None:
        for other in reversed(queue.users if changes else queue.changers):
            if nodes[other] is not nodes[rule]:
                break
            self._follows.setdefault(rule, []).append(other)
            self._users[other].append(rule)
            self._unmet[rule] += 1
            if queue.changers and other == queue.changers[-1]:
                break
        queue.users.append(rule)
        if changes:
            queue.changers.append(rule)

    def order(self) -> Iterator[int]:
        done, unmet, runnable = self._done, self._unmet, self._runnable
        for rule, count in enumerate(unmet):
            if not count:
                self._release(rule)
        for _ in range(len(done)):
            while runnable and done[runnable[0]]:
                heappop(runnable)
            rule = heappop(runnable) if runnable else self._out_of_turn()
            yield rule
            done[rule] = True
            for resource in self._resources[rule]:
                self._advance(self._queues[resource])
            for user in self._users[rule]:
                unmet[user] -= 1
                if not unmet[user]:
                    self._release(user)

    def _release(self, rule: int) -> None:
        """Everything that the rule reads is known."""
        for resource in self._resources[rule]:
            queue = self._queues[resource]
            if resource in self._observed[rule]:
                heappush(queue.ready_observers, rule)
                heappush(queue.held_observers, rule)
            else:
                heappush(queue.ready_changers, rule)
        if not self._resources[rule] or self._has_turn(rule):
            heappush(self._runnable, rule)

    def _has_turn(self, rule: int) -> bool:
        for resource in self._resources[rule]:
            queue = self._queues[resource]
            rivals = queue.changers if resource in self._observed[rule] else queue.users
            if rivals and rivals[0] < rule:
                return False
        return True

    def _advance(self, queue: _Resource) -> None:
        users, changers, held = queue.users, queue.changers, queue.held_observers
        for waiting in users, changers:
            while waiting and self._done[waiting[0]]:
                waiting.popleft()
        if users and not self._unmet[users[0]] and self._has_turn(users[0]):
            heappush(self._runnable, users[0])
        while held and (not changers or held[0] < changers[0]):
            if self._has_turn(observer := heappop(held)):
                heappush(self._runnable, observer)

    def _out_of_turn(self) -> int:
        """The effect that holds everything up, or else the earliest one that can still go before it."""
        rule = self._awaited()
        while (earliest := min(self._ready_rivals(rule), default=rule)) < rule:
            rule = earliest
        return rule

    def _ready_rivals(self, rule: int) -> Iterator[int]:
        """The earliest of each kind that could tell whether it ran before this rule."""
        for resource in self._resources[rule]:
            queue = self._queues[resource]
            for ready in queue.ready_changers, [] if resource in self._observed[rule] else queue.ready_observers:
                while ready and self._done[ready[0]]:
                    heappop(ready)
                yield from ready[:1]

    def _awaited(self) -> int:
        """Follows the needs of the first rule left. The path is kept between calls, so all of them take linear time."""
        path, done = self._path, self._done
        while done[self._first]:
            self._first += 1
        rule = self._first
        while path:
            last, _ = path.popitem()
            if not done[last]:
                rule = last
                break
        while self._unmet[rule]:
            path[rule] = None
            rule = next(other for other in (*self._needs[rule], *self._follows.get(rule, ())) if not done[other])
            if rule in path:
                rule = self._give_up_order(rule)
        return rule

    def _give_up_order(self, start: int) -> int:
        """The path has come back to `start`. Frees a rule on that cycle from its written order, and backs up to it."""
        cycle, awaited = list[int](), start
        while not cycle or cycle[-1] != start:
            rule, _ = self._path.popitem()
            if awaited in self._follows.get(rule, ()):
                self._follows[rule].remove(awaited)
                self._users[awaited].remove(rule)
                self._unmet[rule] -= 1
                if not self._unmet[rule]:
                    self._release(rule)
                return rule
            cycle.append(rule)
            awaited = rule
        raise CyclicRules(cycle[::-1])
