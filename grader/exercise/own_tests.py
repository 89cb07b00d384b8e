"""The instructor's own tests: a folder of NAME.in, each with NAME.out or NAME.ans."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from grader.diagnostics import Diagnostic, Unusable, error
from grader.files.decode import decode
from grader.grammar.lexer import lexer_for
from grader.grammar.model import Grammar
from grader.grammar.parser import Rejected, parser_for
from grader.grammar.sets import END
from grader.messages import message

INPUT, OUTPUTS = ".in", (".out", ".ans")
SHOWN = "example"  # the start of a name


@dataclass(frozen=True)
class OwnTest:
    path: str  # of its input
    input: str
    output: str

    @property
    def is_shown(self) -> bool:
        return PurePosixPath(self.path).name.lower().startswith(SHOWN)


def own_tests(folder: str, files: Mapping[str, bytes]) -> tuple[OwnTest, ...]:
    """Those in the folder and below it. Raises Unusable for a file that lacks its other half."""
    inside = sorted(path for path in map(PurePosixPath, files) if path.is_relative_to(folder))
    tests, faults = [], list(_outputs_alone(inside))
    for path in (path for path in inside if path.suffix == INPUT):
        if output := next((each for each in map(path.with_suffix, OUTPUTS) if each in inside), None):
            tests.append(OwnTest(str(path), _text(path, files), _text(output, files)))
        else:
            faults.append(
                error("invalid-exercise", message("labs.test-lacks", path=str(path), other=path.stem + ".out"))
            )
    if faults := [*faults, *_repeats(tests)]:
        raise Unusable(*faults)
    return tuple(tests)


def with_its_line_end(test: OwnTest, grammar: Grammar) -> OwnTest:
    """Where a line end is a token, the file's last may belong to the sentence."""
    if lexer_for(grammar).scan("\n")[0].symbol == END:
        return test
    for text in (test.input, test.input + "\n"):
        with suppress(Rejected):
            parser_for(grammar).parse(text)
            return replace(test, input=text)
    return test


def _outputs_alone(paths: list[PurePosixPath]) -> Iterator[Diagnostic]:
    for path in paths:
        if path.suffix in OUTPUTS and path.with_suffix(INPUT) not in paths:
            yield error("invalid-exercise", message("labs.test-lacks", path=str(path), other=path.stem + INPUT))


def _repeats(tests: list[OwnTest]) -> Iterator[Diagnostic]:
    first: dict[str, OwnTest] = {}
    for test in tests:
        if (other := first.setdefault(test.input, test)).output.split() != test.output.split():
            yield error("invalid-exercise", message("labs.tests-differ", path=test.path, other=other.path))


def _text(path: PurePosixPath, files: Mapping[str, bytes]) -> str:
    """Without the last line end, which a program is given again."""
    try:
        return decode(files[str(path)]).removesuffix("\n")
    except Unusable as unusable:
        raise Unusable(*(replace(each, file=str(path)) for each in unusable.diagnostics)) from None
