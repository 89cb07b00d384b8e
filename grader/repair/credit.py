"""What a repaired scheme is worth: the share of its rules' work that was the student's. See docs/grading.md."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from grader.analysis.access import assigned_in
from grader.analysis.outline import rule_outline
from grader.exercise.model import Exercise
from grader.grammar.budget import OverBudget, SearchBudget
from grader.grammar.sets import useful_productions
from grader.notation.actions import Assign, Attribute, Call, Lexeme, Located, Name, StackField, Statement, walk
from grader.notation.scheme import Alternative, Scheme, Symbol
from grader.repair.edits.analogy import skeleton
from grader.repair.edits.model import Change, Edit, Step
from grader.repair.edits.site import reads_of
from grader.repair.examiner import Examiner
from grader.repair.search import Found
from grader.repair.trials.sample import RIGHT, Sample
from grader.repair.trials.trial import Trial

BEST = 95.0
LEAST_FOR_ONE_EDIT = 60.0
MOST_FOR_CONSTANTS = 25.0
CONSTANT_RULE = 0.5  # of a rule's work
WORK = 300_000


@dataclass(frozen=True)
class Credit:
    supplied: float  # by the repair, in rules
    work: float  # all that the scheme needs
    edits: int
    is_constant: bool  # the student's rules compute nothing

    @property
    def by_share(self) -> float:
        return BEST * (1 - self.share) ** 2

    @property
    def share(self) -> float:
        return min(self.supplied / self.work, 1.0) if self.work else 1.0

    @property
    def score(self) -> float:
        if self.is_constant:
            return min(self.by_share, MOST_FOR_CONSTANTS)
        is_one_slip = self.edits == 1 and self.supplied <= self.work - 1 and self.share <= 0.6
        return max(self.by_share, LEAST_FOR_ONE_EDIT if is_one_slip else 0.0)


def credit_for(found: Found, examiner: Examiner) -> Credit:
    exercise = examiner.exercise
    given = Counter(key for key, _ in _rules(exercise.given)) if exercise.given else Counter()
    # A design that is longer than the reference's has done no more of the task.
    work = min(_work(_needed(found.scheme, examiner), given, exercise), _work(exercise.reference, given, exercise))
    supplied = sum(_cost(step, found.scheme, given) for step in found.steps)
    is_constant = _computes_nothing(found.steps[0].before) and not _computes_nothing(found.scheme)
    return Credit(round(supplied, 1), work, len(found.steps), is_constant)


def _cost(step: Step, repaired: Scheme, given: Counter[object]) -> float:
    edit, scheme = step.edit, step.before
    if edit.change is Change.PRODUCTION_ADDED and edit.production is not None:
        rules = [item for item in repaired.alternatives[edit.production].flat if not isinstance(item, Symbol)]
        return max(sum(map(_weight, rules)), edit.change.cost)
    if edit.old is not None and any(rule is edit.old and key in given for key, rule in _rules(scheme)):
        return 1.0  # the student has left it as it was given
    return min(edit.change.cost, _weight(edit.new)) if edit.new else edit.change.cost


def _rules(scheme: Scheme) -> Iterator[tuple[object, Statement]]:
    """Each with a key that is the same under any names."""
    for alternative in scheme.alternatives:
        passed = 0
        for item in alternative.flat:
            if isinstance(item, Symbol):
                passed += scheme.grammar.is_nonterminal(item.name)
            else:
                yield (skeleton(alternative, scheme), passed, rule_outline(item)), item


def _work(scheme: Scheme, given: Counter[object], exercise: Exercise) -> float:
    left, total, counted = Counter(given), 0.0, set(map(id, _with_a_use(scheme, exercise)))
    for key, rule in _rules(scheme):
        left[key] -= 1
        total += _weight(rule) if left[key] < 0 and id(rule) in counted else 0.0
    return total


def _weight(rule: Statement) -> float:
    return CONSTANT_RULE if isinstance(rule, Assign) and _is_constant(rule.value) else 1.0


def _is_constant(part: Located) -> bool:
    return not any(isinstance(each, Attribute | Lexeme | StackField | Call) for each in walk(part))


def _computes_nothing(scheme: Scheme) -> bool:
    """Whether it sets attributes, but only to constants, and looks at no token."""
    rules = [(each, item) for each in scheme.alternatives for item in each.flat if not isinstance(item, Symbol)]
    assignments = [part for _, rule in rules for part in walk(rule) if isinstance(part, Assign)]
    return (
        bool(assignments)
        and all(isinstance(each.targets[0], Attribute) and _is_constant(each.value) for each in assignments)
        and not any(_is_token(part, alternative, scheme) for alternative, rule in rules for part in reads_of(rule))
    )


def _is_token(part: Located, alternative: Alternative, scheme: Scheme) -> bool:
    is_symbol = isinstance(part, Attribute | Lexeme)
    return is_symbol and not scheme.grammar.is_nonterminal(alternative.symbols[part.position].name)  # type: ignore[attr-defined]


def _with_a_use(scheme: Scheme, exercise: Exercise) -> Iterator[Statement]:
    """The rules that have an effect, or set what another production or the answer reads. The others only help."""

    def name(alternative: Alternative, part: Located) -> object:
        return (alternative.symbols[part.position].name, part.name) if isinstance(part, Attribute) else part

    used = [scheme.alternatives[index] for index in useful_productions(scheme.grammar)]
    rules = [(each, item) for each in used for item in each.flat if not isinstance(item, Symbol)]
    read = {name(each, part) for each, rule in rules for part in reads_of(rule) if part not in assigned_in(each.items)}
    read |= {name(each, part) for each, rule in rules for part in reads_of(rule) if part in assigned_in([rule])}
    for alternative, rule in rules:
        targets = assigned_in([rule])
        if not targets or any(
            _may_be_result(target, alternative, scheme) or name(alternative, target) in read for target in targets
        ):
            yield rule


def _may_be_result(target: Located, alternative: Alternative, scheme: Scheme) -> bool:
    is_of_root = isinstance(target, Attribute) and not target.position and alternative.head.name == scheme.grammar.start
    return is_of_root or isinstance(target, StackField)


def _needed(scheme: Scheme, examiner: Examiner) -> Scheme:
    """Without the rules, and the whole attributes, that the sample can do without."""
    trial = None
    try:
        trial = Trial(scheme, Sample(examiner, (), SearchBudget(WORK)))
        for key in dict.fromkeys(_set_by(each, item) for each in scheme.alternatives for item in each.flat):
            shorter = Trial(_without(trial.scheme, key), trial.sample, trial.parses) if key else trial
            trial = shorter if _passes(shorter.mark, range(len(trial.sample.cases))) else trial
        for index in range(len(scheme.alternatives)):
            for at in reversed(range(len(items := trial.scheme.alternatives[index].flat))):
                edit = Edit(Change.RULE_DROPPED, index, (*items[:at], *items[at + 1 :]))
                if not isinstance(items[at], Symbol) and _passes(trial.marker(edit), trial.using(index)):
                    trial, items = trial.after(edit), edit.items or ()
    except OverBudget:
        pass
    return trial.scheme if trial else scheme


def _passes(mark, cases) -> bool:  # type: ignore[no-untyped-def]
    return all(mark(number) == RIGHT for number in cases)


def _set_by(alternative: Alternative, item: Located) -> str:
    target = item.targets[0] if isinstance(item, Assign) else None
    return target.name if isinstance(target, Attribute) else target.word if isinstance(target, Name) else ""


def _without(scheme: Scheme, name: str) -> Scheme:
    kept = (each.with_flat(item for item in each.flat if _set_by(each, item) != name) for each in scheme.alternatives)
    return replace(scheme, alternatives=tuple(kept))
