"""Productions whose actions name their attributes: translation schemes and definitions."""

from grader.analysis.attributes import attributes_of
from grader.evaluation.actions.assignments import Assignments
from grader.evaluation.actions.expressions import Reference
from grader.notation.actions import HEAD, Attribute, Lexeme, Statement, Target
from grader.notation.scheme import Action, Alternative
from grader.proof.equations.production import ProductionActions, Whole
from grader.proof.terms.model import Term
from grader.proof.unproved import Unproved


class NamedAttributes(ProductionActions):
    def __init__(
        self, whole: Whole, alternative: Alternative, assignments: Assignments, rules: list[Statement] | None
    ) -> None:
        """`rules` are those of a definition, in an order in which they can run."""
        written = list(alternative.statements)
        super().__init__(whole, alternative, is_reordered=rules not in (None, written))
        self._assignments, self._rules = assignments, rules
        self._passed = 0

    def run_all(self) -> None:
        if self._rules is not None:
            self._passed = len(self.symbols)
            for child in self.children:
                self.visit(child)
            self.run(self._rules)
            return
        for item in self.alternative.items:
            if isinstance(item, Action):
                self.run(item.statements)
                continue
            self._passed += 1
            if self._passed in self.children:
                self.visit(self._passed)

    def value_of(self, position: int, name: str) -> Term:
        return self.stored((position, name))

    def read(self, reference: Reference) -> Term:
        assert isinstance(reference, Attribute | Lexeme)
        position, name = reference.position, reference.name if isinstance(reference, Attribute) else None
        if (position, name) in self.store:
            return self.stored((position, name))
        if position > self._passed:
            raise Unproved("a read from the right")
        if position != HEAD and position not in self.children:
            return self.of_token(position, name)
        if name is None or (name in attributes_of(self.scheme)[self.symbols[position]].synthesized) == (
            position == HEAD
        ):
            raise Unproved(f"{name} has no value yet")
        return self.inherited(name) if position == HEAD else self.synthesized(position, name)

    def write(self, target: Target, value: Term) -> None:
        if not isinstance(target, Attribute) or target.position not in (HEAD, *self.children):
            raise Unproved("a token's attribute is assigned")
        is_late = self._rules is None and HEAD < target.position <= self._passed
        clashes = self._assignments.is_mixed, self._assignments.is_second_rule
        if is_late or any(clash(self.alternative, target) for clash in clashes):
            raise Unproved("an attribute is assigned twice, or too late")
        self.store[target.position, target.name] = value
