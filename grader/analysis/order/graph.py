"""What each step of a production needs: the dependency graph that every tree is pasted together from."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from grader.analysis.access import Source
from grader.analysis.cache import once_per_scheme
from grader.analysis.names import names_of, uses_stack
from grader.analysis.order.schedule import CyclicRules, schedule
from grader.analysis.order.steps import RuleStep, steps_of_productions
from grader.builtins.registry import BUILTINS
from grader.builtins.state import OUTPUT
from grader.notation.actions import Attribute, Call, Lexeme, Name, walk
from grader.notation.scheme import Alternative, Form, Scheme

Value = Attribute | Lexeme


@dataclass
class Needs:
    """One step's. Other steps are named by their numbers."""

    after: list[int] = field(default_factory=list)  # its test, and the steps for the variables that it uses
    results: dict[Attribute, list[int]] = field(default_factory=dict)  # nonterminals' attributes that are set here
    inputs: list[Value] = field(default_factory=list)  # what tokens and neighbouring productions give

    @property
    def steps(self) -> list[int]:
        return [*self.after, *(writer for writers in self.results.values() for writer in writers)]


@dataclass(frozen=True)
class ProductionGraph:
    steps: tuple[RuleStep, ...]
    needs: tuple[Needs, ...]
    writers: dict[Attribute, list[int]]  # the steps after which each attribute is known; they need any earlier ones
    checks: frozenset[int]  # the steps whose only effect is that they may call `error`

    @cached_property
    def before(self) -> tuple[tuple[int, ...], ...]:
        """For each step, those of this production that must run first."""
        return tuple(tuple(sorted(set(needs.steps))) for needs in self.needs)

    @cached_property
    def order(self) -> list[int] | None:
        """Written order, as far as needs and effects allow; None if the steps are circular among themselves."""
        if all(other < number for number, others in enumerate(self.before) for other in others):
            return list(range(len(self.steps)))
        resources, observed = [step.resources for step in self.steps], [step.only_observed for step in self.steps]
        try:
            return list(schedule(self.before, resources, observed, [self] * len(self.steps)))
        except CyclicRules:
            return None

    def due_before(self, position: int) -> set[int]:
        """The steps for the inherited attributes of the symbol at that position, with all that they need."""
        last = [step for target, steps in self.writers.items() if target.position == position for step in steps]
        return _with_all_needed(last, self.needs)

    def checks_before(self, position: int) -> set[int]:
        """The checks that are written above a rule for that symbol and can run before it, with all that they need."""
        found: set[int] = set()
        if not self.checks:
            return found
        last = max((self.steps[step].origin for step in self.due_before(position)), default=-1)
        for check in (step for step in self.checks if self.steps[step].origin <= last):
            needed = _with_all_needed([check], self.needs)
            is_known = all(value.position < position for step in needed for value in self.needs[step].inputs)
            if is_known and not self.have_effects(needed):
                found |= needed
        return found

    def have_effects(self, steps: Iterable[int]) -> bool:
        """Whether a run that calls no `error` could show when they ran."""
        return any(self.steps[step].resources and step not in self.checks for step in steps)


@once_per_scheme
def graphs_of(scheme: Scheme) -> tuple[ProductionGraph, ...]:
    pairs = zip(scheme.alternatives, steps_of_productions(scheme), strict=True)
    return tuple(_Linker(scheme, alternative, steps).graph() for alternative, steps in pairs)


