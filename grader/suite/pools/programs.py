"""The cases that only a lab has: whole programs that were bred, and errors of every kind at all sorts of places."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from itertools import islice

from grader.suite.breeding.breeder import Breeder, Feature
from grader.suite.derivations.model import ProductionPair
from grader.suite.inputs.corpus import Corpus
from grader.suite.kinds import Kind
from grader.suite.model import Pool
from grader.suite.pools.draft import Need, SuiteDraft
from grader.suite.pools.quotas import scaled
from grader.suite.reference.oracle import Observation
from grader.suite.turns import in_turn

PROGRAMS = {Pool.PROBE: 12, Pool.HIDDEN: 24}  # in a suite of the usual size
SEMANTIC_ERRORS = {Pool.PROBE: 22, Pool.HIDDEN: 32}
LONGEST_PROBE = 0.5  # of the longest input
WITH_A_SECOND_ERROR = 4  # one input in so many
TRIES = 6


def add_programs(draft: SuiteDraft, corpus: Corpus, breeder: Breeder, pool: Pool, size: int) -> None:
    """Greedily, those that have most of what the pool lacks. A part counts double where it bears on the answer."""
    longest = corpus.longest * (LONGEST_PROBE if pool is Pool.PROBE else 1)
    found = [each for each in breeder.telling if each.derivation and each not in draft and len(each.input) <= longest]
    goals = [{*breeder.telling[each], *_present(each)} for each in found]
    covered: set[Feature | tuple[ProductionPair]] = set()
    waiting = [(-len(own), len(each.input), place) for place, (each, own) in enumerate(zip(found, goals, strict=True))]
    heapify(waiting)
    room = scaled(PROGRAMS[pool], size)
    while waiting and room:
        loss, length, place = heappop(waiting)
        gain = goals[place] - covered
        if len(gain) < -loss:
            heappush(waiting, (-len(gain), length, place))
        elif gain:
            draft.add(found[place], pool, Kind.STRUCTURE, Need.TRAIT)
            covered, room = covered | gain, room - 1


def _present(found: Observation) -> list[tuple[ProductionPair]]:
    return [(pair,) for pair in found.derivation.pairs] if found.derivation else []


def add_semantic_errors(draft: SuiteDraft, corpus: Corpus, breeder: Breeder, pool: Pool, size: int) -> None:
    """As many for each rule that rejects, and for each wording of its message, as for any other."""
    kinds: dict[object, list[Observation]] = {}
    for found in corpus.sentences:
        if found.expected is None and found not in draft:
            kinds.setdefault((found.broken_rule, corpus.flavour(found.error)), []).append(found)
    count = max(scaled(SEMANTIC_ERRORS[pool], size), min(len(kinds), size // 4))
    drawn = in_turn(_of_one_kind(each, corpus, breeder, pool) for each in kinds.values())
    for place, found in enumerate(islice(drawn, count)):
        draft.add(found, pool, Kind.CONDITION, Need.PROOF if place < len(kinds) else Need.TRAIT)


def _of_one_kind(found: list[Observation], corpus: Corpus, breeder: Breeder, pool: Pool) -> Iterator[Observation]:
    """For probes the shortest first. Some are changed further, which often adds an error after the first."""
    corpus.random.shuffle(found)
    if pool is Pool.PROBE:
        found.insert(0, found.pop(found.index(min(found, key=lambda each: len(each.input)))))
    for each in found:
        if corpus.random.randrange(WITH_A_SECOND_ERROR) == 0 and each is not found[0]:
            yield _changed_further(each, breeder)
        else:
            yield each


def _changed_further(found: Observation, breeder: Breeder) -> Observation:
    for _ in range(TRIES):
        changed = breeder.varied(found)
        if changed and changed.tree and changed.expected is None and changed.error == found.error:
            found = changed
    return found
