"""What a parent process loads before it forks, so that its children share it and no first student waits for it."""

from contextlib import suppress
from importlib import import_module
from pathlib import Path

from django.conf import settings
from django.template.loader import get_template
from django.urls import reverse
from django.utils import translation

from grader.notation.reader import read_scheme
from submissions.presentation.listing import HIGHLIGHTED_SUFFIXES, listing
from submissions.serve.memory import settle_memory

TEMPLATES = Path(__file__).parents[1] / "templates"
LOADED_ON_USE = (
    *(
        "grader.drawing.annotated_tree",
        "grader.evaluation.dependency_order",
        "grader.evaluation.methods.tree",
    ),
    *("pygraphviz", "tree_sitter"),
)


def preload_the_site() -> None:
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            reverse("home")  # imports every view, and makes this language's table of routes
    for path in TEMPLATES.rglob("*.html"):
        get_template(path.relative_to(TEMPLATES).as_posix())
    for suffix in HIGHLIGHTED_SUFFIXES:
        listing(f"any{suffix}", "", ())
    _preload_the_reader()
    settle_memory()


def preload_the_worker() -> None:
    for module in LOADED_ON_USE:
        with suppress(ImportError):  # the grading that needs it will say so
            import_module(module)
    _preload_the_reader()
    settle_memory()


def _preload_the_reader() -> None:
    read_scheme("S -> a { S.val = 1 }")  # builds the parser of rules
