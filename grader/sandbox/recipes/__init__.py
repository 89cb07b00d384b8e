"""Reads a submission's build files, to learn which of its programs is meant. None of them is ever run."""

import posixpath
import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress

from grader.diagnostics import Unusable
from grader.files.decode import decode
from grader.sandbox.recipes import manifests
from grader.sandbox.recipes.commands import starts_in_script
from grader.sandbox.recipes.makefile import starts_in_makefile
from grader.sandbox.recipes.model import SourceTree, Start, Unreadable

MOST_RECIPES, LARGEST_RECIPE = 12, 64_000
Reader = Callable[[str, SourceTree], list[Start]]
# By the file's name in small letters. Of two in one folder, the earlier here counts first.
READERS: dict[str, Reader] = {
    r"(?:run|start)(?:\.(?:sh|bat|cmd))?": starts_in_script,
    r"(?:gnu)?makefile(?:\.txt|\.win)?": starts_in_makefile,
    r"cmakelists\.txt": manifests.starts_in_cmake,
    r"cargo\.toml": manifests.starts_in_cargo,
    r"dune": manifests.starts_in_dune,
    r"manifest(?:\.txt)?|.*\.mf|pom\.xml|build\.(?:xml|gradle(?:\.kts)?)": manifests.starts_in_java_manifest,
    r"(?:build|compile|make)\.(?:sh|bat|cmd)": starts_in_script,
}


def is_recipe(path: str) -> bool:
    return _kind(path) is not None


def recipes_among(files: Mapping[str, bytes]) -> dict[str, str]:
    """The build files as text, the outermost first."""
    texts = {}
    paths = [path for path, data in files.items() if is_recipe(path) and len(data) <= LARGEST_RECIPE]
    for path in sorted(paths, key=lambda path: (path.count("/"), _kind(path), path))[:MOST_RECIPES]:
        with suppress(Unusable):
            texts[path] = decode(files[path])
    return texts


def starts_in(recipes: Mapping[str, str], sources: Collection[str]) -> tuple[Start, ...]:
    """The programs that they name, the most telling first."""
    starts = []
    for path, text in recipes.items():
        with suppress(Unreadable):
            starts += list(READERS.values())[_kind(path) or 0](text, SourceTree(path, sources))
    return tuple(sorted(starts, key=lambda start: not start.is_sure))


def _kind(path: str) -> int | None:
    name = posixpath.basename(path).lower()
    return next((index for index, pattern in enumerate(READERS) if re.fullmatch(pattern, name)), None)
