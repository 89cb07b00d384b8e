"""`unordered`: the same lines in any order, each compared by `tokens`. Blank lines do not count."""

from collections import Counter, deque
from dataclasses import replace

from grader.compare.context import Context
from grader.compare.tokens import same_pieces
from grader.look_alikes import signs_told_apart


def same_lines(expected: str, actual: str, context: Context) -> bool:
    wanted, found = _lines(expected), _lines(actual)
    if len(wanted) != len(found):
        return False
    if Counter(wanted) == Counter(found):
        return True
    context = replace(context, distinct_signs=context.distinct_signs | signs_told_apart(expected))
    # Near enough is not transitive, so the first line that fits may be one that another needs.
    partners: dict[int, int] = {}
    return all(_pair_off(line, wanted, found, partners, context) for line in range(len(wanted)))


def _lines(text: str) -> list[str]:
    return [stripped for line in text.splitlines() if (stripped := line.strip())]


def _pair_off(start: int, wanted: list[str], found: list[str], partners: dict[int, int], context: Context) -> bool:
    """Bipartite matching: finds an augmenting path from a wanted line. `partners` maps found lines to wanted ones."""
    paths: deque[tuple[int, dict[int, int]]] = deque([(start, {})])
    unseen = sorted(range(len(found)), key=partners.__contains__)
    while paths:
        line, changes = paths.popleft()
        for other in list(unseen):
            if same_pieces(wanted[line], found[other], context=context):
                if other not in partners:
                    partners.update(changes | {other: line})
                    return True
                unseen.remove(other)
                paths.append((partners[other], changes | {other: line}))
    return False
