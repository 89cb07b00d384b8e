"""Placed steps put together again as actions, as close to the author's rules as their order allows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

from grader.analysis.access import access_of, fails
from grader.analysis.names import names_of, unused, words_of
from grader.analysis.order.graph import ProductionGraph, graphs_of
from grader.analysis.order.places import places_of, staying_before
from grader.analysis.order.steps import RuleStep
from grader.analysis.rules import Rule, rule_of, rules_of, writers_in
from grader.notation.actions import Assign, Attribute, Boolean, If, Name, Number, Statement, Target
from grader.notation.scheme import Scheme


def actions_of(definition: Scheme, production: int) -> dict[int, list[Statement]]:
    """The statements at each place that has any."""
    joiner = _Joiner(graphs_of(definition)[production], places_of(definition)[production], definition)
    return joiner.actions(rules_of(definition)[production])


class _Joiner:
    def __init__(self, graph: ProductionGraph, places: Mapping[int, int], scheme: Scheme) -> None:
        self._steps, self._places, self._scheme = graph.steps, places, scheme
        self._order = _rule_by_rule(graph, places)
        self._rules = self._as_written() or {number: graph.steps[number].rule for number in self._order}
        self._order = [number for number in self._order if number in self._rules]
        self._outcomes: dict[int, Name] = {}  # the locals that keep the outcomes of tests
        for rank, test in enumerate(self._order):
            if self._is_test(test) and self._is_split(test, rank) and not self._can_be_repeated(test, rank):
                self._taken.add(word := unused("test", self._taken))
                self._outcomes[test] = Name(word)

    @cached_property
    def _taken(self) -> set[str]:
        targets = (target for step in self._steps for target in step.rule.writes)
        return words_of(self._scheme) | {target.word for target in targets if isinstance(target, Name)}

    def actions(self, rules: Sequence[Rule]) -> dict[int, list[Statement]]:
        groups = groupby(self._order, self._places.__getitem__)
        actions = {place: list(self._statements(list(numbers), 0)) for place, numbers in groups}
        self._keep_updates(actions, rules)
        self._keep_locals_local(actions)
        return {place: statements for place, statements in actions.items() if statements}

    def _as_written(self) -> dict[int, Rule] | None:
        """The steps under the author's names, unless a local's values would then overwrite one another."""
        rules = {}
        for number, step in enumerate(self._steps):
            if step.written is not None:
                plain = replace(step.written, then=(), otherwise=()) if isinstance(step.written, If) else step.written
                rules[number] = step.rule if plain == step.rule.statement else rule_of(plain, self._scheme)
        if all(rule is self._steps[number].rule for number, rule in rules.items()):
            return rules
        local_names = set(map(Name, names_of(self._scheme).locals))
        sets = {number: local_names.intersection(rule.writes) for number, rule in rules.items()}
        uses = {number: local_names.intersection(rule.reads) | sets[number] for number, rule in rules.items()}
        order = [number for number in self._order if uses.get(number)]
        for rank, first in enumerate(order):
            for second in (other for other in order[rank:] if other < first):
                clash = sets[first] & uses[second] or sets[second] & uses[first]
                if clash and not self._steps[first].excludes(self._steps[second]):
                    return None
        return rules

    def _is_test(self, number: int) -> bool:
        return isinstance(self._rules[number].statement, If)

    def _guarded_by(self, test: int) -> list[int]:
        depth = len(self._steps[test].guards)
        return [number for number in self._order if number != test and _test_at(depth, number, self._steps) == test]

    def _is_split(self, test: int, rank: int) -> bool:
        guarded = self._guarded_by(test)
        in_a_row = guarded == self._order[rank + 1 : rank + 1 + len(guarded)]
        return not in_a_row or any(self._places[number] != self._places[test] for number in guarded)

    def _can_be_repeated(self, test: int, rank: int) -> bool:
        rule, later = self._rules[test], self._order[rank:]
        return not rule.is_effect and not any(set(rule.reads) & set(self._rules[other].writes) for other in later)

    def _statements(self, numbers: Sequence[int], depth: int) -> Iterator[Statement]:
        for first, group in groupby(numbers, lambda number: _test_at(depth, number, self._steps)):
            statement, members = self._rules[first].statement, list(group)
            if not isinstance(statement, If):
                yield statement
                continue
            guarded = [number for number in members if number != first]
            then, otherwise = (
                tuple(self._statements([n for n in guarded if self._steps[n].guards[depth][1] is outcome], depth + 1))
                for outcome in (True, False)
            )
            if (failed := self._failed_before(first, members[0])) is not None:
                yield from otherwise if failed else then
                continue
            if outcome := self._outcomes.get(first):
                if first in members:
                    yield Assign((outcome,), statement.test, span=statement.span)
                statement = replace(statement, test=outcome)
            if then or otherwise or not self._guarded_by(first):
                yield replace(statement, then=then, otherwise=otherwise)

    def _failed_before(self, test: int, number: int) -> bool | None:
        """The outcome of the test that cannot have been, since its branch would have called `error` by that step."""
        earlier = (self._steps[other] for other in self._order[: self._order.index(number)])
        guards = (step.guards[-1] for step in earlier if step.guards and fails([step.rule.statement]))
        return next((outcome for other, outcome in guards if other == test), None)

    def _keep_updates(self, actions: dict[int, list[Statement]], rules: Sequence[Rule]) -> None:
        """Parted from the rest of its rule, an update may look like a second rule. Under a test it does not."""
        updated = {
            target
            for target, (_, *updates) in writers_in(rules).items()
            if isinstance(target, Attribute) and updates and not any(rule.overwrites(target) for rule in updates)
        }
        begun: set[Target] = set()
        for statements in actions.values() if updated else ():
            for rank, statement in enumerate(statements):
                rule = rule_of(statement, self._scheme)
                if any(map(rule.overwrites, begun)):
                    statements[rank] = If(Boolean(True), (statement,), span=statement.span)
                begun |= updated.intersection(rule.writes)

    def _keep_locals_local(self, actions: dict[int, list[Statement]]) -> None:
        """A word that one `if` sets and another reads would count as a global, so it gets a first value."""
        shared, outcomes = names_of(self._scheme).globals, set(self._outcomes.values())
        surely: set[Target] = set()
        first_set: dict[Target, int] = {}
        unset: dict[Name, None] = {}
        for place, statements in actions.items():
            for access in map(access_of, statements):
                first_set = dict.fromkeys(access.writes, place) | first_set
                words = (read for read in access.reads if isinstance(read, Name) and read.word not in shared)
                unset |= {word: None for word in words if word in first_set and word not in surely}
                surely |= access.always_writes
        for word in unset:
            action = actions[first_set[word]]
            action.insert(0, Assign((word,), Boolean(False) if word in outcomes else Number(0), span=action[0].span))


def _rule_by_rule(graph: ProductionGraph, places: Mapping[int, int]) -> list[int]:
    """An order that keeps the steps of one rule together where it can."""
    steps, order = graph.steps, list[int]()
    for place in sorted(set(places.values())):
        here = [number for number in places if places[number] == place]
        staying = staying_before(steps, here)
        waits = {number: {*graph.before[number], *staying[number]} for number in here}
        order += _grouped(here, 0, steps, waits, set(order))
    return order


def _grouped(
    numbers: Sequence[int], depth: int, steps: Sequence[RuleStep], waits: Mapping[int, set[int]], done: set[int]
) -> Iterator[int]:
    """The first statement at that depth that can run whole, or else the first part of one, and so on."""
    statements: dict[int, list[int]] = {}
    for number in numbers:
        statements.setdefault(_test_at(depth, number, steps), []).append(number)
    left = [statements[first] for first in sorted(statements)]
    while left:
        whole = (each for each in left if _ready(each, waits, done) == each)
        ready = next(whole, None) or next(filter(None, (_ready(each, waits, done) for each in left)))
        yield from _grouped(ready, depth + 1, steps, waits, done) if len(ready) > 1 else ready
        done.update(ready)
        left = [rest for each in left if (rest := [number for number in each if number not in done])]


def _test_at(depth: int, number: int, steps: Sequence[RuleStep]) -> int:
    """The test of the `if` at that depth round the step, or else the step itself."""
    guards = steps[number].guards
    return guards[depth][0] if depth < len(guards) else number


def _ready(statement: Sequence[int], waits: Mapping[int, set[int]], done: set[int]) -> list[int]:
    """The steps of a statement that can run one after another now."""
    ready: list[int] = []
    for number in statement:
        if (waits[number] - done).issubset(ready):
            ready.append(number)
    return ready
