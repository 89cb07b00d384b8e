"""One production of the student's, with what a rule in it can read and ought to set."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from grader.analysis.access import accesses_of, assigned_in
from grader.analysis.attributes import Attributes, attributes_of, is_list_attribute
from grader.analysis.cache import once_per_scheme
from grader.analysis.names import STACK_POINTERS, names_of, uses_stack
from grader.exercise.settings import Settings
from grader.notation.actions import (
    HEAD,
    Assign,
    Attribute,
    Binary,
    Expression,
    ForeignAttribute,
    Lexeme,
    Located,
    Name,
    Number,
    StackField,
    Statement,
    Target,
    walk,
)
from grader.notation.scheme import Form, Item, Scheme, Symbol
from grader.notation.vocabulary import NUMBERS_OF_TOKENS, NUMERIC_ATTRIBUTES, PLACE_ATTRIBUTES
from grader.repair.edits.model import Change, Edit
from grader.repair.edits.stock import Stock
from grader.suite.reference.oracle import OUTPUT


class Site:
    def __init__(self, scheme: Scheme, index: int, stock: Stock, settings: Settings) -> None:
        self.scheme, self.index, self.stock, self.settings = scheme, index, stock, settings
        self.alternative = scheme.alternatives[index]
        self.items = self.alternative.flat
        self.names = [symbol.name for symbol in self.alternative.symbols]
        self.rules = {at: item for at, item in enumerate(self.items) if not isinstance(item, Symbol)}

    def changing(self, change: Change, at: int, new: Statement, part: Located) -> Edit:
        old = self.rules[at]
        items = (*self.items[:at], new, *self.items[at + 1 :])
        return Edit(change, self.index, items, None, old, new, (part if part.span else old,))

    def adding(self, at: int, new: Statement) -> Edit:
        items = (*self.items[:at], new, *self.items[at:])
        return Edit(Change.RULE_ADDED, self.index, items, None, None, new, (self.alternative, *self.items[:at][-1:]))

    def dropping(self, at: int) -> Edit:
        old = self.rules[at]
        return Edit(Change.RULE_DROPPED, self.index, (*self.items[:at], *self.items[at + 1 :]), None, old, None, (old,))

    def attributes(self, position: int) -> Attributes:
        """With what the exercise gives to the root, and asks of it."""
        own = _as_meant(self.scheme).get(self.names[position], Attributes())
        if self.names[position] != self.scheme.grammar.start:
            return own
        given, result = self.settings.inherit, self.settings.result
        asked = () if result == OUTPUT or result in own.synthesized else (result,)
        unassigned = tuple(name for name in own.unassigned if name not in given)
        return Attributes(tuple(dict.fromkeys((*own.inherited, *given))), own.synthesized, (*unassigned, *asked))

    def is_token(self, position: int) -> bool:
        return not self.scheme.grammar.is_nonterminal(self.names[position])

    @cached_property
    def assigned(self) -> list[Target]:
        return assigned_in(self.alternative.statements)

    @cached_property
    def read(self) -> list[Located]:
        return [part for rule in self.alternative.statements for part in reads_of(rule)]

    @cached_property
    def inputs(self) -> list[Expression]:
        """What tokens and other productions hand to this one; in stack code, the body's slots and the one below."""
        patterned = {terminal.name for terminal in self.scheme.terminals if terminal.pattern}
        found: list[Expression] = [Attribute(HEAD, name) for name in self.attributes(HEAD).inherited]
        for position, symbol in enumerate(self.names[1:], 1):
            names = _token_attributes(self.scheme) if symbol in patterned else self.attributes(position).synthesized
            found += [Attribute(position, name) for name in names]
        fields = dict.fromkeys(part.name for part in self.alternative.inside if isinstance(part, StackField))
        slots: list[Expression] = [
            Name("top"),
            *(Binary("-", Name("top"), Number(depth)) for depth in range(1, len(self.names))),
        ]
        return [*found, *(StackField(slot, name) for name in fields for slot in slots)]

    @cached_property
    def operands(self) -> list[Expression]:
        """All that a rule may read."""
        variables = (Name(word) for word in sorted(names_of(self.scheme).globals))
        pointers = map(Name, sorted(STACK_POINTERS) if uses_stack(self.scheme) else ())
        own = (target for target in self.assigned if isinstance(target, Attribute | Name))
        return list(dict.fromkeys([*self.inputs, *own, *variables, *pointers]))

    @cached_property
    def unread(self) -> list[Expression]:
        return self.unread_but_by(None)

    def unread_but_by(self, but: Statement | None) -> list[Expression]:
        """The inputs that no rule, or only that one, makes use of. A rule that is missing is likely to."""
        read = [part for rule in self.alternative.statements if rule is not but for part in reads_of(rule)]
        tokens = {
            part.position for part in read if isinstance(part, Attribute | Lexeme) and self.is_token(part.position)
        }
        return [each for each in self.inputs if each not in read and getattr(each, "position", None) not in tokens]

    @cached_property
    def unset(self) -> list[Attribute]:
        """The attributes that it should have a rule for, and has none."""
        found = []
        for position in range(len(self.names)):
            own = self.attributes(position)
            names = (*(own.inherited if position else own.synthesized), *own.unassigned)
            found += [Attribute(position, name) for name in names if not self.is_token(position)]
        found += [part for part in self.read if isinstance(part, Attribute) and self._is_own_variable(part)]
        return [target for target in dict.fromkeys(found) if target not in self.assigned]

    @cached_property
    def lacking(self) -> list[Attribute]:
        """Those of `unset` that surely need a rule here: other productions have one, and some rule reads them."""
        return [each for each in self.unset if self._is_own_variable(each) and self._is_read(each)]

    @cached_property
    def misdirected(self) -> list[Attribute]:
        """The targets that cannot be meant: not this production's to set, set twice, or never read."""
        targets = [each for rule in self.alternative.statements if isinstance(rule, Assign) for each in rule.targets]
        return [
            each
            for each in targets
            if isinstance(each, Attribute)
            and (targets.count(each) > 1 or not self._is_own_variable(each) or not self._is_read(each))
        ]

    @cached_property
    def flaws(self) -> int:
        return len(self.lacking) + len(self.misdirected) + sum(map(self.is_unknown, self.read))

    def _is_read(self, attribute: Attribute) -> bool:
        symbol = self.names[attribute.position]
        is_result = symbol == self.scheme.grammar.start and attribute.name == self.settings.result
        return is_result or (symbol, attribute.name) in _uses(self.scheme)[1]

    def is_unknown(self, part: Located) -> bool:
        """Whether it names something that has no value anywhere."""
        if isinstance(part, Attribute) and not self.is_token(part.position):
            return part.name in self.attributes(part.position).unassigned and not is_list_attribute(part.name)
        return isinstance(part, ForeignAttribute) and not uses_stack(self.scheme)

    def place_for(self, target: Target, items: tuple[Item, ...] | None = None) -> int:
        """As late as may be: before the symbol that inherits it, and before the first rule that reads it."""
        items = self.items if items is None else items
        symbols = [at for at, item in enumerate(items) if isinstance(item, Symbol)]
        readers = [at for at, item in enumerate(items) if not isinstance(item, Symbol) and target in reads_of(item)]
        if isinstance(target, Attribute) and target.position and self.scheme.form is Form.SCHEME:
            readers.append(symbols[target.position - 1])
        return min(readers, default=len(items))

    def _is_own_variable(self, part: Attribute) -> bool:
        own = self.attributes(part.position)
        return part.name in (own.inherited if part.position else own.synthesized)