class _Linker:
    """Finds the steps that each read refers to. A global links no steps: it only makes them effects.

    A definition reads an attribute after its last rule, wherever that is written. But an attribute that is built up
    in steps is a variable to the steps that take part, and in a scheme to all.
    """

    def __init__(self, scheme: Scheme, alternative: Alternative, steps: tuple[RuleStep, ...]) -> None:
        self._scheme, self._alternative, self._steps = scheme, alternative, steps
        self._runs_as_written = scheme.form is Form.SCHEME or uses_stack(scheme)
        self._needs = tuple(Needs() for _ in steps)
        self._writers: dict[Source, list[int]] = {}
        shared = names_of(scheme).globals
        for number, step in enumerate(steps):
            for target in step.rule.writes:
                if isinstance(target, Attribute) or (isinstance(target, Name) and target.word not in shared):
                    self._writers.setdefault(target, []).append(number)

    def graph(self) -> ProductionGraph:
        between = [(number, read) for number in range(len(self._steps)) for read in self._link(number)]
        for number, read in () if self._runs_as_written else between:
            self._link_between(number, read)
        attributes = (target for target in self._writers if isinstance(target, Attribute))
        writers = {target: self._last(target, None) for target in attributes}
        checks = frozenset(number for number, step in enumerate(self._steps) if self._is_check(step))
        return ProductionGraph(self._steps, self._needs, writers, checks)

    def _is_check(self, step: RuleStep) -> bool:
        if step.resources != (OUTPUT,):
            return False
        bodies = {function.name: function.body for function in self._scheme.functions}
        pending = [call.function for call in step.rule.calls]
        called = set(pending)
        while pending:
            if body := bodies.get(pending.pop()):
                further = {part.function for part in walk(body) if isinstance(part, Call)} - called
                called |= further
                pending += further
        builtins = (BUILTINS[name] for name in called - bodies.keys() if name in BUILTINS)
        return {each.name for each in builtins if each.changes or each.prints} == {"error"}

    def _link(self, number: int) -> Iterator[Attribute]:
        """Yields the attributes that the step reads between two of their values. For now it takes the first."""
        step, needs = self._steps[number], self._needs[number]
        needs.after += [test for test, _ in step.guards[-1:]]
        for read in step.rule.reads:
            if read not in self._writers:
                needs.inputs += [read] if isinstance(read, Value) else []
                continue
            previous = self._previous(read, number)
            if not isinstance(read, Attribute):
                needs.after += previous
                continue
            if self._is_token(read) and not any(self._steps[other].runs_whenever(step) for other in previous):
                needs.inputs.append(read)
            if (previous or self._is_token(read)) and self._next(read, number):
                needs.after += previous
                yield from () if read in step.rule.writes else (read,)
            else:
                self._take_last_value(number, read)
        for target in step.rule.attributes:
            needs.after += self._previous(target, number)

    def _link_between(self, number: int, read: Attribute) -> None:
        """The step takes part in building the value up if an update needs it, or its own `if` has begun to."""
        origin, updates = self._steps[number].origin, self._next(read, number)
        if all(number in self._needs[update].after for update in updates):
            return
        has_begun = any(self._steps[other].origin == origin for other in self._previous(read, number))
        if not has_begun and number not in _with_all_needed(self._last(read, number), self._needs):
            self._take_last_value(number, read)
            return
        awaited = _with_all_needed([number], self._needs)
        for update in updates:
            if update not in awaited:
                self._needs[update].after.append(number)

    def _take_last_value(self, number: int, read: Attribute) -> None:
        if self._is_token(read):
            self._needs[number].after += self._last(read, number)
        else:
            self._needs[number].results[read] = self._last(read, number)

    def _previous(self, value: Source, number: int) -> list[int]:
        writers = self._writers[value]
        return self._nearest(map(writers.__getitem__, reversed(range(bisect_left(writers, number)))), number)

    def _next(self, value: Source, number: int) -> list[int]:
        writers = self._writers[value]
        return self._nearest(map(writers.__getitem__, range(bisect_left(writers, number), len(writers))), number)

    def _last(self, value: Source, number: int | None) -> list[int]:
        return self._nearest(reversed(self._writers[value]), number)

    def _nearest(self, writers: Iterable[int], number: int | None) -> list[int]:
        """The first writer that may run along with the step, or one for each branch. It stands for those behind it."""
        found: list[int] = []
        for writer in writers:
            step = self._steps[writer]
            if found and step.origin != self._steps[found[0]].origin:
                break
            if number is not None and step.excludes(self._steps[number]):
                continue
            if all(step.excludes(self._steps[other]) for other in found):
                found.append(writer)
        return found

    def _is_token(self, attribute: Attribute) -> bool:
        """A token's attribute has a value before any rule sets it."""
        return not self._scheme.grammar.is_nonterminal(self._alternative.symbols[attribute.position].name)


def _with_all_needed(steps: Iterable[int], needs: Sequence[Needs]) -> set[int]:
    found: set[int] = set()
    pending = list(steps)
    while pending:
        if (step := pending.pop()) not in found:
            found.add(step)
            pending += needs[step].steps
    return found
