"""Every built-in, by its name."""

from grader.builtins import code, collections, numbers, output, reals, symbol_table, text, trees
from grader.builtins.entry import Builtin

_FAMILIES = (numbers, reals, text, output, trees, collections, code, symbol_table)

BUILTINS = {entry.name: entry for family in _FAMILIES for entry in vars(family).values() if isinstance(entry, Builtin)}
RESERVED = tuple(name for name, entry in BUILTINS.items() if not entry.builds_terms)  # no term has such a name
