"""The cases that only a lab has: whole programs that were bred, and errors of every kind at all sorts of places."""

from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import islice

from grader.suite.breeding.breeder import Breeder
from grader.suite.breeding.program import BredProgram, Feature
from grader.suite.breeding.sequels import sequels
from grader.suite.inputs.corpus import Corpus
from grader.suite.kinds import Kind
from grader.suite.model import Pool
from grader.suite.pools.draft import Need, SuiteDraft
from grader.suite.pools.quotas import scaled
from grader.suite.reference.observation import Observation
from grader.suite.turns import in_turn

WORK = {Pool.PROBE: 260_000, Pool.HIDDEN: 190_000}  # as `Oracle.cost` counts it
PROGRAMS = {Pool.PROBE: 12, Pool.HIDDEN: 24}  # in a suite of the usual size
SEMANTIC_ERRORS = {Pool.PROBE: 22, Pool.HIDDEN: 32}
SEQUELS = 4
LONGEST_PROBE = 0.5  # of the longest input
WITH_A_SECOND_ERROR = 4  # one input in so many
TRIES = 6


def add_bred(draft: SuiteDraft, corpora: Mapping[Pool, Corpus], size: int) -> None:
    """The hidden pool goes on from what the probes' search has found. Nothing goes the other way."""
    forebears: list[BredProgram] = []
    for pool, corpus in corpora.items():
        chosen = {corpus.oracle.plain(entry.observation.input) for entry in draft if entry.need is Need.CHOSEN}
        breeder = Breeder(corpus)
        breeder.breed(min(WORK[pool], scaled(WORK[pool], size)), chosen, forebears)
        _add_programs(draft, corpus, breeder, pool, size)
        new = (found for found in sequels(breeder.population.fittest, corpus) if found not in draft)
        for found in islice(new, scaled(SEQUELS, size)):
            draft.add(found, pool, Kind.NESTED, Need.TRAIT)
        _add_semantic_errors(draft, corpus, breeder, pool, size)
        forebears = breeder.population.fittest


def _add_programs(draft: SuiteDraft, corpus: Corpus, breeder: Breeder, pool: Pool, size: int) -> None:
    """First those that were seen to run a block, then other live ones, and last some with a test that is false."""
    longest = corpus.longest * (LONGEST_PROBE if pool is Pool.PROBE else 1)
    programs = [
        each
        for each in breeder.population.programs.values()
        if each.observation not in draft and len(each.text) <= longest
    ]
    count = scaled(PROGRAMS[pool], size)
    live, others = ([each for each in programs if each.is_live == is_live] for is_live in (True, False))
    for group, most in (([each for each in programs if each.effects], count // 2), (live, count), (others, count // 3)):
        for program in islice((each for each in _most_varied(group) if each.observation not in draft), most):
            draft.add(program.observation, pool, Kind.STRUCTURE, Need.TRAIT)


def _most_varied(programs: list[BredProgram]) -> Iterator[BredProgram]:
    """The greedy set cover of their features. A gain only ever shrinks, so few need be counted again."""
    covered: set[Feature] = set()
    waiting = sorted((-len(each.features), len(each.text), place) for place, each in enumerate(programs))
    while waiting:
        loss, length, place = heappop(waiting)
        gain = programs[place].features - covered
        if len(gain) < -loss:
            heappush(waiting, (-len(gain), length, place))
        elif gain:
            covered |= gain
            yield programs[place]


def _add_semantic_errors(draft: SuiteDraft, corpus: Corpus, breeder: Breeder, pool: Pool, size: int) -> None:
    """As many for each rule that rejects, and for each wording of its message, as for any other."""
    kinds: dict[object, list[Observation]] = {}
    for found in corpus.sentences:
        if found.expected is None and found not in draft:
            kinds.setdefault(corpus.kind_of_error(found), []).append(found)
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
