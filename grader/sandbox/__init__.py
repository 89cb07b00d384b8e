"""Builds and runs students' programs where they can harm nothing."""

import os
from functools import cache

from grader.diagnostics import Diagnostic, Unusable, error
from grader.messages import message
from grader.sandbox.base import Sandbox
from grader.sandbox.bubblewrap import find_bubblewrap

BACK_ENDS = ("bubblewrap", "docker")  # in the order that `auto` tries them
DEFAULT_IMAGE = "attrigrade-sandbox"


def find_sandbox(kind: str = "auto") -> Sandbox:
    """A sandbox that works. Raises Unusable with the remedy, and tries again at the next call."""
    return _find(kind, os.environ.get("ATTRIGRADE_SANDBOX_IMAGE") or DEFAULT_IMAGE)


@cache
def _find(kind: str, image: str) -> Sandbox:
    if kind == "bubblewrap":
        return find_bubblewrap()
    if kind == "docker":
        from grader.sandbox.container import find_docker  # Docker's client takes longer to load than most gradings

        return find_docker(image)
    if kind != "auto":
        raise Unusable(error("no-sandbox", message("sandbox.unknown-kind", kind=kind, kinds=("auto", *BACK_ENDS))))
    reasons: list[Diagnostic] = []
    for name in BACK_ENDS:
        try:
            return _find(name, image)
        except Unusable as problem:
            reasons += problem.diagnostics
    raise Unusable(error("no-sandbox", message("sandbox.none-works")), *reasons)
