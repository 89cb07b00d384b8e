"""Attributes that are read but never set, set twice, set in both directions, or not set where they must be."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

from grader.analysis.attributes import attributes_of, is_list_attribute
from grader.analysis.dependencies import is_of_nonterminal
from grader.analysis.rules import Rule, rules_of, writers_in
from grader.analysis.wording import Wording, quoted
from grader.builtins.state import OUTPUT
from grader.diagnostics import Diagnostic, Severity, error, warning
from grader.grammar.sets import reachable
from grader.messages import Message, message
from grader.notation.actions import HEAD, Attribute, Conditional, ForeignAttribute, If, Perform, walk
from grader.notation.scheme import Form, Scheme
from grader.spelling import LIKELY, closest, suggest

Key = tuple[str, str]  # a nonterminal and an attribute's name


@dataclass(frozen=True)
class Mention:
    production: int
    rule: Rule
    attribute: Attribute


class AttributeChecks:
    def __init__(self, scheme: Scheme, given: Collection[str], result: str | None) -> None:
        self._scheme, self._rules, self._attributes = scheme, rules_of(scheme), attributes_of(scheme)
        self._start, self._given, self._result = scheme.grammar.start, given, result
        self._reads: dict[Key, list[Mention]] = defaultdict(list)
        self._writes: dict[Key, list[Mention]] = defaultdict(list)
        for index, alternative in enumerate(scheme.alternatives):
            for rule in self._rules[index]:
                for mentions, values in ((self._reads, rule.reads), (self._writes, rule.writes)):
                    for value in values:
                        if isinstance(value, Attribute) and is_of_nonterminal(value, alternative, scheme):
                            key = (alternative.symbols[value.position].name, value.name)
                            mentions[key].append(Mention(index, rule, value))
        self._writers = [writers_in(rules) for rules in self._rules]

    def faults(self) -> Iterator[Diagnostic]:
        used = reachable(self._scheme.grammar)
        for symbol, own in self._attributes.items():
            for name in own.mixed:
                yield self._mixed((symbol, name))
            for name in own.unassigned:
                yield from self._undefined((symbol, name))
        yield from self._root_inherited()
        for index, alternative in enumerate(self._scheme.alternatives):
            yield from self._duplicates(index)
            if alternative.head.name in used and not any(map(_always_fails, self._rules[index])):
                yield from self._missing(index)

    def mixed_uses(self) -> set[tuple[int, Attribute]]:
        """By production. Nothing more is said of these until their direction is settled."""
        keys = [(symbol, name) for symbol, own in self._attributes.items() for name in own.mixed]
        return {(each.production, each.attribute) for key in keys for each in (*self._reads[key], *self._writes[key])}

    def _mixed(self, key: Key) -> Diagnostic:
        """Points at the rarer direction, which is the likelier slip."""
        down = [each for each in self._writes[key] if each.attribute.position != HEAD]
        up = [each for each in self._writes[key] if each.attribute.position == HEAD]
        inheriting, synthesizing = Wording(self._scheme, down[0].production), Wording(self._scheme, up[0].production)
        said = message(
            "analysis.mixed",
            attribute=".".join(key),
            down=inheriting.statement(down[0].rule.statement),
            down_production=inheriting.production,
            up=synthesizing.statement(up[0].rule.statement),
            up_production=synthesizing.production,
        )
        span = inheriting.span_of(down[0].attribute) if len(down) <= len(up) else synthesizing.span_of(up[0].attribute)
        return error("mixed-attribute", said, span, message("analysis.unmix"))

    def _undefined(self, key: Key) -> Iterator[Diagnostic]:
        symbol, name = key
        reads = [each for each in self._reads[key] if not self._is_misdirected(name, each)]
        if not reads or (symbol == self._start and name in self._given):
            return
        own, first = self._attributes[symbol], reads[0]
        words = Wording(self._scheme, first.production)
        known = (*own.inherited, *own.synthesized, *(self._given if symbol == self._start else ()))
        meant = closest(name, known)
        hints = suggest(meant and words.value(Attribute(first.attribute.position, meant)))
        span, shown = words.span_of(first.attribute), words.value(first.attribute)
        if is_list_attribute(name):
            if meant and not self._reads[symbol, meant]:
                yield warning("undefined-attribute", message("analysis.empty-list", attribute=shown), span, *hints)
            return
        if not hints and known:
            hints = (message("analysis.has-attributes", symbol=symbol, names=quoted(known[:10])),)
        if not meant:
            inherits = all(each.attribute.position == HEAD for each in reads)
            hints += (message(_advice_for(inherits, symbol == self._start), symbol=symbol, name=name),)
        said = message("analysis.undefined", attribute=shown, symbol=symbol, name=name)
        yield error("undefined-attribute", said, span, *hints)

    def _is_misdirected(self, name: str, read: Mention) -> bool:
        """Whether a rule meant to set it names a symbol that is not there, which is reported as that."""
        symbol = self._scheme.alternatives[read.production].symbols[read.attribute.position].name
        return any(
            self._sets_foreign(index, name)
            for index, alternative in enumerate(self._scheme.alternatives)
            if symbol in (each.name for each in alternative.symbols)
        )

    def _sets_foreign(self, index: int, name: str) -> bool:
        return any(isinstance(target, ForeignAttribute) and target.name == name for target in self._writers[index])

    def _root_inherited(self) -> Iterator[Diagnostic]:
        own = self._attributes[self._start]
        for name in own.inherited:
            reads = [each for each in self._reads[self._start, name] if each.attribute.position == HEAD]
            if reads and name not in (*own.mixed, *self._given) and not is_list_attribute(name):
                span = Wording(self._scheme, reads[0].production).span_of(reads[0].attribute)
                said = message("analysis.root-inherited", symbol=self._start, name=name)
                yield error("root-inherited", said, span, message("analysis.add-start", symbol=self._start, name=name))

    def _duplicates(self, index: int) -> Iterator[Diagnostic]:
        words = Wording(self._scheme, index)
        for value, rules in self._writers[index].items():
            if not isinstance(value, Attribute) or not is_of_nonterminal(value, words.alternative, self._scheme):
                continue
            for earlier, later in pairwise(rules):
                span = words.span_of(later.writes[later.writes.index(value)])
                rule, shown = words.statement(earlier.statement), words.value(value)
                if later.overwrites(value):
                    said = message("analysis.duplicate", attribute=shown, rule=rule)
                    yield error("duplicate-rule", said, span, *self._other_targets(value, words))
                elif self._scheme.form is Form.DEFINITION and value in earlier.always_writes:
                    yield warning("duplicate-rule", message("analysis.updated", attribute=shown, rule=rule), span)

    def _other_targets(self, value: Attribute, words: Wording) -> tuple[Message, ...]:
        meant = [each for each in self._owed(words.index) if each not in self._writers[words.index]]
        meant = [each for each in meant if each.name == value.name or each.position == value.position]
        return suggest(words.value(meant[0])) if meant else (message("analysis.keep-one"),)

    def _owed(self, index: int) -> Iterator[Attribute]:
        """The head's synthesized attributes, and the inherited ones of the body's nonterminals."""
        for position, symbol in enumerate(self._scheme.alternatives[index].symbols):
            if own := self._attributes.get(symbol.name):
                given = [name for name in own.unassigned if symbol.name == self._start and name in self._given]
                names = own.synthesized if position == HEAD else (*own.inherited, *given)
                yield from (Attribute(position, name) for name in names if name not in own.mixed)

    def _missing(self, index: int) -> Iterator[Diagnostic]:
        words = Wording(self._scheme, index)
        surely = {target for rule in self._rules[index] for target in rule.always_writes}
        for value in self._owed(index):
            if value in surely or is_list_attribute(value.name) or self._sets_foreign(index, value.name):
                continue
            writers = self._writers[index].get(value, [])
            severity = self._severity(index, value)
            if severity is None or self._is_set_on_a_twin(index, value):
                continue
            shown, symbol = words.value(value), words.alternative.symbols[value.position]
            if writers:
                said = message("analysis.conditional-rule", attribute=shown, production=words.production)
                span, hint = words.span_of(writers[0].statement), message("analysis.add-else")
                severity = Severity.WARNING if _is_set_by_several_ifs(value, writers) else severity
            else:
                kind = "analysis.missing-synthesized" if value.position == HEAD else "analysis.missing-inherited"
                said = message(kind, attribute=shown, production=words.production, symbol=symbol.name)
                span, hint = words.span_of(symbol), self._rule_to_add(value, words)
            yield Diagnostic(severity, "missing-rule", said, span, hints=(hint,))

    def _is_set_on_a_twin(self, index: int, value: Attribute) -> bool:
        """Whether a duplicate rule was meant for this, which that fault's hint says."""
        return any(
            isinstance(other, Attribute)
            and other != value
            and other.name == value.name
            and sum(rule.overwrites(other) for rule in rules) > 1
            for other, rules in self._writers[index].items()
        )

    def _severity(self, index: int, value: Attribute) -> Severity | None:
        """An error where some tree surely reads the value; nothing where none can."""
        symbol = self._scheme.alternatives[index].symbols[value.position].name
        reads = [
            each
            for each in self._reads[symbol, value.name]
            if (each.attribute.position == HEAD) != (value.position == HEAD)
            or (each.production == index and each.attribute == value)
        ]
        if reads:
            return Severity.WARNING if all(map(_is_guarded, reads)) else Severity.ERROR
        if symbol != self._start or value.position != HEAD:
            return None
        if self._result not in (None, "output"):
            return Severity.ERROR if value.name == self._result else None
        return Severity.WARNING if value.name in self._likely_results else None

    @cached_property
    def _likely_results(self) -> set[str]:
        """Where nothing is printed, the root's attributes that are neither scratch values nor slips for another."""
        if any(OUTPUT in rule.state.changed for rules in self._rules for rule in rules):
            return set()
        names = self._attributes[self._start].synthesized
        read = [name for name in names if self._reads[self._start, name]]
        return {name for name in names if name not in read and not closest(name, read, LIKELY)}

    def _rule_to_add(self, value: Attribute, words: Wording) -> Message:
        symbols = words.alternative.symbols
        unread = [
            other.name
            for other in self._writers[words.index]
            if isinstance(other, Attribute)
            and other.position == value.position
            and not self._reads[symbols[value.position].name, other.name]
        ]
        if slip := closest(value.name, unread):
            written = words.value(Attribute(value.position, slip))
            return message("analysis.misspelt-target", written=written, name=words.value(value))
        rule = f"{words.value(value)} = ..."
        if self._scheme.form is Form.DEFINITION:
            return message("analysis.add-rule", rule=rule)
        if value.position == HEAD:
            return message("analysis.add-at-end", rule=rule)
        return message("analysis.add-before", rule=rule, symbol=words.labels[value.position])


def _advice_for(inherits: bool, is_start: bool) -> str:
    if not inherits:
        return "analysis.assign-synthesized"
    return "analysis.add-start" if is_start else "analysis.assign-inherited"


def _is_set_by_several_ifs(value: Attribute, writers: list[Rule]) -> bool:
    """They may cover every case between them."""
    steps = [step for rule in writers for step in rule.steps if value in step.writes]
    return any(
        one.branches[: len(other.branches)] != other.branches[: len(one.branches)] and not one.excludes(other)
        for one, other in combinations(steps, 2)
    )


def _always_fails(rule: Rule) -> bool:
    return isinstance(rule.statement, Perform) and rule.statement.call.function == "error"


def _is_guarded(read: Mention) -> bool:
    """Whether it is read only under a test of the same symbol, as in `if T.kind = array then T.element`."""
    value = read.attribute
    guarded: set[int] = set()
    for choice in walk(read.rule.statement):
        if isinstance(choice, If | Conditional):
            tested = [part for part in walk(choice.test) if isinstance(part, Attribute)]
            if value not in tested and any(part.position == value.position for part in tested):
                guarded.update(map(id, walk(choice)))
    return id(value) in guarded
