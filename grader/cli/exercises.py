"""The EXERCISE argument of `grade`, `suite` and `verify`."""

from argparse import Namespace
from contextlib import suppress

from grader.cli.output import Output
from grader.diagnostics import Unusable
from grader.exercise.model import TEXT_FILES, Exercise, exercise_files, load_exercise
from grader.files.decode import decode


def open_exercise(options: Namespace, output: Output) -> Exercise:
    files = exercise_files(options.exercise)
    for name in files.keys() & TEXT_FILES:
        with suppress(Unusable):  # loading reports it
            output.add_source(decode(files[name]), file=name)
    return load_exercise(files)
