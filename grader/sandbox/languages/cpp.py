"""C++."""

from collections.abc import Mapping

from grader.sandbox.building.folder import BuildFolder, Built, Kit
from grader.sandbox.building.gcc import WHOLE_LIBRARY, GccCompiler, build_with_gcc, interpret_native
from grader.sandbox.languages.language import Language

DIALECT = ("-std=gnu++17", "-fpermissive", "-fsigned-char")  # docker/sandbox.Dockerfile has these too
GXX = GccCompiler("g++", "c++", DIALECT)


def _precompile(folder: BuildFolder) -> Mapping[str, bytes]:
    """With a library that lacks the header, the folder stays empty and is passed over."""
    folder.write({"all.h": f"#include {WHOLE_LIBRARY}\n"})
    return folder.read("all.h", "all.h.gch") if folder.call("g++", *DIALECT, "-xc++-header", "all.h").ok else {}


WHOLE_LIBRARY_KIT = Kit("precompiled", "g++", " ".join(DIALECT), _precompile, mounted=True)


def _precompiled(files: Mapping[str, str]) -> Kit | None:
    return WHOLE_LIBRARY_KIT if any("bits/stdc++.h" in text for text in files.values()) else None


def _build(folder: BuildFolder, files: Mapping[str, str]) -> Built:
    return build_with_gcc(folder, files, GXX)


CPP = Language(
    "cpp", "C++", (".cpp", ".cc", ".cxx"), ("g++",), _build, interpret_native, (WHOLE_LIBRARY_KIT,), _precompiled
)
