"""Counts as bar charts. Places are in per cent, so that a template can draw them at any width."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from submissions.presentation.figures import points

MOST_BARS = 48
MOST_LABELS = 5
STEPS = [timedelta(hours=hours) for hours in (1, 3, 6, 12, 24, 48, 7 * 24, 28 * 24, 364 * 24)]


@dataclass(frozen=True)
class Bar:
    label: str
    count: int
    left: float
    width: float
    height: float
    labelled: bool

    @property
    def top(self) -> float:
        return 100 - self.height

    @property
    def middle(self) -> float:
        return self.left + self.width / 2


@dataclass(frozen=True)
class Chart:
    bars: tuple[Bar, ...]
    mark: float | None = None  # where the due time falls


def score_distribution(scores: Iterable[float], out_of: float) -> Chart:
    """In tenths of the points, with a bar of its own for a full score. In per cent where there are no points."""
    counts = Counter(int(score // 10) for score in scores)
    labels = [f"{points(tenths * (out_of or 100) / 10)}+" for tenths in range(10)]
    labels.append(points(out_of) if out_of else "100%")
    label_every = 1 if max(map(len, labels[:-1])) <= 3 else 2
    return Chart(_bars(labels, [counts[index] for index in range(len(labels))], label_every))


def submissions_over_time(times: Sequence[datetime], due_at: datetime | None, zone: ZoneInfo) -> Chart:
    if not times:
        return Chart(())

    def on_the_clock(moment: datetime) -> datetime:
        return moment.astimezone(zone).replace(tzinfo=None)

    start = on_the_clock(min(times)).replace(hour=0, minute=0, second=0, microsecond=0)
    span = max(on_the_clock(max(times)) - start, timedelta(hours=23))
    step = next((step for step in STEPS if span // step < MOST_BARS), STEPS[-1])
    size = span // step + 1
    ends = [(start + index * step).replace(tzinfo=zone).astimezone(UTC) for index in range(1, size)]
    counts = Counter(bisect_right(ends, moment) for moment in times)
    pattern = "%m-%d %H:00" if step < timedelta(days=1) else "%m-%d"
    labels = [(start + index * step).strftime(pattern) for index in range(size)]
    mark = 100 * ((on_the_clock(due_at) - start) / (size * step)) if due_at else -1
    bars = _bars(labels, [counts[index] for index in range(size)], label_every=max(1, -(-size // (MOST_LABELS - 1))))
    return Chart(bars, mark if 0 <= mark <= 100 else None)


def _bars(labels: Sequence[str], counts: Sequence[int], label_every: int) -> tuple[Bar, ...]:
    slot, tallest = 100 / len(labels), max(*counts, 1)
    return tuple(
        Bar(
            label,
            count,
            (index + 0.1) * slot,
            0.8 * slot,
            100 * count / tallest,
            index % label_every == label_every // 2 and len(labels) - index > label_every // 3,  # or it juts out
        )
        for index, (label, count) in enumerate(zip(labels, counts, strict=True))
    )
