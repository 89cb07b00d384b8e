"""Makes a pool cover every production, and every pair of a production and the one used for a child of it."""

from grader.suite.derivations.model import ProductionPair
from grader.suite.derivations.random_sentences import Route
from grader.suite.inputs.corpus import Corpus
from grader.suite.kinds import Kind
from grader.suite.model import Pool
from grader.suite.pools.draft import DraftCase, Need, SuiteDraft
from grader.suite.reference.observation import Observation

ATTEMPTS = 40
MOST_WORK = 20_000

Goal = ProductionPair | int


def cover(draft: SuiteDraft, corpus: Corpus, pool: Pool, need: Need) -> None:
    """A pair that no fair input has, such as one that precedence rules out, is given up after some attempts."""
    goals: list[Goal] = [*corpus.shapes.pairs, *corpus.shapes.productions]
    covered = {goal for entry in draft.of(pool) for goal in _covered(entry.observation)}
    most_work = corpus.work + MOST_WORK
    for attempt in range(ATTEMPTS):
        for goal in goals:
            if goal in covered or corpus.work > most_work:
                continue
            found = _attempt(corpus, goal, attempt)
            if found and goal in _covered(found) and found not in draft:
                if pool is Pool.HIDDEN and attempt < ATTEMPTS // 2 and draft.is_shown(found.input):
                    continue
                draft.add(found, pool, Kind.STRUCTURE)
                covered |= _covered(found)
    for entry in _few_that_cover(draft.of(pool)):
        entry.require(need)


def covers_more(draft: SuiteDraft, pool: Pool) -> list[DraftCase]:
    """Entries of the pool that cover what no other pool does."""
    elsewhere = {goal for entry in draft if entry.pool is not pool for goal in _covered(entry.observation)}
    return _few_that_cover(draft.of(pool), frozenset(elsewhere))


def _covered(observation: Observation) -> frozenset[Goal]:
    derivation = observation.derivation
    return derivation.pairs | derivation.productions if derivation and observation.expected is not None else frozenset()


def _attempt(corpus: Corpus, goal: Goal, attempt: int) -> Observation | None:
    route: Route
    if isinstance(goal, ProductionPair):
        route = (*corpus.route_to(goal.parent)[:-1], (goal.parent, goal.place), (goal.child, 0))
    else:
        route = corpus.route_to(goal)
    if attempt % 2:
        return corpus.varied(corpus.parent(longest=40), route)
    return corpus.fresh(corpus.random.randint(0, 12), route=route)


def _few_that_cover(entries: list[DraftCase], covered: frozenset[Goal] = frozenset()) -> list[DraftCase]:
    """The greedy set cover."""
    gains = {entry: _covered(entry.observation) - covered for entry in entries}
    chosen = []
    while gains := {entry: gain for entry, gain in gains.items() if gain}:
        best = max(gains, key=lambda entry: (len(gains[entry]), entry.need))
        chosen.append(best)
        gains = {entry: gain - gains[best] for entry, gain in gains.items()}
    return chosen
