"""Productions with code for the LR value stack. A slot below the body is an inherited attribute."""

from grader.analysis.access import assigned_in
from grader.analysis.attributes import is_list_attribute
from grader.analysis.names import STACK_POINTERS
from grader.evaluation.actions.expressions import Reference
from grader.evaluation.actions.stack_code import names_new_slot
from grader.notation.actions import Attribute, Lexeme, Name, StackField, Target
from grader.proof.equations.production import ProductionActions
from grader.proof.terms import numbers, sorts
from grader.proof.terms.model import CONSTANT, Term, constant, variable
from grader.proof.unproved import Unproved

FIRST_SLOT = variable("first slot", sorts.INTEGER)  # the place of the body's first slot, which no rule may depend on


class StackSlots(ProductionActions):
    def run_all(self) -> None:
        size, actions = len(self.symbols) - 1, self.alternative.actions
        words = {target.word for target in assigned_in(self.alternative.items) if isinstance(target, Name)}
        if any(place < size for place, _ in actions) or (not size and words - STACK_POINTERS):
            raise Unproved("an inner action, or a marker's variable")
        for child in self.children:
            self.visit(child)
        top = size - 1 if size or any(map(names_new_slot, self.scheme.alternatives)) else 0
        self.store |= {"top": numbers.add(FIRST_SLOT, constant(top)), "ntop": FIRST_SLOT}
        for _, action in actions:
            self.run(action.statements)

    def value_of(self, position: int, name: str) -> Term:
        if position:
            depth, field = name.split(" ", 1)
            return self._as_pushed(position - 1 - int(depth), field)
        if (0, name) not in self.store and 1 not in self.children and name != "val":
            raise Unproved("a field that only a token has")
        return self._field(0, name)

    def read(self, reference: Reference) -> Term:
        if isinstance(reference, StackField):
            return self._field(self._slot(reference), reference.name)
        if not isinstance(reference, Attribute | Lexeme) or reference.position in (0, *self.children):
            raise Unproved("a named attribute in stack code")
        return self.of_token(reference.position, reference.name if isinstance(reference, Attribute) else None)

    def write(self, target: Target, value: Term) -> None:
        if not isinstance(target, StackField) or (slot := self._slot(target)) < 0:
            raise Unproved("a write outside the body's slots")
        self.store[slot, target.name] = value

    def _slot(self, field: StackField) -> int:
        slot = numbers.subtract(self.value(field.index), FIRST_SLOT)
        if slot.operator is not CONSTANT or slot.sort != sorts.INTEGER or slot.detail >= max(len(self.symbols) - 1, 1):
            raise Unproved("a slot that is not known")
        return int(slot.detail)

    def _field(self, slot: int, name: str) -> Term:
        return self.stored((slot, name)) if (slot, name) in self.store else self._as_pushed(slot, name)

    def _as_pushed(self, slot: int, name: str) -> Term:
        if is_list_attribute(name) or slot + 1 >= len(self.symbols):
            raise Unproved("a field that may have no value")
        if slot < 0:
            return self.inherited(f"{-slot} {name}")
        return self.synthesized(slot + 1, name) if slot + 1 in self.children else self.of_token(slot + 1, name)
