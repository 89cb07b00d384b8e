"""What a repaired scheme is worth: the share of its rules' work that was the student's. See docs/grading.md."""

from collections import Counter
from dataclasses import dataclass

from grader.notation.actions import Assign, Attribute, Lexeme, walk
from grader.notation.scheme import Scheme
from grader.repair.edits.model import Change, Step
from grader.repair.examiner import Examiner
from grader.repair.search import Found
from grader.repair.work import is_constant, keyed_rules, set_by, without_padding, work_in, work_of_rule

BEST = 95.0
LEAST_FOR_ONE_SLIP = 60.0
MOST_FOR_CONSTANTS = 25.0


@dataclass(frozen=True)
class Credit:
    supplied: float  # by the repair, in rules
    work: float  # all that the scheme needs
    is_one_slip: bool
    is_constant: bool  # the student's rules compute nothing

    @property
    def by_share(self) -> float:
        return BEST * (1 - self.supplied / self.work) ** 2 if self.work else 0.0

    @property
    def score(self) -> float:
        if self.is_constant:
            return min(self.by_share, MOST_FOR_CONSTANTS)
        return max(self.by_share, LEAST_FOR_ONE_SLIP if self.is_one_slip else 0.0)


def credit_for(found: Found, examiner: Examiner) -> Credit:
    exercise, needed = examiner.exercise, without_padding(found.scheme, examiner)
    given = Counter(key for key, _ in (keyed_rules(exercise.given) if exercise.given else ()))
    own, supplied = work_in(needed, given), round(sum(_cost(step, found.scheme, given) for step in found.steps), 1)
    # A design that is longer than the reference's has done no more of the task.
    work = min(own, work_in(exercise.reference, given))
    is_one_slip = found.edits == 1 and own - supplied >= max(supplied * 2 / 3, 1)
    written, right = found.steps[0].before, needed
    if exercise.extended:
        written, right = map(exercise.extended.left_out_of, (written, right))
    is_of_constants = _computes_nothing(written, right) and not _computes_nothing(right, right)
    return Credit(min(supplied, work), work, is_one_slip, is_of_constants)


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
    return edit.times * min(work_of_rule(edit.new, repaired), 1.0 if is_as_given else edit.change.cost)


def _computes_nothing(scheme: Scheme, needed: Scheme) -> bool:
    """Whether it sets attributes, but only to constants, and looks at no token. What `needed` lacks is padding."""
    names = {"", *(set_by(rule) for each in needed.alternatives for rule in each.statements)}
    rules = [(each, rule) for each in scheme.alternatives for rule in each.statements if set_by(rule) in names]
    parts = [(each, part) for each, rule in rules for part in walk(rule)]
    assignments = [part for _, part in parts if isinstance(part, Assign)]
    symbols = (each.symbols[part.position].name for each, part in parts if isinstance(part, Attribute | Lexeme))
    return (
        bool(assignments)
        and all(isinstance(each.targets[0], Attribute) and is_constant(each.value, scheme) for each in assignments)
        and all(map(scheme.grammar.is_nonterminal, symbols))
    )
