import pkgutil
from importlib import import_module

from grader import notation
from grader.notation.patterns import Lazy


def test_every_pattern_that_waits_for_its_use_does_compile():
    modules = (import_module(found.name) for found in pkgutil.walk_packages(notation.__path__, "grader.notation."))
    values = [value for module in modules for value in vars(module).values()]
    values += [inner for value in values if isinstance(value, dict) for inner in value.values()]
    patterns = [value for value in values if isinstance(value, Lazy)]
    assert len(patterns) > 30
    assert all(pattern.compiled.pattern == pattern.pattern for pattern in patterns)
