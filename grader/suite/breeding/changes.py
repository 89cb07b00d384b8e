"""Tries an edit on a program, and judges by the answer whether the new part is ever run."""

from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, replace
from functools import cached_property

from grader.suite.breeding.edits import NewPart
from grader.suite.breeding.naming import Naming
from grader.suite.breeding.program import Anatomy, BredProgram, Effect
from grader.suite.derivations.model import Derivation
from grader.suite.inputs.corpus import Corpus
from grader.suite.reference.observation import Observation

COST_OF_AN_EDIT = 30
FIRST_CHANGES = 30
SMALL_PART = 24  # characters
REPEATS = -1  # the power of an effect, where a block makes a statement do more than it did alone


@dataclass(frozen=True)
class Change:
    """An edit, and the fair input that came of it."""

    parent: BredProgram
    edit: NewPart
    derivation: Derivation
    found: Observation
    moves_the_answer: bool
    growth: int  # of the answer, in words. It shrinks where a false test is put round a statement

    @property
    def region(self) -> range:
        return range(self.edit.index, self.edit.index + len(self.edit.steps))

    @cached_property
    def new(self) -> list[int]:
        """The steps of the region that the parent did not have."""
        index, slot = self.edit.index, self.edit.slot
        kept = range(0) if slot is None else range(index + slot, self.derivation.ends[index + slot])
        return [at for at in self.region if at not in kept]

    @property
    def names(self) -> set[str]:
        steps = self.derivation.steps
        return {steps[at].text for at in self.new if steps[at].symbol in self.parent.anatomy.names}

    @property
    def drops_a_use(self) -> bool:
        """Of a name, or a statement. What led up to that may be dead now."""
        anatomy, host, index = self.parent.anatomy, self.parent.derivation, self.edit.index
        dropped = host.subtree(index) if self.edit.slot is None else ()
        return any(step.symbol in anatomy.statements or step.symbol in anatomy.names for step in dropped)

    @property
    def adds_a_statement(self) -> bool:
        return any(self.derivation.steps[at].symbol in self.parent.anatomy.statements for at in self.new)

    @property
    def is_in_a_test(self) -> bool:
        """Of a block that was there. If the answer moves, that block may well have stopped running."""
        derivation, anatomy, at = self.derivation, self.parent.anatomy, self.edit.index
        while at and derivation.steps[at].symbol not in anatomy.statements:
            at = derivation.parents[at]
        return not self.adds_a_statement and derivation.steps[at].production in anatomy.blocks

    @property
    def has_a_block(self) -> bool:
        return any(self.derivation.steps[at].production in self.parent.anatomy.blocks for at in self.new)

    @cached_property
    def blocks_round_the_old(self) -> set[int]:
        derivation, blocks = self.derivation, self.parent.anatomy.blocks
        if self.edit.slot is None or not derivation.width(kept := self.edit.index + self.edit.slot):
            return set()
        # In `List -> List procedure ...` the old list is no part of the block.
        return {
            at
            for at in self.new
            if derivation.steps[at].production in blocks and derivation.ends[at + 1] <= kept < derivation.ends[at]
        }

    @property
    def encloses(self) -> bool:
        """Whether it only puts blocks round what was there. A block may have another branch."""
        derivation, blocks = self.derivation, self.blocks_round_the_old
        others = (at for at in self.new if derivation.steps[at].symbol in self.parent.anatomy.statements)
        return bool(blocks) and all(at in blocks or derivation.parents.get(at) in blocks for at in others)

    @property
    def buries(self) -> bool:
        """Whether what was there may now be dead, with a new statement to give the answer in its place."""
        words = iter((self.found.expected or "").split())
        survives = all(word in words for word in self.parent.answer.split())
        return not (self.encloses or survives or self.blocks_round_the_old <= {self.edit.index})

    def program(self, *, is_live: bool) -> BredProgram:
        program = BredProgram(self.parent.anatomy, self.found, self.derivation, is_live)
        if self.encloses and self.moves_the_answer and is_live:
            effect = Effect(REPEATS, program.nesting_at(self.region.start + (self.edit.slot or 0)))
        else:  # only an answer that grows shows for certain that the place is reached
            is_shown = self.growth > 0 or (
                self.growth == 0 and self.moves_the_answer and is_live and self.adds_a_statement
            )
            effect = Effect(self.growth.bit_length(), program.nesting_at(self.new[-1]) if is_shown else ())
        return replace(program, effects=frozenset([effect] if effect.blocks else []))

    def moved(self, index: int) -> int | None:
        """Where a node of the parent now stands, unless the edit has replaced it."""
        start, end, slot = self.edit.index, self.parent.derivation.ends[self.edit.index], self.edit.slot
        if start <= index < end:
            return None if slot is None else index + slot
        return index if index < start else index + len(self.region) - (end - start)


