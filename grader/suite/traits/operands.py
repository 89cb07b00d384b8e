"""Each operator on operands of each type, for a checker that answers for every statement."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

from grader.suite.derivations.model import Derivation
from grader.suite.reference.observation import Observation
from grader.suite.traits.frames import Filling, Frame, Frames
from grader.suite.traits.material import Material, Tokens

ATTEMPTS = 6


def mixed_types(material: Material, frames: Frames) -> Iterator[Observation]:
    """Each result is given to a name of each type, since a wrong type shows only where it fits."""
    frame = frames.with_values
    kind, operand = (item.value for item in frame.items) if frame else (None, None)
    if frame is None or kind is None or operand is None or material.phrases(kind, 1):
        return
    plain = [each.tokens for each in material.phrases(kind, 0)[:2]]
    larger = (material.phrase(kind, spare).tokens for spare in range(1, ATTEMPTS))
    types = [*plain, *[tokens for tokens in larger if tokens not in plain][:1]]
    declared = list(zip(frames.free_names(frame), types, strict=False))
    names = [name for name, _ in declared]
    write = partial(_written, frame, declared)
    statements: list[Filling] = []
    for phrase in _operations(material, operand):
        count = len(material.positions_of(phrase, [material.name]))
        results = [material.with_names(phrase, operands) for operands in product(names, repeat=count)]
        statements += [(target, result) for result in results for target in names]
        # One that may itself be a target, as `a[b]` may, is also given to itself: two errors must not agree.
        to_itself = [(material.spelling.spell(result), result) for result in results[:: len(names) + 1]]
        statements += to_itself if material.answered(write(to_itself)) else []
    for found in material.packed(statements, write):
        if "\n" not in (found.expected or ""):  # one verdict for all would hide every mistake but one
            return
        yield found


def _written(frame: Frame, declared: Sequence[Filling], statements: Sequence[Filling]) -> Tokens:
    return frame.written(declared, statements)


def _operations(material: Material, symbol: str) -> Iterator[Derivation]:
    """For each production below the symbol that has an operator, a phrase of one name or two."""
    shapes = material.shapes
    routes = shapes.routes_from(symbol)
    for production in shapes.productions:
        if shapes.head(production) in routes and len(shapes.body(production)) > 1:
            route = (*routes[shapes.head(production)], (production, 0))
            phrase = material.phrase(symbol, 0, route, odds_of_a_name=1000)
            if len(material.positions_of(phrase, [material.name])) in (1, 2):
                yield phrase