def reads_of(statement: Statement) -> Iterator[Located]:
    targets = {id(target) for part in walk(statement) if isinstance(part, Assign) for target in part.targets}
    references = Attribute | Lexeme | Name | ForeignAttribute
    return (part for part in walk(statement) if isinstance(part, references) and id(part) not in targets)


@once_per_scheme
def _uses(scheme: Scheme) -> tuple[Counter[tuple[str, str, bool]], set[tuple[str, str]]]:
    """How often each attribute is set, as a head's or not; and which attributes are read."""
    written: Counter[tuple[str, str, bool]] = Counter()
    read = set()
    for alternative, accesses in zip(scheme.alternatives, accesses_of(scheme), strict=True):
        names = [symbol.name for symbol in alternative.symbols]
        for _, access in accesses:
            written.update(
                (names[a.position], a.name, not a.position) for a in access.writes if isinstance(a, Attribute)
            )
            read |= {(names[each.position], each.name) for each in access.reads if isinstance(each, Attribute)}
    return written, read


@once_per_scheme
def _as_meant(scheme: Scheme) -> dict[str, Attributes]:
    """An attribute that is both inherited and synthesized is what most of its rules make it."""
    written = _uses(scheme)[0]
    return {
        symbol: replace(
            own,
            inherited=tuple(n for n in own.inherited if written[symbol, n, False] >= written[symbol, n, True]),
            synthesized=tuple(n for n in own.synthesized if written[symbol, n, True] >= written[symbol, n, False]),
        )
        for symbol, own in attributes_of(scheme).items()
    }


@once_per_scheme
def _token_attributes(scheme: Scheme) -> tuple[str, ...]:
    """A token's value and its text, under the student's names for them, and its place if some rule reads one."""
    used = [
        part.name
        for alternative in scheme.alternatives
        for part in alternative.inside
        if isinstance(part, Attribute) and not scheme.grammar.is_nonterminal(alternative.symbols[part.position].name)
    ]
    value = next((name for name in used if name in NUMERIC_ATTRIBUTES), "val")
    text = next((name for name in used if name not in NUMBERS_OF_TOKENS), "lexeme")
    return value, text, *(() if set(used).isdisjoint(PLACE_ATTRIBUTES) else PLACE_ATTRIBUTES)