class Trials:
    def __init__(self, corpus: Corpus, anatomy: Anatomy) -> None:
        self._corpus, self._statements = corpus, anatomy.statements
        self._naming = Naming(anatomy, corpus.vocabulary, corpus.random)
        self._gives_code = bool(corpus.oracle.lab.checker) or corpus.oracle.compare == "execution"
        self._moves: Counter[bool] = Counter()  # the changes that got an answer, by whether it was another

    def changed(self, parent: BredProgram, edit: NewPart | None, favoured: Container[str] = ()) -> Change | None:
        self._corpus.work += COST_OF_AN_EDIT
        if edit is None:
            return None
        host = parent.derivation
        # A new test or statement is likeliest to matter if it is about the names that stand there already.
        near = {step.text for step in host.subtree(edit.index) if host.width(edit.index) < SMALL_PART}
        derivation, choices = self._naming.named(host.replaced(edit.index, edit.steps), favoured or near)
        found = self._corpus.try_out(derivation)
        if parent.observation.expected is not None:
            self._naming.learn(choices, is_allowed=bool(found and found.expected is not None))
        if found is None or found.input == parent.text:
            return None
        growth = 0 if self._gives_code else len((found.expected or "").split()) - len(parent.answer.split())
        return Change(parent, edit, derivation, found, self._differ(parent.observation, found), growth)

    def _differ(self, one: Observation, other: Observation) -> bool:
        """A compiler gives code for a part that never runs too. Whatever judges that code can tell."""
        if not self._gives_code or self.is_blind:
            return one.expected != other.expected
        self._corpus.work += self._corpus.oracle.cost(one.input) // 2
        return not self._corpus.oracle.same(one, other.expected)

    def answered(self, parent: BredProgram, edit: NewPart | None, favoured: Container[str] = ()) -> Change | None:
        change = self.changed(parent, edit, favoured)
        if change is None or change.found.expected is None:
            return None
        self._moves[change.moves_the_answer] += 1
        return change

    def would_differ(self, found: Observation, derivation: Derivation) -> bool | None:
        """Whether that program has another answer. None if it has no answer."""
        other = self._corpus.try_out(derivation)
        return self._differ(found, other) if other and other.expected is not None else None

    @property
    def is_blind(self) -> bool:
        """Whether all parts count as live. Rules run on the whole tree, and a model that only checks has one answer."""
        is_constant = self._moves.total() > FIRST_CHANGES and not self._moves[True]
        return is_constant or not self._corpus.oracle.lab.model

    def is_live(self, change: Change) -> bool:
        """Whether the new part is run. A block that is put round a live statement is, if that statement still is."""
        if self.is_blind:
            return True
        if change.drops_a_use or change.buries or (change.is_in_a_test and change.growth <= 0):
            return False
        if change.growth or not change.moves_the_answer:
            is_certain = not change.parent.nesting_at(change.edit.index)  # inside a block, it may be in a dead branch
            passes_through = change.growth == 0 and change.encloses
            return change.growth > 0 or (
                passes_through and (is_certain or self._is_run(change.derivation, change.region, change.found))
            )
        return not change.has_a_block or self._is_run(change.derivation, change.region, change.found)

    def _is_run(self, derivation: Derivation, block: range, found: Observation) -> bool:
        """Whether the block's last number, which stands in its body and not in its test, has a bearing."""
        steps = derivation.steps
        at = max((at for at in block if steps[at].text.isdecimal()), default=None)
        if at is None or any(steps[later].symbol in self._statements for later in range(at, block.stop)):
            return False
        return self.number_matters(derivation, at, found)

    def number_matters(self, derivation: Derivation, at: int, found: Observation) -> bool:
        other = derivation.steps[at]._replace(text=str(int(derivation.steps[at].text) % 9 + 1))
        return bool(self.would_differ(found, derivation.replaced(at, (other,))))
