"""A suite while it is being made."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

from grader.suite.kinds import Kind
from grader.suite.model import Pool
from grader.suite.reference.observation import Observation

PROBE_SHARE = 0.4
FEWEST_REJECTED = 8  # in a pool, however few of its inputs have an answer


class Need(IntEnum):
    """Why an input is there. Where there are too many, the least needed go."""

    SPARE = 0
    SAMPLE = 1  # one of the first of its kind, or a second catch of a mutant
    TRAIT = 2  # it is the one that was built to test something that the student's page allows
    PROOF = 3  # it covers a pair of productions, or it is what shows a mutant
    CHOSEN = 4  # the instructor's


@dataclass(eq=False)
class DraftCase:
    observation: Observation
    pool: Pool
    kind: Kind
    need: Need

    def require(self, need: Need) -> None:
        self.need = max(self.need, need)


class SuiteDraft:
    def __init__(self, *, guards_hidden: bool = False) -> None:
        # A lab's hidden programs are grown from the instructor's hidden ones too, so none may become a probe.
        self.guards_hidden = guards_hidden
        self._entries: dict[str, DraftCase] = {}

    def __len__(self) -> int:
        return len(self._entries)

    def __contains__(self, observation: Observation) -> bool:
        return observation.input in self._entries

    def __iter__(self) -> Iterator[DraftCase]:
        return iter(self._entries.values())

    def of(self, *pools: Pool) -> list[DraftCase]:
        return [entry for entry in self if entry.pool in pools]

    def add(self, observation: Observation, pool: Pool, kind: Kind, need: Need = Need.SPARE) -> DraftCase:
        """An input that is there already stays as it is, so the pools are disjoint."""
        return self._entries.setdefault(observation.input, DraftCase(observation, pool, kind, need))

    def remove(self, entry: DraftCase) -> None:
        del self._entries[entry.observation.input]

    def is_shown(self, text: str) -> bool:
        """Whether the text can be seen inside an input or an answer that may be shown."""
        shown = (entry.observation for entry in self if entry.pool is not Pool.HIDDEN)
        return any(text in each.input or text in (each.expected or "") for each in shown)

    def limit_rejections(self) -> bool:
        """Leaves no pool with more inputs to reject than to answer, and says whether any had to go."""
        size = len(self)
        for pool in (Pool.HIDDEN, Pool.PROBE):
            rejected = [entry for entry in self.of(pool) if entry.observation.expected is None]
            allowed = max(FEWEST_REJECTED, len(self.of(pool)) - len(rejected))
            for entry in sorted(rejected, key=lambda entry: (-entry.need, entry.kind is not Kind.CONDITION))[allowed:]:
                if entry.need < Need.TRAIT and not _is_last_sample(entry, self._groups()):
                    self.remove(entry)
        return len(self) < size

    def _groups(self) -> Counter[tuple[Pool, Kind]]:
        return Counter((entry.pool, entry.kind) for entry in self)

    def trim(self, size: int) -> None:
        """Takes inputs from the largest groups until the size is met, or only the instructor's are left."""
        exposed = {entry for entry in self.of(Pool.HIDDEN) if self.is_shown(entry.observation.input)}
        while len(self) > size:
            groups = self._groups()
            pools = Counter(entry.pool for entry in self)
            crowded = Pool.PROBE if pools[Pool.PROBE] > PROBE_SHARE * len(self) else Pool.HIDDEN
            free = [entry for entry in self if entry.need is not Need.CHOSEN and not _is_last_sample(entry, groups)]
            if not free:
                return
            if pools[Pool.HIDDEN] <= size // 4:  # a small suite must still have a hidden pool worth the name
                free = [entry for entry in free if entry.pool is not Pool.HIDDEN] or free
            if 2 * sum(entry.observation.expected is None for entry in self) > size:
                free = [each for each in free if each.observation.expected is None and each.need < Need.TRAIT] or free
            ranked = (
                (entry.need, entry not in exposed, entry.pool is not crowded, -groups[entry.pool, entry.kind], -place)
                for place, entry in enumerate(free)
            )
            self.remove(free[-min(ranked)[-1]])

    def in_order(self) -> list[DraftCase]:
        probes = sorted(self.of(Pool.PROBE), key=lambda entry: len(entry.observation.input))
        return [*self.of(Pool.EXAMPLE), *probes, *self.of(Pool.HIDDEN)]


def _is_last_sample(entry: DraftCase, groups: Counter[tuple[Pool, Kind]]) -> bool:
    """Whether it is the only probe of a kind that the hidden pool has."""
    return entry.pool is Pool.PROBE and groups[Pool.PROBE, entry.kind] == 1 and groups[Pool.HIDDEN, entry.kind] > 0
