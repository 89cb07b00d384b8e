"""A grammar with actions: what the reader makes of a text, and what everything else works on."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from grader.grammar.model import Grammar, Precedence, Production, Terminal
from grader.notation.actions import Expression, Located, Statement


class Form(StrEnum):
    SCHEME = "scheme"  # each action runs where it stands
    DEFINITION = "definition"  # rules run in dependency order


@dataclass(frozen=True)
class Symbol(Located):
    """An occurrence of a grammar symbol. The label is the author's name for it (`E1`), for messages."""

    name: str
    label: str = field(default="", compare=False)


@dataclass(frozen=True)
class Action(Located):
    statements: tuple[Statement, ...]


Item = Symbol | Statement


@dataclass(frozen=True)
class Alternative(Located):
    """One production with its actions."""

    head: Symbol
    items: tuple[Symbol | Action, ...]
    precedence: str | None = None

    @cached_property
    def symbols(self) -> tuple[Symbol, ...]:
        """The head and then the body, so that an attribute's position indexes it."""
        return (self.head, *(item for item in self.items if isinstance(item, Symbol)))

    @cached_property
    def actions(self) -> tuple[tuple[int, Action], ...]:
        """Each action, with the number of body symbols to its left."""
        placed, symbols_passed = [], 0
        for item in self.items:
            if isinstance(item, Action):
                placed.append((symbols_passed, item))
            else:
                symbols_passed += 1
        return tuple(placed)

    @cached_property
    def flat(self) -> tuple[Item, ...]:
        """The body's symbols and statements, with no braces."""
        return tuple(part for item in self.items for part in (item.statements if isinstance(item, Action) else (item,)))

    @cached_property
    def statements(self) -> tuple[Statement, ...]:
        return tuple(statement for _, action in self.actions for statement in action.statements)

    def with_flat(self, items: Iterable[Item]) -> "Alternative":
        grouped: list[Symbol | Action] = []
        for item in items:
            if isinstance(item, Symbol):
                grouped.append(item)
            elif grouped and isinstance(last := grouped[-1], Action):
                grouped[-1] = Action((*last.statements, item))
            else:
                grouped.append(Action((item,)))
        return replace(self, items=tuple(grouped))

    @property
    def production(self) -> Production:
        return Production(self.head.name, tuple(symbol.name for symbol in self.symbols[1:]), self.precedence)


@dataclass(frozen=True)
class Function(Located):
    name: str
    parameters: tuple[str, ...]
    body: Expression


@dataclass(frozen=True)
class Scheme:
    """`alternatives[i]` is `grammar.productions[i]` with its actions."""

    alternatives: tuple[Alternative, ...]
    form: Form
    terminals: tuple[Terminal, ...]  # every terminal in a body, in order of first use
    precedences: tuple[Precedence, ...] = ()
    functions: tuple[Function, ...] = ()
    ignored: tuple[str, ...] = ()  # the patterns after `%ignore`

    @cached_property
    def grammar(self) -> Grammar:
        productions = tuple(alternative.production for alternative in self.alternatives)
        return Grammar(productions, self.terminals, self.precedences, self.ignored)


def form_by_layout(alternatives: tuple[Alternative, ...]) -> Form:
    """Form `auto`: a scheme if some action stands before the end of its body."""
    inner = any(passed < len(each.symbols) - 1 for each in alternatives for passed, _ in each.actions)
    return Form.SCHEME if inner else Form.DEFINITION
