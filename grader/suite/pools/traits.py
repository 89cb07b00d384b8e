"""Adds the inputs that are built for one trait each. They are the same on every seed but for their wording."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from grader.suite.inputs.corpus import Corpus
from grader.suite.kinds import REJECTED_KINDS, Kind
from grader.suite.model import Pool
from grader.suite.pools.draft import Need, SuiteDraft
from grader.suite.pools.quotas import USUAL_SIZE
from grader.suite.reference.observation import Observation
from grader.suite.traits import changes, characters, names, numbers, operands, twins
from grader.suite.traits.frames import Frames
from grader.suite.traits.material import Material


class Trait(NamedTuple):
    """The first inputs are probes, and the next are hidden. The counts are the most for a suite of the usual size."""

    kind: Kind
    inputs: Callable[[Material, Frames], Iterator[Observation]]
    probes: int
    hidden: int


def add_traits(draft: SuiteDraft, corpus: Corpus, size: int) -> None:
    secrets = [
        corpus.oracle.plain(entry.observation.input) for entry in draft.of(Pool.HIDDEN) if entry.need is Need.CHOSEN
    ]
    material = Material(corpus, secrets)
    frames = Frames(material)
    for trait in _TRAITS:
        # A lab needs the room for its whole programs and its errors.
        share = size / USUAL_SIZE / (corpus.stretch if trait.kind in REJECTED_KINDS else 1)
        probes, hidden = (round(count * share) for count in (trait.probes, trait.hidden))
        for place, found in enumerate(islice(trait.inputs(material, frames), probes + hidden)):
            is_probe = place < probes or draft.is_shown(found.input)
            kind = Kind.CONDITION if found.tree and found.expected is None else trait.kind
            if (found.expected is None) == (kind in REJECTED_KINDS):
                draft.add(found, Pool.PROBE if is_probe else Pool.HIDDEN, kind).require(Need.TRAIT)


_TRAITS = (
    Trait(Kind.LEADING_ZEROS, numbers.leading_zeros, 3, 3),
    Trait(Kind.LONG_TOKEN, numbers.largest_number, 1, 1),
    Trait(Kind.SIMILAR_NAMES, names.similar_names, 4, 4),
    Trait(Kind.KEYWORD_IN_NAME, names.keywords_in_names, 3, 4),
    Trait(Kind.MANY_NAMES, names.many_names, 2, 0),
    Trait(Kind.CHANGED_NAME, changes.changed_names, 2, 4),
    Trait(Kind.SIMILAR_PARTS, twins.swapped_operands, 3, 2),
    Trait(Kind.SIMILAR_PARTS, twins.deep_differences, 4, 4),
    Trait(Kind.STRUCTURE, operands.mixed_types, 3, 2),
    Trait(Kind.KEYWORD_AS_NAME, names.keywords_as_names, 3, 4),
    Trait(Kind.MALFORMED_TOKEN, characters.near_tokens, 6, 10),
    Trait(Kind.MALFORMED_TOKEN, characters.near_numerals, 2, 1),
    Trait(Kind.FOREIGN_CHARACTER, characters.foreign_marks, 6, 30),
    Trait(Kind.FOREIGN_CHARACTER, characters.foreign_operands, 2, 2),
)
