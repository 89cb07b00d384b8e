"""Finds the first wrong value in a student's tree. Only that value is ever quoted.

The right value is that of the repaired scheme. With no repair it is the reference's, but only where the student's
design is plainly the same: under another, a right rule gives other values.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from string import digits

from grader.analysis.attributes import attributes_of
from grader.analysis.outline import rule_outline
from grader.analysis.rules import rules_of
from grader.compare.modes import Context, comparison, distinct_signs_of
from grader.compare.tokens import same_pieces
from grader.evaluation.run import Annotated, Effect, Instance, Run
from grader.evaluation.translator import Translator
from grader.exercise.model import Exercise
from grader.grammar.tree import Node, preorder
from grader.judge.explain.correspondence import Twins, corresponding_attributes, corresponding_nodes, slot_of
from grader.judge.running.responses import Outcome
from grader.notation.actions import Assign, Attribute, Statement, walk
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
    production: int  # of the right scheme, in the place of the one that holds the student's rule


def first_repaired_value(run: Run, repaired: Translator, rules: Iterable[Statement]) -> WrongValueSite | None:
    """The first that one of the `rules`, which the repair changes, gets wrong. `run` is the student's, annotated."""
    own, other = run.annotated, repaired.run(run.input, annotate=True).annotated
    if own is None or other is None or own.scheme.grammar != other.scheme.grammar:
        return None
    pairs = zip(preorder(own.tree), preorder(other.tree), strict=True)
    nodes = {mine: theirs for mine, theirs in pairs if isinstance(mine, Node) and isinstance(theirs, Node)}
    twins = Twins(own, other, nodes, lambda mine, theirs: mine.value == theirs.value)
    changed = {id(part) for rule in rules for part in walk(rule)}
    for entry in own.order:
        if id(entry.statement) not in changed or not isinstance(entry.node, Node):
            continue
        node = nodes[entry.node]
        if isinstance(entry, Effect):
            mine = [pair for pair in _printed(own) if pair[0].node is entry.node]
            theirs = [line for effect, line in _printed(other) if effect.node is node]
            for (effect, actual), expected in zip(mine, theirs, strict=True) if len(mine) == len(theirs) else ():
                if effect is entry and actual != expected:
                    return _printing_site(twins, effect, expected, actual, node.production)
        elif (right := other.by_node.get(node, {}).get(entry.name)) and not twins.agree(entry, right):
            return _site(twins, entry, right)
    return None


def find_first_wrong_value(
    exercise: Exercise, student: Translator, run: Run, outcomes: Sequence[Outcome]
) -> WrongValueSite | None:
    """`run` is the student's, annotated, on the counterexample. None where the designs do not correspond."""
    reference = Translator(exercise.reference, inherit=exercise.settings.inherit)
    failing = _twins(exercise, run, reference)
    if failing is None or not _is_one_design(failing):
        return None
    short = [outcome for outcome in outcomes if outcome.valid and len(outcome.case.input) <= LONGEST_SAMPLE]

    def samples(passed: bool) -> list[Twins]:
        inputs = [outcome.case.input for outcome in short if outcome.passed is passed][:SAMPLES]
        return list(filter(None, (_twins(exercise, student.run(text, annotate=True), reference) for text in inputs)))

    passing, others = samples(passed=True), samples(passed=False)
    matched = corresponding_attributes([failing, *passing, *others])

    def compared(twins: Twins) -> dict[Instance, tuple[Instance, bool]]:
        pairs = ((own, other) for own, other in twins.pairs() if (slot_of(own), slot_of(other)) in matched)
        return {own: (other, twins.agree(own, other)) for own, other in pairs if own.statement}

    values = compared(failing)
    first = next((own for own in failing.student.instances if own in values and not values[own][1]), None)
    if first is None:
        return _in_output(exercise, failing) if exercise.settings.compare in IN_ORDER else None

    def agreements(samples: Iterable[Twins]) -> list[bool]:
        every = (pair for twins in samples for pair in compared(twins).items())
        return [agrees for own, (_, agrees) in every if slot_of(own) == slot_of(first)]

    # One that never agrees, or differs on inputs that pass, may follow another convention, as in counting from 0.
    means_the_same = all(agreements(passing)) and any(agreements([failing, *passing, *others]))
    # A rule that is the reference's own only hands on a mistake that was made elsewhere.
    right = values[first][0]
    return _site(failing, first, right) if means_the_same and not _has_same_rule(first, right) else None


def _is_one_design(twins: Twins) -> bool:
    """Whether the nonterminals have as many attributes of each direction, and most rules are the reference's."""

    def counts(annotated: Annotated, node: Node) -> tuple[int, int]:
        own = attributes_of(annotated.scheme)[node.symbol]
        return len(own.inherited), len(own.synthesized)

    def outlines(annotated: Annotated) -> Counter[object]:
        return Counter(rule_outline(rule.statement) for rules in rules_of(annotated.scheme) for rule in rules)

    own, shared = outlines(twins.student), outlines(twins.student) & outlines(twins.reference)
    pairs = twins.nodes.items()
    is_alike = all(counts(twins.student, mine) == counts(twins.reference, theirs) for mine, theirs in pairs)
    return is_alike and 2 * shared.total() >= own.total()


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
            if rule_outline(effect.statement) == rule_outline(other.statement):
                return None  # it prints a variable, or runs at another moment
            return _printing_site(twins, effect, expected, actual, twins.nodes.get(effect.node, other.node).production)
    return None


def _printing_site(twins: Twins, effect: Effect, expected: str, actual: str, production: int) -> WrongValueSite:
    rule = show_statement(effect.statement, effect.alternative, twins.student.scheme)
    value = FirstWrongValue(PRINTED, expected[:LONGEST_VALUE], actual[:LONGEST_VALUE], rule, effect.statement.span)
    return WrongValueSite(value, effect, production)


def _same_but_for_number(expected: str, actual: str) -> bool:
    return expected.rstrip(digits) == actual.rstrip(digits)


def _printed(annotated: Annotated) -> list[tuple[Effect, str]]:
    return [(entry, line) for entry in annotated.order if isinstance(entry, Effect) for line in entry.printed]
