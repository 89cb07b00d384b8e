"""What a repaired scheme is worth: the share of its rules' work that was the student's. See docs/grading.md."""

from collections import Counter
from dataclasses import dataclass

from grader.notation.actions import Assign, Attribute, Lexeme, walk
from grader.notation.scheme import Scheme
from grader.repair.edits.model import Change, Step
from grader.repair.examiner import Examiner
from grader.repair.search import Found
from grader.repair.work import is_constant, keyed_rules, without_padding, work_in, work_of_rule

BEST = 95.0
LEAST_FOR_ONE_SLIP = 60.0
MOST_FOR_CONSTANTS = 25.0


@dataclass(frozen=True)
class Credit:
    supplied: float  # by the repair, in rules
    work: float  # all that the scheme needs
    edits: int
    is_constant: bool  # the student's rules compute nothing

    @property
    def by_share(self) -> float:
        return BEST * (1 - self.supplied / self.work) ** 2 if self.work else 0.0

    @property
    def score(self) -> float:
        if self.is_constant:
            return min(self.by_share, MOST_FOR_CONSTANTS)
        # In a very short scheme one rule is a large share. It is no slip where the student's part is the smaller.
        is_one_slip = self.edits == 1 and self.work - self.supplied >= max(self.supplied * 2 / 3, 1)
        return max(self.by_share, LEAST_FOR_ONE_SLIP if is_one_slip else 0.0)


def credit_for(found: Found, examiner: Examiner) -> Credit:
    exercise = examiner.exercise
    given = Counter(key for key, _ in (keyed_rules(exercise.given) if exercise.given else ()))
    # A design that is longer than the reference's has done no more of the task.
    work = min(work_in(without_padding(found.scheme, examiner), given), work_in(exercise.reference, given))
    supplied = round(sum(_cost(step, found.scheme, given) for step in found.steps), 1)
    is_of_constants = _computes_nothing(found.steps[0].before) and not _computes_nothing(found.scheme)
    return Credit(min(supplied, work), work, len(found.steps), is_of_constants)


def _cost(step: Step, repaired: Scheme, given: Counter[object]) -> float:
    edit = step.edit
    if edit.change is Change.PRODUCTION_ADDED and edit.scheme and edit.production is not None:
        added = edit.scheme.alternatives[edit.production].production
        own = {id(rule) for each in repaired.alternatives if each.production == added for rule in each.statements}
        rules = (rule for key, rule in keyed_rules(repaired) if id(rule) in own and key not in given)
        return max(sum(work_of_rule(rule, repaired) for rule in rules), edit.change.cost)
    if edit.new is None:
        return edit.change.cost
    is_as_given = any(rule is edit.old and key in given for key, rule in keyed_rules(step.before))
    return min(work_of_rule(edit.new, repaired), 1.0 if is_as_given else edit.change.cost)


def _computes_nothing(scheme: Scheme) -> bool:
    """Whether it sets attributes, but only to constants, and looks at no token."""
    parts = [(each, part) for each in scheme.alternatives for part in walk(each)]
    assignments = [part for _, part in parts if isinstance(part, Assign)]
    symbols = (each.symbols[part.position].name for each, part in parts if isinstance(part, Attribute | Lexeme))
    return (
        bool(assignments)
        and all(isinstance(each.targets[0], Attribute) and is_constant(each.value, scheme) for each in assignments)
        and all(map(scheme.grammar.is_nonterminal, symbols))
    )
