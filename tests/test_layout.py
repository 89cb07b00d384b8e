"""The rules of docs/development.md that import-linter does not check."""

import ast
from collections import Counter

from tests.support.checkout import ROOT

MODULES = [
    path
    for package in ("grader", "submissions", "tests")
    for path in (ROOT / package).rglob("*.py")
    if not path.is_relative_to(ROOT / "grader/exercises")  # students' programs
]
NAMED_BY_DJANGO = {"Command", "Meta", "Migration"}


def test_no_folder_has_over_twenty_modules():
    sizes = Counter(path.parent.relative_to(ROOT).as_posix() for path in MODULES)
    assert sizes["grader/judge"]
    assert {folder: size for folder, size in sizes.items() if size > 20} == {}


def test_no_class_name_has_three_uses():
    trees = (ast.parse(path.read_text("utf-8")) for path in MODULES)
    uses = Counter(node.name for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    assert uses["Report"]
    assert {name: count for name, count in uses.items() if count > 2 and name not in NAMED_BY_DJANGO} == {}
