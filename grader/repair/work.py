"""How much work a scheme's rules are. What was given, and what the answers can do without, is none."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from grader.analysis.access import assigned_in
from grader.analysis.names import names_of
from grader.analysis.outline import rule_outline
from grader.grammar.budget import OverBudget, SearchBudget
from grader.grammar.sets import useful_productions
from grader.notation.actions import HEAD, Assign, Attribute, Call, Lexeme, Located, Name, StackField, Statement, walk
from grader.notation.scheme import Alternative, Scheme, Symbol
from grader.repair.edits.analogy import skeleton
from grader.repair.edits.model import Change, Edit
from grader.repair.edits.site import reads_of
from grader.repair.examiner import Examiner
from grader.repair.tryouts.sample import Sample
from grader.repair.tryouts.tryout import Tryout

CONSTANT_RULE = 0.5
BUDGET = 400_000


def work_of_rule(rule: Statement, scheme: Scheme) -> float:
    return CONSTANT_RULE if isinstance(rule, Assign) and is_constant(rule.value, scheme) else 1.0


def is_constant(value: Located, scheme: Scheme) -> bool:
    variables = names_of(scheme).locals | names_of(scheme).globals
    reads = (each for each in walk(value) if isinstance(each, Attribute | Lexeme | StackField | Call))
    return not any(reads) and not any(isinstance(each, Name) and each.word in variables for each in walk(value))


def work_in(scheme: Scheme, given: Counter[object]) -> float:
    """`given` has the keys of the rules that the exercise supplies."""
    left, total, counted = Counter(given), 0.0, set(map(id, _handing_on(scheme)))
    for key, rule in keyed_rules(scheme):
        left[key] -= 1
        total += work_of_rule(rule, scheme) if left[key] < 0 and id(rule) in counted else 0.0
    return total


def keyed_rules(scheme: Scheme) -> Iterator[tuple[object, Statement]]:
    """A rule's key says what it does and where, under any names."""
    for alternative in scheme.alternatives:
        passed = 0
        for item in alternative.flat:
            if isinstance(item, Symbol):
                passed += scheme.grammar.is_nonterminal(item.name)
            else:
                yield (skeleton(alternative, scheme), passed, rule_outline(item)), item


def _handing_on(scheme: Scheme) -> Iterator[Statement]:
    """The rules that have an effect, or set what another production reads. The others are only their helpers."""
    used = [scheme.alternatives[index] for index in useful_productions(scheme.grammar)]
    read = {
        _name(each, part)
        for each in used
        for rule in each.statements
        for part in reads_of(rule)
        if part not in assigned_in(other for other in each.statements if other is not rule)
    }
    for each in used:
        for rule in each.statements:
            targets = assigned_in([rule])
            of_the_root = each.head.name == scheme.grammar.start and any(
                getattr(t, "position", None) == HEAD for t in targets
            )
            if not targets or of_the_root or any(isinstance(t, StackField) or _name(each, t) in read for t in targets):
                yield rule


def _name(alternative: Alternative, part: Located) -> object:
    return (alternative.symbols[part.position].name, part.name) if isinstance(part, Attribute) else part


def without_padding(scheme: Scheme, examiner: Examiner) -> Scheme:
    """Without each whole attribute or variable, and then each rule, that no case of the sample needs."""
    sample = Sample(examiner, (), SearchBudget(BUDGET))
    with suppress(OverBudget):
        tryout = Tryout(scheme, sample)
        for name in filter(
            None, dict.fromkeys(set_by(rule) for each in scheme.alternatives for rule in each.statements)
        ):
            kept = (each.with_flat(i for i in each.flat if set_by(i) != name) for each in scheme.alternatives)
            shorter = Tryout(replace(scheme, alternatives=tuple(kept)), sample, tryout.parses)
            if shorter.passes:
                tryout, scheme = shorter, shorter.scheme
        for index, alternative in enumerate(scheme.alternatives):
            for rule in reversed(alternative.statements):
                items = tuple(item for item in scheme.alternatives[index].flat if item is not rule)
                if tryout.passes_after(edit := Edit(Change.RULE_DROPPED, index, items), tryout.using(index)):
                    tryout = tryout.after(edit)
                    scheme = tryout.scheme
    return scheme


def set_by(item: Located) -> str:
    target = item.targets[0] if isinstance(item, Assign) else None
    return target.name if isinstance(target, Attribute) else target.word if isinstance(target, Name) else ""
