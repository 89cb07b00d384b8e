"""A production's rules taken apart into steps, the units that are put in order.

An `if` becomes its test and the statements that it guards, since those may be due at different times. A local that is
assigned again gets a new name each time, so that a step waits only for the values that it really reads.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from grader.analysis.access import assigned_in, fails
from grader.analysis.cache import once_per_scheme
from grader.analysis.names import names_of, unused, words_of
from grader.analysis.rules import Rule, rule_of, rules_of
from grader.notation.actions import Assign, Attribute, Expression, If, Lexeme, Name, Statement, substituted
from grader.notation.scheme import Scheme

Guard = tuple[int, bool]  # the number of a test, and the outcome that lets a step run
Versions = dict[str, str]  # each local's name for the value that it has by now


@dataclass(frozen=True)
class RuleStep:
    """A statement that is no `if`, or an `if` without its branches."""

    rule: Rule  # what runs, with each value of a local under its own name
    written: Statement | None  # the author's; None for a copy that takes a local past a branch that leaves it alone
    guards: tuple[Guard, ...]  # the outermost first
    origin: int  # the number of the production's rule that it is part of

    @property
    def shown(self) -> Statement:
        return self.written or self.rule.statement

    @cached_property
    def resources(self) -> tuple[str, ...]:
        """The shared state that it uses; none, unless it is an effect."""
        return tuple(sorted(self.rule.state.observed | self.rule.state.changed))

    @cached_property
    def only_observed(self) -> frozenset[str]:
        return self.rule.state.observed - self.rule.state.changed

    def excludes(self, other: "RuleStep") -> bool:
        """Whether the two stand in opposite branches, so that only one of them runs."""
        for own, others in zip(self.guards, other.guards, strict=False):
            if own != others:
                return own[0] == others[0]
        return False

    def runs_whenever(self, other: "RuleStep") -> bool:
        return self.guards == other.guards[: len(self.guards)]


@once_per_scheme
def steps_of_productions(scheme: Scheme) -> tuple[tuple[RuleStep, ...], ...]:
    """Each production's steps in written order."""
    return tuple(_Splitter(scheme).steps(rules) for rules in rules_of(scheme))


class _Splitter:
    def __init__(self, scheme: Scheme) -> None:
        self._scheme, self._locals = scheme, names_of(scheme).locals
        self._steps: list[RuleStep] = []
        self._assigned: set[str] = set()

    def steps(self, rules: Sequence[Rule]) -> tuple[RuleStep, ...]:
        versions: Versions = {}
        for number, rule in enumerate(rules):
            self._origin, self._rule = number, rule
            self._block([rule.statement], (), versions, {})
        return tuple(self._steps)

    def _block(
        self, statements: Sequence[Statement], guards: tuple[Guard, ...], versions: Versions, final: Mapping[str, str]
    ) -> None:
        """`final` has the name under which a branch must leave each local, the same for both branches."""
        assigned = [self._locals_set_by(statement) for statement in statements]
        last = {word: number for number, words in enumerate(assigned) for word in words}
        for number, (statement, words) in enumerate(zip(statements, assigned, strict=True)):
            new = {word: final[word] if word in final and last[word] == number else self._new(word) for word in words}
            if isinstance(statement, If):
                self._choice(statement, guards, versions, new)
            else:
                self._add(_renamed(statement, versions, new), statement, guards)
                versions.update(new)

    def _choice(self, statement: If, guards: tuple[Guard, ...], versions: Versions, new: Versions) -> None:
        test, surely = len(self._steps), dict(new)
        self._add(_renamed(replace(statement, then=(), otherwise=()), versions, {}), statement, guards)
        for outcome, branch in (True, statement.then), (False, statement.otherwise):
            inner, inside = (*guards, (test, outcome)), dict(versions)
            self._block(branch, inner, inside, new)
            for word in () if fails(branch) else new:
                if word not in versions and inside.get(word) != new[word]:
                    surely.pop(word, None)
                elif inside[word] != new[word]:
                    self._add(Assign((Name(new[word]),), Name(versions[word]), span=statement.span), None, inner)
        versions.update(surely)

    def _add(self, code: Statement, written: Statement | None, guards: tuple[Guard, ...]) -> None:
        rule = self._rule if code is self._rule.statement else rule_of(code, self._scheme, self._rule.place)
        self._steps.append(RuleStep(rule, written, guards, self._origin))

    def _locals_set_by(self, statement: Statement) -> list[str]:
        targets = assigned_in([statement]) if self._locals else ()
        return [target.word for target in targets if isinstance(target, Name) and target.word in self._locals]

    def _new(self, word: str) -> str:
        """The first value keeps the author's name."""
        if word not in self._assigned:
            self._assigned.add(word)
            return word
        self._taken.add(name := unused(word, self._taken))
        return name

    @cached_property
    def _taken(self) -> set[str]:
        return words_of(self._scheme)


def _renamed(statement: Statement, read: Mapping[str, str], assigned: Mapping[str, str]) -> Statement:
    if all(word == name for word, name in (*read.items(), *assigned.items())):
        return statement

    def version(names: Mapping[str, str], variable: Attribute | Lexeme | Name) -> Expression:
        if isinstance(variable, Name) and variable.word in names:
            return replace(variable, word=names[variable.word])
        return variable

    code = substituted(statement, lambda variable: version(read, variable))
    if isinstance(code, Assign) and isinstance(statement, Assign):
        targets = (substituted(target, lambda variable: version(assigned, variable)) for target in statement.targets)
        return replace(code, targets=tuple(targets))
    return code
