"""A statement right after a copy of the block that it stands in, as in `while (a) { while (a) { break; } break; }`.

The inner block must put back what it changed: the scope, the count of loops, the function that `return` belongs to.
"""

from collections.abc import Iterable, Iterator

from grader.suite.breeding.program import BredProgram
from grader.suite.inputs.corpus import Corpus
from grader.suite.reference.observation import Observation

MOST_TRIED = 30


def sequels(programs: Iterable[BredProgram], corpus: Corpus) -> Iterator[Observation]:
    """One for each kind of statement in each kind of block. The shortest, such as `break`, come first."""
    places: dict[tuple[int, int], tuple[BredProgram, int, int]] = {}
    for program in sorted(programs, key=lambda each: len(each.text)):
        steps, anatomy = program.derivation.steps, program.anatomy
        for node in program.derivation.nodes:
            if steps[node].symbol in anatomy.statements and steps[node].production not in anatomy.blocks:
                for block in program.blocks_at(node)[-1:]:
                    places.setdefault((steps[block].production, steps[node].production), (program, block, node))
    ranked = sorted(places, key=lambda kinds: corpus.shapes.cost[kinds[1]])
    for program, block, node in map(places.__getitem__, ranked[:MOST_TRIED]):
        derivation = program.derivation
        tokens, at = derivation.tokens, derivation.positions[node]
        copy = tokens[derivation.positions[block] : derivation.positions[derivation.ends[block]]]
        separators = [(), (";",)] if ";" in corpus.oracle.spelling.literals else [()]
        tries = (corpus.look_at([*tokens[:at], *copy, *separator, *tokens[at:]]) for separator in separators)
        if found := next((each for each in tries if each and each.expected is not None), None):
            yield found
