"""Running programs in the real sandboxes. Tests on Docker are `long`, but for a thin slice."""

import pytest

from grader.sandbox import find_sandbox
from grader.sandbox.languages import language_of
from grader.sandbox.model import SandboxLimits
from tests.support.images import sandbox_image


def on(back_end, language, *, long=False):
    """The marks of a test of that language on that back end."""
    if back_end == "docker":
        return [pytest.mark.needs("docker", "debootstrap"), pytest.mark.long]
    return [pytest.mark.needs("sandbox", language), *([pytest.mark.long] if long else [])]


def both_back_ends(language):
    """Parametrizes `back_end`."""
    return pytest.mark.parametrize(
        "back_end", [pytest.param(name, marks=on(name, language)) for name in ("bubblewrap", "docker")]
    )


def sandbox_named(back_end):
    with pytest.MonkeyPatch.context() as environment:
        if back_end == "docker":
            environment.setenv("ATTRIGRADE_SANDBOX_IMAGE", sandbox_image())
        return find_sandbox(back_end)


def build_and_run(files, *inputs, back_end="bubblewrap", **limits):
    """The build, and the runs if it succeeded."""
    with sandbox_named(back_end).open(language_of(files), files, SandboxLimits(**limits)) as session:
        return session.build, list(session.run(inputs)) if session.build.ok else []


def outputs(files, *inputs, **options):
    """What a program that must build prints on each input."""
    build, runs = build_and_run(files, *inputs, **options)
    assert build.ok, [found.text() for found in build.diagnostics]
    return [printed(run) for run in runs]


def printed(run):
    return run.stdout.decode().strip()


def said(build):
    """Each diagnostic's message, without its catalog, with its file and line."""
    return [
        (found.message.id.removeprefix("sandbox."), found.file, found.span and found.span.line)
        for found in build.diagnostics
    ]
