"""A topological order that keeps effects in their own order as far as the dependencies allow.

Rules are numbered in the order that effects should keep. Two effects can be told apart only if they use the same
resource (the output, a counter, one global), so each resource has a queue, and an effect waits for its turn in its
queues. Only when nothing else can run is one taken out of turn. Written order at one node is the last thing given
up: there an effect needs the one before it, unless that closes a cycle.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush


class CyclicRules(Exception):
    def __init__(self, rules: list[int]) -> None:
        super().__init__(rules)
        self.rules = rules  # each needs the next, and the last needs the first


def schedule(
    needs: Sequence[Sequence[int]], resources: Sequence[Sequence[str]], nodes: Sequence[object]
) -> Iterator[int]:
    """Kahn's algorithm. Whatever can run is yielded before a Cycle is raised."""
    return _Scheduler(needs, resources, nodes).order()


class _Scheduler:
    def __init__(
        self, needs: Sequence[Sequence[int]], resources: Sequence[Sequence[str]], nodes: Sequence[object]
    ) -> None:
        self._needs, self._resources = needs, resources
        self._done = bytearray(len(needs))
        self._unmet = [len(needed) for needed in needs]
        self._users: list[list[int]] = [[] for _ in needs]
        self._queues: dict[str, deque[int]] = {}
        self._follows: dict[int, list[int]] = {}  # the effects written just before each, at its node
        for rule, needed in enumerate(needs):
            for other in needed:
                self._users[other].append(rule)
            for resource in resources[rule]:
                queue = self._queues.setdefault(resource, deque())
                if queue and nodes[queue[-1]] is nodes[rule]:
                    self._follows.setdefault(rule, []).append(queue[-1])
                    self._users[queue[-1]].append(rule)
                    self._unmet[rule] += 1
                queue.append(rule)
        self._ready: dict[str, list[int]] = {resource: [] for resource in self._queues}
        self._runnable: list[int] = []
        self._first = 0  # every rule before it is done
        self._path: dict[int, None] = {}  # from the first rule, through what each one waits for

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
            heappush(self._ready[resource], rule)
        if not self._resources[rule] or self._has_turn(rule):
            heappush(self._runnable, rule)

    def _has_turn(self, rule: int) -> bool:
        return all(self._queues[resource][0] == rule for resource in self._resources[rule])

    def _advance(self, queue: deque[int]) -> None:
        while queue and self._done[queue[0]]:
            queue.popleft()
        if queue and not self._unmet[queue[0]] and self._has_turn(queue[0]):
            heappush(self._runnable, queue[0])

    def _out_of_turn(self) -> int:
        """The effect that holds everything up, or else the earliest one that can still go before it."""
        rule = self._awaited()
        while (earliest := min(map(self._earliest_ready, self._resources[rule]))) != rule:
            rule = earliest
        return rule

    def _earliest_ready(self, resource: str) -> int:
        ready = self._ready[resource]
        while self._done[ready[0]]:
            heappop(ready)
        return ready[0]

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
