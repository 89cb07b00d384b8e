"""The languages in which a program may be handed in, one module each."""

from collections.abc import Iterable

from grader.sandbox.building.source import extension
from grader.sandbox.languages.antlr import ANTLR
from grader.sandbox.languages.bison import BISON
from grader.sandbox.languages.c import C
from grader.sandbox.languages.cpp import CPP
from grader.sandbox.languages.java import JAVA
from grader.sandbox.languages.language import Language
from grader.sandbox.languages.python import PYTHON

__all__ = ["LANGUAGES", "Language", "language_of"]

LANGUAGES = {language.name: language for language in (C, CPP, JAVA, PYTHON, BISON, ANTLR)}


def language_of(file_names: Iterable[str]) -> str | None:
    """None where no file is a program. A generator's grammar outranks the code beside it, and a script ranks last."""
    extensions = set(map(extension, file_names))
    ranked = (BISON, ANTLR, CPP, C, JAVA, PYTHON)
    return next((language.name for language in ranked if extensions.intersection(language.extensions)), None)
