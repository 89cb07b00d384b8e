"""What there is to say about one built-in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from grader.builtins.typed import Code, Operation, Trait
from grader.values.model import Value

Implementation = Callable[..., Value]  # takes the run's `RunState`, and then the arguments


@dataclass(frozen=True)
class Translation:
    """A built-in's operations in one language. A scheme that needs an operation which is not here is refused."""

    support: str = ""  # functions for a program to call, as fragments of a template (see transform/programs/runtime.py)
    inline: Mapping[str, str] = field(default_factory=dict)  # operations that the language has, such as `{}.abs()`


@dataclass(frozen=True, kw_only=True)
class Builtin:
    # How it is written.
    name: str
    usage: str  # shown where the count of arguments is wrong
    least: int = 0
    most: int | None = None
    other_names: tuple[str, ...] = ()  # in lower case, with no blanks or underscores
    statement_names: tuple[str, ...] = ()  # these mean it only as statements; as values they build terms
    bare: bool = False  # the parentheses may be left out
    may_be_attribute: bool = False  # of a nonterminal E, `max(E)` is `E.max`
    builds_terms: bool = False  # of what it cannot compute on. So its name is not reserved, and keeps its letter case

    # What it does.
    evaluate: Implementation
    perform: Implementation | None = None  # as a statement, where that differs
    reads: tuple[str, ...] = ()  # parts of the run's state, as state.py names them
    changes: tuple[str, ...] = ()
    prints: bool = False  # as a statement, it adds a line to the output
    is_approximate: bool = False  # it computes in floating point, and has no value for some numbers

    # The slips that a suite's mutants make with it.
    commutative: bool = False
    confused_with: str = ""
    may_be_forgotten: bool = False  # so that an argument stands in place of the call

    # In a generated program: first the typed operations for a call, then their text in each language.
    typed: Callable[[Sequence[Code]], Code] | None = None  # None if it gives no value
    typed_statement: Callable[[Sequence[Code]], Operation] | None = None  # where that differs
    traits: tuple[Trait, ...] = ()  # of its value
    python: Translation = Translation()
    java: Translation = Translation()
    c: Translation = Translation()

    def takes(self, count: int) -> bool:
        return self.least <= count and (self.most is None or count <= self.most)

    def translation(self, language: str) -> Translation:
        return {"python": self.python, "java": self.java, "c": self.c}[language]
