"""A text or a list that is made of others."""

from collections.abc import Iterator, Sequence
from itertools import islice, permutations
from os.path import commonprefix

from grader.proof.guessing.table import Table
from grader.proof.terms import sorts
from grader.proof.terms.logic import same
from grader.proof.terms.model import Term
from grader.proof.terms.shown import Spacing, row, shown
from grader.proof.terms.structures import appended
from grader.proof.unproved import Work

MOST_PIECES = 7


def concatenations(table: Table, spacing: Spacing, blank: str) -> Iterator[Term]:
    """`blank` is what the equations put round each word that they print."""
    attributes = table.pair.attributes
    for whole, *parts in permutations([each for each in attributes if sorts.within(each.sort, sorts.LIST)], 3):
        if table.fits(whole, appended(*parts)):
            yield same(whole, appended(*parts))
    if not any(each.sort == sorts.SHOWN for each in attributes):
        return
    printable = (each for each in attributes if not each.sort & sorts.MAP)
    forms = {a: a if a.sort == sorts.SHOWN else row(spacing, blank, shown(spacing, a), blank) for a in printable}
    texts = {each: tuple(table.values(form)) for each, form in forms.items() if len(set(table.values(form))) > 1}
    for whole in (each for each in texts if not sorts.within(each.sort, sorts.NUMBER | sorts.BOOLEAN)):
        # Texts that are equal throughout are one piece.
        pieces = {own: forms[each] for each, own in reversed(texts.items()) if each is not whole}
        cuts = _cuts(texts[whole], [""] * len(table.rows), pieces, MOST_PIECES, spacing, table.work)
        yield from (same(forms[whole], row(spacing, *cut)) for cut in islice(cuts, 1))


def _cuts(
    wanted: Sequence[str], made: list[str], pieces: dict[tuple[str, ...], Term], most: int, spacing: Spacing, work: Work
) -> Iterator[list[Term | str]]:
    """The ways to go on from the texts that are made to those that are wanted."""
    if made == list(wanted):
        yield []
        return
    common = commonprefix([whole[len(start) :] for whole, start in zip(wanted, made, strict=True)])  # noqa: RUF071
    options: list[tuple[Sequence[str], Term | str]] = list(pieces.items())
    options += [([common[:length]] * len(made), common[:length]) for length in range(len(common), 0, -1)]
    for texts, part in options if most else ():
        longer = []
        for whole, start, text in zip(wanted, made, texts, strict=True):
            work.spend(2)
            if not whole.startswith(joined := spacing.joined(start, text)):
                break
            longer.append(joined)
        if len(longer) == len(made) and longer != made:
            others = {own: each for own, each in pieces.items() if each is not part}
            yield from ([part, *rest] for rest in _cuts(wanted, longer, others, most - 1, spacing, work))
