"""The samples of one pair, by column."""

from collections.abc import Hashable, Sequence
from typing import Any

from grader.proof.alignment.model import Pair
from grader.proof.guessing.linear import residue
from grader.proof.guessing.samples import BAD_SAMPLE, Row, computed
from grader.proof.terms import sorts
from grader.proof.terms.logic import likeness
from grader.proof.terms.model import Term
from grader.proof.unproved import Unproved, Work

ROWS = 24  # more than the unknowns of a guess, so that none fits by chance


class Table:
    def __init__(self, pair: Pair, rows: Sequence[Row], work: Work, most: int = 2 * ROWS) -> None:
        self.pair, self.work = pair, work
        self.rows = rows if len(rows) <= most else [rows[place * len(rows) // most] for place in range(most)]
        self.numbers = [each for each in pair.attributes if sorts.within(each.sort, sorts.NUMBER)]
        self._values: dict[Term, list[Any]] = {}

    def values(self, term: Term) -> list[Any]:
        if term not in self._values:
            self.work.spend(term.size * len(self.rows) // 4)
            try:
                self._values[term] = [computed(term, row.__getitem__) for row in self.rows]
            except BAD_SAMPLE:
                raise Unproved("a guess fails on a sample") from None
        return self._values[term]

    def column(self, term: Term) -> list[Hashable]:
        return list(map(likeness, self.values(term)))

    def residues(self, term: Term) -> list[int]:
        return list(map(residue, self.values(term)))

    def fits(self, one: Term, other: Term) -> bool:
        """Whether the two are equal on every sample. One that cannot be computed there is not."""
        self.work.spend(other.size)
        try:
            return all(
                likeness(computed(one, row.__getitem__)) == likeness(computed(other, row.__getitem__))
                for row in self.rows
            )
        except BAD_SAMPLE:
            return False
