"""Work that anyone can have: the library's solutions, and the translators that `transform` generates."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache

from grader.diagnostics import Unusable
from grader.exercise.library import LIBRARY, library_names
from grader.exercise.model import REFERENCE_FILE, Exercise
from grader.files.archive import read_path
from grader.files.decode import decode
from grader.sandbox.languages import language_of
from grader.similarity.fingerprints import Fingerprints, of_program
from grader.transform.targets import transform

GENERATED = {"python": "translator.py", "c": "translator.c", "java": "Translator.java"}
LOWEST_SHARE = 0.6
FEWEST_SHARED = 30


@dataclass(frozen=True)
class PublicWork:
    name: str
    text: str
    fingerprints: Fingerprints | None  # None for a scheme


def public_works(exercise: Exercise) -> tuple[PublicWork, ...]:
    return (*_generated(exercise), *_library())


def closest_to_program(fingerprints: Fingerprints, works: Sequence[PublicWork]) -> tuple[PublicWork, float] | None:
    """The public program that holds the largest share of these fingerprints, if that is most of them."""
    own = fingerprints.places.keys()
    counts = ((len(own & work.fingerprints.places.keys()), work) for work in works if work.fingerprints)
    count, work = max(counts, key=lambda found: found[0])
    return (work, count / len(own)) if count >= max(FEWEST_SHARED, LOWEST_SHARE * len(own)) else None


def same_text(texts: Mapping[str, str], works: Sequence[PublicWork]) -> PublicWork | None:
    """A right scheme has the shape of a public one by its nature, so only the very text tells."""
    own = {_squeezed(text) for text in texts.values()}
    return next((work for work in works if work.fingerprints is None and _squeezed(work.text) in own), None)


@lru_cache(maxsize=1024)
def _squeezed(text: str) -> str:
    return "".join(text.split())


@cache
def _library() -> tuple[PublicWork, ...]:
    return tuple(
        _public(f"{name}/{path}", decode(content))
        for name in library_names()
        for path, content in read_path(LIBRARY / name).items()
        if path == REFERENCE_FILE or path.startswith("solutions/")
    )


@lru_cache(maxsize=16)
def _generated(exercise: Exercise) -> tuple[PublicWork, ...]:
    def translators() -> Iterator[PublicWork]:
        settings = exercise.settings
        for target, file in GENERATED.items():
            for folder, on_the_fly in (("generated", False), ("generated-on-the-fly", True)):
                with suppress(Unusable):
                    made = transform(
                        exercise.reference,
                        target,
                        result=settings.result,
                        on_the_fly=on_the_fly,
                        inherit=settings.inherit,
                    )
                    yield _public(f"{folder}/{file}", made.text)

    return tuple(translators())


def _public(name: str, text: str) -> PublicWork:
    return PublicWork(name, text, of_program({name: text}) if language_of([name]) else None)
