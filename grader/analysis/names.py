"""Which bare words are constants, locals and globals."""

from collections.abc import Container
from dataclasses import dataclass
from itertools import count

from grader.analysis.access import accesses_of
from grader.analysis.cache import once_per_scheme
from grader.notation.actions import Name, StackField, Target, walk
from grader.notation.scheme import Function, Scheme

STACK_POINTERS = frozenset({"top", "ntop"})


@dataclass(frozen=True)
class Names:
    """In stack code, `top` and `ntop` are in none of the three."""

    constants: frozenset[str]  # assigned nowhere
    locals: frozenset[str]  # each production that reads it has surely assigned it first
    globals: frozenset[str]  # the rest; they start at 0


@once_per_scheme
def names_of(scheme: Scheme) -> Names:
    assigned: set[str] = set()
    read_unassigned = {word for function in scheme.functions for word in free_words(function)}
    for accesses in accesses_of(scheme):
        written: set[Target] = set()
        for _, access in accesses:
            read_unassigned.update(read.word for read in access.reads if isinstance(read, Name) and read not in written)
            assigned.update(target.word for target in access.writes if isinstance(target, Name))
            written |= access.always_writes
    if uses_stack(scheme):
        assigned -= STACK_POINTERS
        read_unassigned -= STACK_POINTERS
    return Names(
        constants=frozenset(read_unassigned - assigned),
        locals=frozenset(assigned - read_unassigned),
        globals=frozenset(assigned & read_unassigned),
    )


@once_per_scheme
def uses_stack(scheme: Scheme) -> bool:
    """Whether it is code for the LR value stack. A word `top` alone may be any variable."""
    return any(
        isinstance(part, StackField)
        for accesses in accesses_of(scheme)
        for _, access in accesses
        for part in (*access.reads, *access.writes)
    )


def free_words(function: Function) -> set[str]:
    """The words in a function's body that are not its parameters."""
    return {part.word for part in walk(function.body) if isinstance(part, Name)} - set(function.parameters)


def words_of(scheme: Scheme) -> set[str]:
    """Every symbol, bare word and function that the scheme names: what a new name must not be."""
    symbols = {symbol.name for alternative in scheme.alternatives for symbol in alternative.symbols}
    parts = (part for whole in (*scheme.alternatives, *scheme.functions) for part in walk(whole))
    words = {part.word for part in parts if isinstance(part, Name)}
    return symbols | words | {function.name for function in scheme.functions}


def unused(wanted: str, taken: Container[str], mark: str = "") -> str:
    """The wanted name if it is free; else with as many marks as it takes, or with a number."""
    candidates = (wanted + mark * n if mark else f"{wanted}_{n + 1}" if n else wanted for n in count())
    return next(name for name in candidates if name not in taken)
