"""Tells a program's data files from its sources, and from what else was handed in."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

from grader.diagnostics import Unusable
from grader.files.decode import decode
from grader.judge.intake.files import OWN_EXTENSIONS
from grader.judge.intake.programs import MEGABYTE, MOST_SOURCE_BYTES
from grader.sandbox.building.data_files import last_name_in
from grader.sandbox.building.long_names import ShortNames
from grader.sandbox.building.refusals import NOT_THE_ENTRY, is_among_samples, is_plain_path
from grader.sandbox.building.source import extension, string_literals
from grader.sandbox.language import Language
from grader.sandbox.languages import LANGUAGES, language_of
from grader.sandbox.recipes import is_recipe, recipes_among, starts_in

MOST_DATA_FILES, MOST_DATA_BYTES = 100, 4 * MEGABYTE
# Never kept: a program could load it, and so run code that nobody has seen.
COMPILED = re.compile(r"\.(?:exe|dll|so|dylib|o|obj|a|lib|class|jar|py[cod]|gch|pch|rlib|rmeta|cm[aiox]|cmx[as])")
EXECUTABLE_STARTS = (b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe", b"MZ\x90\x00")
# Kept only if the program names it.
SELDOM_DATA = re.compile(
    r"\.(?:pdf|docx?|pptx?|xlsx?|od[tps]|rtf|wps|pages|md|rst|tex|html?|ipynb"  # reports
    r"|png|jpe?g|gif|bmp|svg|webp|heic|mp4|mov|zip|rar|7z|tar|gz|tgz|xz"  # pictures and archives
    r"|sln|suo|user|filters|vcx?proj|dsp|dsw|ncb|opt|plg|pdb|ilk|idb|dev|cbp|layout|depend|iml|lock|opam|cmake"  # IDEs
    r"|sh|bat|cmd|log|bak|swp|d)$"
    r"|(?:^|/)(?:\.|readme|license|report|dune-|gradlew|mvnw)|报告|说明"
    r"|(?:^|/)(?:bin|obj|out|build|target|debug|release|x64|cmake-build-[^/]*|nbproject|gradle|venv|[^/]*\.dsym)/"
)
STARTS_PROGRAMS = re.compile(
    r"\b(?:subprocess|popen|ProcessBuilder|ctypes)\b|\bsystem\s*+\((?!\s*+.(?:pause|cls))", re.I
)
DIRECTIVE = re.compile(r"^#[ \t]*+(?:line|include|\d).*", re.MULTILINE)


def pick_data(language: Language, files: Mapping[str, bytes], sources: Mapping[str, str]) -> dict[str, bytes]:
    """The build files, and the files that the program may open. Those that it names get the room first."""
    named = _names_in(language, list(sources.values()))
    others = {name: data for name, data in files.items() if name not in sources}
    short = ShortNames(others)
    wanted = [
        name
        for name, data in others.items()
        if not is_recipe(name) and not _is_compiled(name, data) and is_plain_path(short.shortened(name))
        if last_name_in(name) in named or _may_be_data(name)
    ]
    kept, room = set[str](), MOST_DATA_BYTES
    for name in sorted(
        wanted, key=lambda name: (last_name_in(name) not in named, is_among_samples(name), len(files[name]))
    ):
        if len(kept) < MOST_DATA_FILES and len(files[name]) <= room:
            kept.add(name)
            room -= len(files[name])
    kept.update(recipes_among(others))
    return {name: data for name, data in others.items() if name in kept}


def without_inputs(names: Sequence[str], files: Mapping[str, bytes]) -> Sequence[str]:
    """Of source files in several languages, all but those that the program only reads, as a compiler reads `a.c`."""
    languages = {name: LANGUAGES[found] for name in names if (found := language_of([name]))}
    if len({language.name for language in languages.values()}) < 2:
        return names
    starts = [start for start in starts_in(recipes_among(files), names) if start.is_sure]
    built = {path for start in starts for path in start.sources if not NOT_THE_ENTRY.search(last_name_in(path))}
    built.update(name for name in names if extension(name) == ".java" and any(start.main_class for start in starts))
    inputs = set[str]()
    room = MOST_SOURCE_BYTES
    for reader, language in languages.items():
        room -= len(files[reader])
        text = _text(files[reader]) if room >= 0 else ""
        is_helper = (
            is_among_samples(reader) or NOT_THE_ENTRY.search(last_name_in(reader)) or STARTS_PROGRAMS.search(text)
        )
        if text and (reader in built or not is_helper):
            named = _names_in(language, [text])
            for name, other in languages.items():
                is_apart = other is not language and extension(reader) not in other.companions and name not in built
                is_unbuilt = reader in built and not other.is_generator and extension(name) not in language.companions
                if is_apart and (is_unbuilt or is_among_samples(name) or last_name_in(name) in named):
                    inputs.add(name)
    return [name for name in names if name not in inputs] or names


def _names_in(language: Language, texts: Sequence[str]) -> set[str]:
    literals = (literal for text in texts for _, literal in string_literals(DIRECTIVE.sub("", text), language.not_code))
    return set(map(last_name_in, literals))


def _is_compiled(name: str, data: bytes) -> bool:
    return bool(COMPILED.fullmatch(extension(name))) or data.startswith(EXECUTABLE_STARTS)


def _may_be_data(name: str) -> bool:
    return not (language_of([name]) or extension(name) in OWN_EXTENSIONS or SELDOM_DATA.search(name.lower()))


def _text(data: bytes) -> str:
    with suppress(Unusable):
        return decode(data)
    return ""
