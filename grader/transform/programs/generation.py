"""From a placed and completed scheme to the text of a program."""

from collections.abc import Mapping
from dataclasses import replace

from grader.analysis.attributes import attributes_of
from grader.builtins.registry import BUILTINS
from grader.diagnostics import Diagnostic, Unusable, note
from grader.messages import message
from grader.notation.actions import HEAD, Attribute, Call, Perform, walk
from grader.notation.printer import normal_form
from grader.notation.scheme import Scheme
from grader.transform.completion import partial_attributes, with_scratch_as_locals
from grader.transform.programs.c import CWriter
from grader.transform.programs.java import JavaWriter
from grader.transform.programs.lowering import Lowering
from grader.transform.programs.on_the_fly import printing_on_the_fly
from grader.transform.programs.operators import RESULT
from grader.transform.programs.predictive import Predictive, predictive
from grader.transform.programs.python import PythonWriter
from grader.transform.programs.scanner import Scanner, scanner_of
from grader.transform.programs.tree_first import tree_first
from grader.transform.programs.writer import TRANSLATE, Writer
from grader.transform.refusal import refusal
from grader.transform.rewriting import assign, steps_of, with_alternatives, with_steps
from grader.transform.root import ROOT, under_new_start

WRITERS: Mapping[str, type[Writer]] = {"python": PythonWriter, "c": CWriter, "java": JavaWriter}
_PRINTING = {name for name, builtin in BUILTINS.items() if builtin.prints}
_PRINTED = "printed"  # the main attribute that stands for the argument of the root's print


def program_text(
    scheme: Scheme, language: str, *, result: str | None, on_the_fly: bool, inherit: Mapping[str, str]
) -> tuple[str, tuple[Diagnostic, ...]]:
    scanner, source = scanner_of(scheme.grammar), normal_form(scheme).splitlines()
    scheme = with_scratch_as_locals(scheme, scheme.grammar.alternatives)
    results = _results(scheme, result)
    if on_the_fly:
        scheme = under_new_start(_on_the_fly(scheme, results, scanner, inherit), TRANSLATE, inherit, ())
    else:
        printer = RESULT if _printing(scheme) else "print"
        printed = [Perform(Call(printer, (Attribute(ROOT, name),))) for name in results]
        scheme = under_new_start(scheme, TRANSLATE, inherit, printed)
    ready = _ready(scheme)
    program = Lowering(ready.scheme, scanner).program()
    header = ["A recursive-descent translator: one input on standard input, its translation on standard output.", ""]
    text = WRITERS[language](ready.scheme, ready.choices, program).text(scanner, [*header, *source])
    narrow = language == "c" and "typedef long long Number" in text
    return text, (*ready.notes, *([note("64-bit", message("transform.long-long"))] if narrow else []))


def _ready(scheme: Scheme) -> Predictive:
    """One pass if the actions allow it. If two will not do either, the fault is the grammar's, and that is raised."""
    try:
        return predictive(scheme)
    except Unusable as obstacle:
        why = obstacle.diagnostics[0]
    try:
        ready = tree_first(scheme)
    except Unusable as obstacle:
        # An action that the first pass itself added is nothing that the author could mend.
        raise (Unusable(why) if obstacle.diagnostics[0].message.id == "transform.effect-first" else obstacle) from None
    return replace(ready, notes=(note("tree-first", message("transform.tree-first", why=why.message), why.span),))


def _printing(scheme: Scheme) -> list[Perform]:
    own = {function.name for function in scheme.functions}
    parts = (part for alternative in scheme.alternatives for part in walk(alternative))
    return [part for part in parts if isinstance(part, Perform) and part.call.function in _PRINTING - own]


def _results(scheme: Scheme, result: str | None) -> tuple[str, ...]:
    """The root's attributes that the program prints."""
    start = scheme.grammar.start
    partial = partial_attributes(scheme, start)
    known = tuple(name for name in attributes_of(scheme)[start].synthesized if name not in partial)
    if result is None:
        return () if _printing(scheme) else known
    if result not in known:
        present = known or message("transform.none")
        raise refusal(message("transform.no-such-result", attribute=result, symbol=start, present=present))
    return (result,)


def _on_the_fly(scheme: Scheme, results: tuple[str, ...], scanner: Scanner, inherit: Mapping[str, str]) -> Scheme:
    if _printing(scheme):
        scheme, results = _with_print_as_attribute(scheme, results), (_PRINTED,)
    if len(results) != 1:
        raise refusal(message("transform.which-main", present=results or message("transform.none")))
    typed = Lowering(under_new_start(scheme, TRANSLATE, inherit, ()), scanner)
    typed.program()
    return printing_on_the_fly(scheme, results[0], lambda expression, index: typed.type_of(expression, index + 1))


def _with_print_as_attribute(scheme: Scheme, results: tuple[str, ...]) -> Scheme:
    """`P -> S { print(S.code) }` has a main attribute too, if nothing else prints."""
    start, prints = scheme.grammar.start, _printing(scheme)
    is_root_only = not any(start in production.body for production in scheme.grammar.productions)
    alternatives = list(scheme.alternatives)
    for index in scheme.grammar.alternatives[start] if is_root_only and not results else ():
        steps = steps_of(alternatives[index])
        last = steps.pop() if steps else None
        if isinstance(last, Perform) and last.call.function == "print" and len(last.call.arguments) == 1:
            rule = replace(assign(Attribute(HEAD, _PRINTED), last.call.arguments[0]), span=last.span)
            alternatives[index] = with_steps(alternatives[index], [*steps, rule])
    changed = with_alternatives(scheme, alternatives)
    if _printing(changed) or len(prints) != len(scheme.grammar.alternatives[start]):
        raise refusal(message("transform.prints-already"), (_printing(changed) or prints)[0])
    return changed
