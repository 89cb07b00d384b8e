"""Every built-in, by its name."""

from grader.builtins import code, collections, numbers, output, symbol_table, text, trees
from grader.builtins.entry import Builtin

_FAMILIES = (numbers, text, output, trees, collections, code, symbol_table)

BUILTINS = {entry.name: entry for family in _FAMILIES for entry in vars(family).values() if isinstance(entry, Builtin)}
