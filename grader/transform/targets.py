"""The transformations by name. Each keeps a scheme's behaviour, or raises Unusable with the reason that it cannot."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from grader.analysis.analyze import analyze
from grader.analysis.attributes import attributes_of
from grader.analysis.names import unused, uses_stack, words_of
from grader.analysis.placement import placed
from grader.diagnostics import Diagnostic, Severity, Unusable, note, warning
from grader.grammar.lalr import Reduce, lalr_table
from grader.messages import message
from grader.notation.actions import HEAD
from grader.notation.printer import normal_form
from grader.notation.reader import read_scheme
from grader.notation.scheme import Form, Scheme
from grader.transform.completion import check_globals_stay, completed
from grader.transform.effect_order import check_effect_order
from grader.transform.left_recursion import left_recursive, without_left_recursion
from grader.transform.markers import with_markers
from grader.transform.programs.generation import program_text
from grader.transform.refusal import refusal
from grader.transform.rewriting import copies
from grader.transform.root import ROOT, under_new_start
from grader.transform.stack_code import as_stack_code

LANGUAGES = ("python", "c", "java")
TARGETS = ("scheme", "no-left-recursion", "markers", "stack-code", *LANGUAGES)


@dataclass(frozen=True)
class Transformed:
    text: str
    diagnostics: tuple[Diagnostic, ...] = ()  # warnings, and notes on what was done on the way


def transform(
    scheme: Scheme,
    target: str,
    *,
    result: str | None = None,
    on_the_fly: bool = False,
    inherit: Mapping[str, str] = {},
) -> Transformed:
    """For a program, `result` is the root's attribute to print (None or "output" for what the scheme prints).

    `inherit` gives the root's inherited attributes. A program must have them; a scheme may leave them open.
    """
    if target not in TARGETS:
        raise refusal(message("transform.no-such-target", target=target, known=TARGETS))
    if on_the_fly and target not in LANGUAGES:
        raise refusal(message("transform.programs-only", option="--on-the-fly"))
    result = None if result == "output" else result
    remarks = _remarks_on(scheme, target, result, inherit)
    if _is_already(scheme, target):
        return Transformed(normal_form(scheme), (*remarks, note("unchanged", message("transform.unchanged"))))
    if uses_stack(scheme):
        raise refusal(message("transform.from-stack-code"))
    ordered = placed(scheme)
    if scheme.form is Form.DEFINITION:
        remarks += check_effect_order(scheme, ordered, inherit)
    if scheme.form is Form.DEFINITION and target != "scheme" and _has_inner_actions(ordered):
        remarks += (note("placed", message("transform.placed")),)
    if target in LANGUAGES:
        text, notes = program_text(completed(ordered), target, result=result, on_the_fly=on_the_fly, inherit=inherit)
        return Transformed(text, remarks + notes)
    made = ordered if target == "scheme" else _rewritten(completed(_given(ordered, inherit)), target)
    check_globals_stay(scheme, made)
    return Transformed(_text_of(made), remarks + _warnings(made, scheme, target))


def _remarks_on(scheme: Scheme, target: str, result: str | None, inherit: Mapping[str, str]) -> tuple[Diagnostic, ...]:
    """The analysis's warnings. A scheme with an error has no behaviour to keep."""
    root = attributes_of(scheme)[scheme.grammar.start]
    left_open = () if target in LANGUAGES else (*root.inherited, *_read_from_outside(scheme))
    found = analyze(scheme, inherit={*inherit, *left_open}, result=result).diagnostics
    if errors := [each for each in found if each.severity is Severity.ERROR]:
        raise Unusable(*errors)
    return found


def _read_from_outside(scheme: Scheme) -> list[str]:
    """The attributes that only the root reads of itself and nothing sets: `--inherit` will give them."""
    start = scheme.grammar.start
    is_root_only = not any(start in production.body for production in scheme.grammar.productions)
    return list(attributes_of(scheme)[start].unassigned) if is_root_only else []


def _has_inner_actions(scheme: Scheme) -> bool:
    return any(place < len(each.symbols) - 1 for each in scheme.alternatives for place, _ in each.actions)


def _is_already(scheme: Scheme, target: str) -> bool:
    runs_in_place = scheme.form is Form.SCHEME or uses_stack(scheme)
    if target == "scheme":
        return runs_in_place
    if target == "no-left-recursion":
        return not left_recursive(scheme.grammar) and (runs_in_place or not _can_be_placed(scheme))
    return target not in LANGUAGES and uses_stack(scheme) and not _has_inner_actions(scheme)


def _can_be_placed(scheme: Scheme) -> bool:
    try:
        placed(scheme)
    except Unusable:
        return False
    return True


def _given(scheme: Scheme, inherit: Mapping[str, str]) -> Scheme:
    if not inherit:
        return scheme
    results = copies(HEAD, ROOT, attributes_of(scheme)[scheme.grammar.start].synthesized)
    return under_new_start(scheme, unused("Start", words_of(scheme), mark="'"), inherit, results)


def _rewritten(scheme: Scheme, target: str) -> Scheme:
    if target == "no-left-recursion":
        return without_left_recursion(scheme)
    return with_markers(scheme) if target == "markers" else as_stack_code(scheme)


def _text_of(made: Scheme) -> str:
    """A scheme that has grown may pass one of the reader's limits."""
    text = normal_form(made)
    reading = read_scheme(text)
    if reading.scheme is None:
        raise Unusable(*refusal(message("transform.too-large")).diagnostics, *_unplaced(reading.diagnostics))
    return text


def _unplaced(diagnostics: tuple[Diagnostic, ...]) -> list[Diagnostic]:
    return [replace(each, span=None) for each in diagnostics if each.severity is Severity.ERROR]


def _warnings(made: Scheme, original: Scheme, target: str) -> tuple[Diagnostic, ...]:
    found = []
    if target in ("markers", "stack-code"):
        found += _lr_conflicts(made, original, target)
    if target == "no-left-recursion":
        kept = attributes_of(made)[made.grammar.start].synthesized
        lost = (name for name in attributes_of(original)[original.grammar.start].synthesized if name not in kept)
        found += [warning("attribute-dropped", message("transform.dropped", attribute=name)) for name in lost]
    return tuple(found)


def _lr_conflicts(made: Scheme, original: Scheme, target: str) -> list[Diagnostic]:
    """A marker must be reduced before the parser knows its production, which can spoil an LR grammar."""
    for conflict in lalr_table(made.grammar).conflicts:
        heads = [made.grammar.productions[move.production].head for move in conflict.moves if isinstance(move, Reduce)]
        if name := next((head for head in heads if head not in original.grammar.alternatives), None):
            owner = next(each for each in made.alternatives if name in each.production.body)
            reason = message("transform.marker-conflict", marker=name, production=str(owner.production))
            if lalr_table(replace(original.grammar, precedences=())).conflicts:
                raise refusal(reason, owner, message("transform.hint-own-conflicts"))
            if target == "stack-code":
                raise refusal(reason, owner, message("transform.hint-return-text"))
            return [warning("not-lalr1", reason, owner.span, message("transform.hint-tree-only"))]
    if target == "stack-code" and lalr_table(made.grammar).conflicts:
        return [warning("not-lalr1", message("transform.not-lr"), None, message("transform.hint-tree-only"))]
    return []
