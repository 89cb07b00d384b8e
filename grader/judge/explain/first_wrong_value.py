"""Finds the first attribute of a student's tree whose value is not the reference's. Only that value is ever quoted."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import digits

from grader.analysis.outline import rule_outline
from grader.compare.modes import Context, comparison, distinct_signs_of
from grader.compare.tokens import same_pieces
from grader.evaluation.run import Annotated, Effect, Instance, Run
from grader.evaluation.translator import Translator
from grader.exercise.model import Exercise
from grader.judge.explain.correspondence import Twins, corresponding_attributes, corresponding_nodes, slot_of
from grader.judge.running.responses import Outcome
from grader.notation.actions import Assign, Attribute, walk
from grader.notation.printer import labels_of, show_statement
from grader.report.model import FirstWrongValue
from grader.suite.reference.oracle import OUTPUT

SAMPLES = 8
LONGEST_SAMPLE = 40
LONGEST_VALUE = 2000
PRINTED = "print"  # in place of an attribute's name
IN_ORDER = ("tokens", "characters", "exact", "renaming")  # the comparisons under which each line has its place


@dataclass(frozen=True)
class WrongValueSite:
    value: FirstWrongValue
    marked: Instance | Effect
    production: int  # the reference's, in the place of the one that holds the student's rule


def find_first_wrong_value(
    exercise: Exercise, student: Translator, run: Run, outcomes: Sequence[Outcome]
) -> WrongValueSite | None:
    """`run` is the student's, annotated, on the counterexample. None where the grammars do not correspond."""
    reference = Translator(exercise.reference, inherit=exercise.settings.inherit)
    failing = _twins(exercise, run, reference)
    if failing is None:
        return None
    short = [outcome for outcome in outcomes if outcome.valid and len(outcome.case.input) <= LONGEST_SAMPLE]

    def samples(passed: bool) -> list[Twins]:
        inputs = [outcome.case.input for outcome in short if outcome.passed is passed][:SAMPLES]
        return list(filter(None, (_twins(exercise, student.run(text, annotate=True), reference) for text in inputs)))

    passing = samples(passed=True)
    found = _in_attributes(failing, passing, samples(passed=False))
    return found or (_in_output(exercise, failing) if exercise.settings.compare in IN_ORDER else None)


def _twins(exercise: Exercise, run: Run, reference: Translator) -> Twins | None:
    other = reference.run(run.input, annotate=True)
    if run.annotated is None or other.annotated is None:
        return None
    nodes = corresponding_nodes(run.annotated.tree, other.annotated.tree)
    # Labels and temporaries may be made in another order.
    same = comparison("renaming")
    context = Context(run.input, other.generated_names, distinct_signs_of(exercise.reference))
    same_code = comparison("execution") if exercise.settings.compare == "execution" else same

    def agree(own: Instance, theirs: Instance) -> bool:
        return (same_code if "\n" in theirs.value else same)(theirs.value, own.value, context)

    return None if nodes is None else Twins(run.annotated, other.annotated, nodes, agree)


def _in_attributes(failing: Twins, passing: Sequence[Twins], others: Sequence[Twins]) -> WrongValueSite | None:
    matched = corresponding_attributes([failing, *passing, *others])

    def differing(twins: Twins) -> dict[Instance, Instance]:
        pairs = ((own, other) for own, other in twins.pairs() if (slot_of(own), slot_of(other)) in matched)
        return {own: other for own, other in pairs if own.statement and not twins.agree(own, other)}

    wrong = differing(failing)
    in_order = [instance for instance in failing.student.instances if instance in wrong]
    # One that differs on inputs that pass may only follow another convention, such as counting from 0.
    doubtful = {slot_of(own) for twins in passing for own in differing(twins)}
    first = next((instance for instance in in_order if slot_of(instance) not in doubtful), None)
    first = first or _feeding_the_output(failing.student, in_order)
    if first is None:
        return None
    # A rule that is the reference's own only hands on a mistake that was made before it.
    while _has_same_rule(first, wrong[first]) and (source := next((r for r in first.reads if r in wrong), None)):
        first = source
    return _site(failing, first, wrong[first])


def _feeding_the_output(student: Annotated, wrong: Sequence[Instance]) -> Instance | None:
    printed = {read for entry in student.order if isinstance(entry, Effect) for read in entry.reads}
    return next((instance for instance in wrong if instance in printed or instance.node is student.tree), None)


def _has_same_rule(own: Instance, other: Instance) -> bool:
    return bool(own.statement and other.statement and rule_outline(own.statement) == rule_outline(other.statement))


def _site(twins: Twins, own: Instance, other: Instance) -> WrongValueSite | None:
    statement, alternative, scheme = own.statement, own.alternative, twins.student.scheme
    if statement is None or alternative is None or other.alternative is None:
        return None
    targets = (target for part in walk(statement) if isinstance(part, Assign) for target in part.targets)
    labels = [
        labels_of(alternative, scheme)[target.position]
        for target in targets
        if isinstance(target, Attribute) and (alternative.symbols[target.position].name, target.name) == slot_of(own)
    ]
    name = f"{labels[0] if len(set(labels)) == 1 else own.node.symbol}.{own.name}"
    rule = show_statement(statement, alternative, scheme)
    value = FirstWrongValue(name, other.value[:LONGEST_VALUE], own.value[:LONGEST_VALUE], rule, statement.span)
    return WrongValueSite(value, own, twins.reference.scheme.alternatives.index(other.alternative))


def _in_output(exercise: Exercise, twins: Twins) -> WrongValueSite | None:
    """Where all attributes agree, the first line of output that does not, if both print as many lines."""
    own_lines, other_lines = _printed(twins.student), _printed(twins.reference)
    if len(own_lines) != len(other_lines) or exercise.settings.result != OUTPUT:
        return None
    for (effect, actual), (other, expected) in zip(own_lines, other_lines, strict=True):
        if not same_pieces(expected, actual, _same_but_for_number):
            rule = show_statement(effect.statement, effect.alternative, twins.student.scheme)
            value = FirstWrongValue(
                PRINTED, expected[:LONGEST_VALUE], actual[:LONGEST_VALUE], rule, effect.statement.span
            )
            return WrongValueSite(value, effect, twins.nodes.get(effect.node, other.node).production)
    return None


def _same_but_for_number(expected: str, actual: str) -> bool:
    return expected.rstrip(digits) == actual.rstrip(digits)


def _printed(annotated: Annotated) -> list[tuple[Effect, str]]:
    return [(entry, line) for entry in annotated.order if isinstance(entry, Effect) for line in entry.printed]
