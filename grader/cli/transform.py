"""Rewrite a scheme as the textbook does, or make a recursive-descent translator of it."""

import sys
from argparse import ArgumentParser, Namespace

from grader.cli.options import WrongCall, add_scheme_options, named_value
from grader.cli.output import Output
from grader.cli.schemes import load_scheme
from grader.diagnostics import Unusable
from grader.messages import message
from grader.transform.targets import LANGUAGES, TARGETS, transform

EMPTY: dict[str, object] = {"text": ""}


def add_arguments(parser: ArgumentParser) -> None:
    add_scheme_options(parser)
    parser.add_argument("--to", required=True, choices=TARGETS, help="what to make of the scheme")
    parser.add_argument("--result", metavar="NAME", help="the root's attribute that a program prints")
    parser.add_argument("--on-the-fly", action="store_true", help="a program prints its main attribute piece by piece")
    parser.add_argument(
        "--inherit",
        action="append",
        default=[],
        type=named_value,
        metavar="NAME=VALUE",
        help="an inherited attribute of the root (repeatable)",
    )


def run(options: Namespace, output: Output) -> int:
    if options.to not in LANGUAGES and (options.on_the_fly or options.result):
        option = "--on-the-fly" if options.on_the_fly else "--result"
        raise WrongCall(message("transform.programs-only", option=option))
    scheme, remarks = load_scheme(options, output)
    try:
        made = transform(
            scheme, options.to, result=options.result, on_the_fly=options.on_the_fly, inherit=dict(options.inherit)
        )
    except Unusable as problem:
        raise Unusable(*remarks, *problem.diagnostics) from None
    diagnostics = (*remarks, *made.diagnostics)
    if options.json:
        output.json({"diagnostics": output.as_json(diagnostics), "text": made.text})
        return 0
    # Standard output holds the text alone, in UTF-8, so that it can be sent to a file.
    output.on_standard_error().diagnostics(diagnostics)
    sys.stdout.buffer.write(made.text.encode("utf-8", "replace"))
    return 0
