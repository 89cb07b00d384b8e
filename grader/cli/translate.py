"""Run a translation scheme or a syntax-directed definition on inputs."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from grader.analysis.analyze import analyze
from grader.cli.options import WrongCall, add_scheme_options, named_value
from grader.cli.output import Output
from grader.cli.schemes import load_scheme
from grader.diagnostics import Unusable, error
from grader.evaluation.run import Annotated, Run, Status
from grader.evaluation.trace import Trace
from grader.evaluation.translator import METHODS, Translator
from grader.files.decode import decode
from grader.messages import message
from grader.values.printing import clip

EMPTY: dict[str, object] = {"runs": []}
STYLES = {Status.OK: "bold green", Status.REJECTED: "bold yellow", Status.ERROR: "bold red"}
HEADING_WIDTH = 100


def add_arguments(parser: ArgumentParser) -> None:
    add_scheme_options(parser)
    parser.add_argument("inputs", nargs="*", metavar="INPUT", help="put -- before one that starts with a minus sign")
    parser.add_argument("--method", choices=METHODS, default="tree", help="how to evaluate (default: tree)")
    parser.add_argument(
        "--inherit",
        action="append",
        default=[],
        type=named_value,
        metavar="NAME=VALUE",
        help="give the root an inherited attribute (repeatable)",
    )
    parser.add_argument("--trace", action="store_true", help="show the method's steps")
    parser.add_argument("--svg", type=Path, metavar="DIR", help="write each input's trees and graph into DIR")
    parser.add_argument(
        "--input-file",
        action="append",
        default=[],
        metavar="FILE",
        help="take the whole of FILE as one more input; - for standard input (repeatable)",
    )


def run(options: Namespace, output: Output) -> int:
    if not options.inputs and not options.input_file:
        raise WrongCall(message("translate.no-input"))
    scheme, remarks = load_scheme(options, output)
    inherit = dict(options.inherit)
    texts = [*options.inputs, *map(_read_input, options.input_file)]
    diagnostics = (*remarks, *analyze(scheme, inherit=inherit).diagnostics)
    try:
        translator = Translator(scheme, options.method, inherit)
    except Unusable as refusal:
        said = {(each.code, each.span) for each in refusal.diagnostics}
        raise Unusable(*refusal.diagnostics, *(d for d in diagnostics if (d.code, d.span) not in said)) from None

    diagnostics += translator.warnings
    if not options.json:
        output.diagnostics(diagnostics)
    replies = []
    for number, text in enumerate(texts, 1):
        result = translator.run(text, trace=options.trace, annotate=options.svg is not None)
        pictures = _write_pictures(result.annotated, options.svg, number, output.language) if result.annotated else []
        if options.json:
            replies.append(result.as_json(output.language) | ({"pictures": pictures} if options.svg else {}))
        else:
            _show(result, scheme.grammar.start, pictures, output)
    if options.json:
        output.json({"diagnostics": output.as_json(diagnostics), "runs": replies})
    return 0


def _read_input(name: str) -> str:
    try:
        data = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as problem:
        raise Unusable(error("unreadable", message("cli.cannot-open", name=name, why=str(problem.strerror)))) from None
    return decode(data).removesuffix("\n")


def _write_pictures(annotated: Annotated, folder: Path, number: int, language: str) -> list[str]:
    written = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, svg in _pictures(annotated, language):
            path = folder / f"{number}-{name}.svg"
            path.write_text(svg, "utf-8")
            written.append(str(path))
    except OSError as problem:
        why = message("translate.cannot-write", folder=str(folder), why=str(problem.strerror))
        raise Unusable(error("unwritable", why)) from None
    return written


def _pictures(annotated: Annotated, language: str) -> Iterator[tuple[str, str]]:
    # Loaded here, since few runs draw, and the start of `translate` is close to its target of half a second.
    from grader.drawing.annotated_tree import annotated_tree_svg
    from grader.drawing.dependency_graph import dependency_graph_svg
    from grader.drawing.syntax_tree import syntax_tree_svg

    yield "annotated-tree", annotated_tree_svg(annotated, language=language)
    yield "dependency-graph", dependency_graph_svg(annotated, language=language)
    for name, shared in ("syntax-tree", False), ("dag", True):
        if svg := syntax_tree_svg(annotated, shared=shared, language=language):
            yield name, svg


def _show(result: Run, start: str, pictures: list[str], output: Output) -> None:
    heading = clip(result.input, HEADING_WIDTH).replace("\n", "⏎") or "ε"
    output.line((heading, "bold"), "  ", (message(f"translate.{result.status}"), STYLES[result.status]))
    if result.ambiguous:
        output.line("  ", (message("translate.ambiguous"), "yellow"))
    if result.trace:
        _show_trace(result.trace, output)
    if result.output:
        output.line(_indented(result.output.removesuffix("\n"), "  "))
    for name, value in result.attributes.items():
        output.line(
            "  ", (f"{start}.{name}", "cyan"), " =", "\n" + _indented(value, "    ") if "\n" in value else f" {value}"
        )
    for path in pictures:
        output.line("  ", (message("translate.wrote", path=path), "dim"))
    if result.problem and result.status is Status.ERROR:
        output.diagnostics([result.problem])
        return
    if result.problem:
        output.line("  ", result.problem.text(output.language))
    output.line()


def _show_trace(trace: Trace, output: Output) -> None:
    for note in trace.notes:
        output.line("  ", (note, "dim"))
    output.line()
    rows = [(str(number), *step.cells) for number, step in enumerate(trace.steps, 1)]
    output.table(["#", *(column.title for column in trace.columns)], rows)
    if trace.truncated:
        output.line((message("translate.truncated", steps=len(trace.steps)), "dim"))
    output.line()


def _indented(text: str, margin: str) -> str:
    return margin + text.replace("\n", "\n" + margin)
