"""What a repair tells: to the student the place and the kind of change, and to staff which mistake it is."""

from collections.abc import Sequence

from grader.analysis.outline import rule_outline
from grader.evaluation.actions.assignments import bare_production
from grader.messages import message
from grader.notation.actions import Assign
from grader.notation.printer import show_expression, show_statement
from grader.notation.scheme import Scheme
from grader.repair.edits.analogy import skeleton
from grader.repair.edits.model import Change, Edit, Step
from grader.report.model import Blame
from grader.values.printing import clip


def lines_of(edit: Edit) -> tuple[int, ...]:
    return tuple(dict.fromkeys([*edit.lines, *(part.span.line for part in edit.parts if part.span)]))


def blames_for(steps: Sequence[Step]) -> tuple[Blame, ...]:
    """In the order of the text. An edit that rests on an earlier one may have no line of its own."""
    found = (_blame(step) for step in steps if lines_of(step.edit))
    return tuple(sorted(dict.fromkeys(found), key=lambda blame: blame.line))


def _blame(step: Step) -> Blame:
    edit, scheme = step.edit, step.before
    line, need = lines_of(edit)[0], message(f"repair.{edit.change}")
    if edit.production is None or edit.change is Change.PRODUCTION_ADDED:
        return Blame(line, need)
    alternative = scheme.alternatives[edit.production]
    if edit.old is not None and edit.old.span:
        return Blame(line, need, clip(show_statement(edit.old, alternative, scheme)))
    if edit.change is Change.RULE_ADDED and isinstance(edit.new, Assign):
        need = message("repair.no-rule-for", attribute=show_expression(edit.new.targets[0], alternative, scheme))
    return Blame(line, need, bare_production(alternative, scheme))


def counterparts(steps: Sequence[Step], reference: Scheme) -> tuple[int, ...]:
    """The reference's productions that the edited ones stand for, where that is plain from their shapes."""
    found = []
    for step in steps:
        if step.edit.production is not None:
            scheme = _holder(step)
            own = scheme.alternatives[step.edit.production]
            alike = [
                at
                for at, each in enumerate(reference.alternatives)
                if skeleton(each, reference) == skeleton(own, scheme)
            ]
            alike = (
                [at for at in alike if reference.alternatives[at].head.name == own.head.name] if alike[1:] else alike
            )
            found += alike if len(alike) == 1 else []
    return tuple(sorted(set(found)))


def _holder(step: Step) -> Scheme:
    """The scheme that has the edit's production, as right as it is there."""
    return step.before if step.edit.change is Change.PRODUCTION_DROPPED else step.edit.scheme or step.before


def mistake_of(step: Step) -> str:
    """The same for students who need the same rule or body in the same production, whatever they call things."""
    edit = step.edit
    if edit.production is None:
        return edit.change.value
    scheme = _holder(step)
    rule = edit.new or edit.old
    return repr(
        (edit.change.value, skeleton(scheme.alternatives[edit.production], scheme), rule and rule_outline(rule))
    )
