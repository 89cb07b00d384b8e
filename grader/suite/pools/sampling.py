"""Fills a pool with inputs of one kind, so that no answer dominates."""

from collections import Counter

from grader.suite.inputs.corpus import Corpus, Flavour
from grader.suite.inputs.valid_inputs import Source
from grader.suite.kinds import LONG_KINDS, REJECTED_KINDS, Kind
from grader.suite.model import Pool
from grader.suite.pools.draft import Need, SuiteDraft
from grader.suite.reference.observation import Observation

ATTEMPTS_A_CASE = 12
WORK_A_CASE = 500
LONG_WORK_A_CASE = 1_200
MOST_MISSES = 50  # in a row: the kind is used up
ENOUGH_ANSWERS = 12
ENOUGH_FLAVOURS = 3
FLAVOUR_SLACK = 1.2
SAMPLES = 2


def sample(draft: SuiteDraft, corpus: Corpus, pool: Pool, kind: Kind, source: Source, count: int) -> None:
    """Adds up to that many. Those whose answer has had its share, or that show inside a probe, are a last resort."""
    in_kind = _Tally(corpus, [], count)
    in_pool = _Tally(corpus, [entry.observation for entry in draft.of(pool)], count)
    reserve: dict[Observation, bool] = {}  # with whether it shows

    def take(observation: Observation) -> None:
        draft.add(observation, pool, kind, Need.SAMPLE if in_kind.size < SAMPLES else Need.SPARE)
        reserve.pop(observation, None)
        in_kind.add(observation)
        in_pool.add(observation)

    work_a_case = LONG_WORK_A_CASE if kind in LONG_KINDS else WORK_A_CASE
    most_work, misses = corpus.work + work_a_case * (count + 4), 0
    for _ in range(ATTEMPTS_A_CASE * (count + 2)):
        if in_kind.size == count or misses > MOST_MISSES or corpus.work > most_work:
            break
        found = source(corpus)
        if found is None or found in draft or found in reserve or (found.expected is None) != (kind in REJECTED_KINDS):
            misses += 1
            continue
        misses = 0
        reserve[found] = pool is Pool.HIDDEN and draft.is_shown(found.input)
        if not reserve[found] and in_kind.has_room_for(found) and in_pool.has_room_for(found):
            take(found)
    while reserve and in_kind.size < count:
        take(min(reserve, key=lambda each: (not in_pool.has_room_for(each), reserve[each], in_kind.counts(each))))


class _Tally:
    """The answers of some inputs, to which a number more are to be added."""

    def __init__(self, corpus: Corpus, observations: list[Observation], more: int) -> None:
        self._corpus = corpus
        self.size = 0
        self._answers: Counter[str] = Counter()
        self._flavours: Counter[Flavour] = Counter()
        for observation in observations:
            self.add(observation)
        self._planned = self._answers.total() + more

    def add(self, observation: Observation) -> None:
        self.size += 1
        if observation.expected is not None:
            self._answers[observation.expected] += 1
            self._flavours[self._corpus.flavour(observation.expected)] += 1

    def counts(self, observation: Observation) -> tuple[int, int]:
        """How many have its answer, and how many its flavour."""
        if observation.expected is None:
            return 0, 0
        return self._answers[observation.expected], self._flavours[self._corpus.flavour(observation.expected)]

    def has_room_for(self, observation: Observation) -> bool:
        known = self._corpus.by_flavour
        answers = min(ENOUGH_ANSWERS, sum(map(len, known.values()))) or 1
        flavours = min(ENOUGH_FLAVOURS, len(known)) or 1
        same_answer, same_flavour = self.counts(observation)
        return same_answer * answers < self._planned and same_flavour * flavours < self._planned * FLAVOUR_SLACK
