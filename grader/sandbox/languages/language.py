from collections.abc import Callable, Mapping
from dataclasses import dataclass

from grader.sandbox.building.folder import BuildFolder, Built, Kit
from grader.sandbox.model import Execution


@dataclass(frozen=True)
class Language:
    name: str
    title: str
    extensions: tuple[str, ...]  # those that mark a submission as being in this language
    tools: tuple[str, ...]  # by their names in supplied/survey.sh
    build: Callable[[BuildFolder, Mapping[str, str]], Built]  # may raise Unusable
    interpret: Callable[[Execution, int], Execution]  # tells an uncaught exception, given the exit status
    kits: tuple[Kit, ...] = ()  # all that a build may want
    precompiled: Callable[[Mapping[str, str]], Kit | None] = lambda files: None  # to be mounted, for those files
