"""Which token may follow which. Grammars of one language agree in that, and it is quick to work out."""

from collections.abc import Iterable, Sequence

from grader.grammar.model import Grammar, Terminal
from grader.notation.readings.coherence import stands_for

Shape = tuple[str, tuple[str, ...]]  # a production's head and body


class Neighbours:
    """A set of pairs is an integer: bit `width * i + j` says that the reference's j-th terminal follows its i-th."""

    def __init__(self, reference: Grammar, terminals: Iterable[Terminal]) -> None:
        self._names = [terminal.name for terminal in reference.terminals]
        self._edge, self._foreign = len(self._names), len(self._names) + 1
        self._width = len(self._names) + 2
        self._bits = {name: [at] for at, name in enumerate(self._names)}
        for own in terminals:
            if own not in reference.terminals:
                alike = [at for at, other in enumerate(reference.terminals) if stands_for(own, other)]
                self._bits[own.name] = alike or [self._foreign]
        self._first = {name: sum(1 << at for at in bits) for name, bits in self._bits.items()}
        self._last = {name: sum(1 << at * self._width for at in bits) for name, bits in self._bits.items()}
        self._wanted = self._pairs([(each.head, each.body) for each in reference.productions])

    def distance(self, productions: Sequence[Shape]) -> int:
        return (self._pairs(productions) ^ self._wanted).bit_count()

    def at_odds(self, productions: Sequence[Shape]) -> list[str]:
        """The reference's terminals that lack a neighbour, those that lack most first."""
        lacking, width = self._wanted & ~self._pairs(productions), self._width
        pairs = [divmod(bit, width) for bit in range(lacking.bit_length()) if lacking >> bit & 1]
        counts = {name: sum(at in pair for pair in pairs) for at, name in enumerate(self._names)}
        return sorted(filter(counts.__getitem__, counts), key=lambda name: -counts[name])

    def _pairs(self, productions: Sequence[Shape]) -> int:
        heads = dict.fromkeys((head for head, _ in productions), 0)
        first, last, empty = self._first | heads, self._last | heads, set[str]()
        pairs, is_growing = 0, True
        while is_growing:
            is_growing = False
            for head, body in reversed(productions):
                starts, ends, is_empty = 0, 0, True
                for symbol in body:
                    opening = first.get(symbol, 0)
                    pairs |= ends * opening
                    starts |= opening if is_empty else 0
                    if symbol in empty:
                        ends |= last[symbol]
                    else:
                        ends, is_empty = last.get(symbol, 0), False
                if starts & ~first[head] or ends & ~last[head] or (is_empty and head not in empty):
                    first[head], last[head], is_growing = first[head] | starts, last[head] | ends, True
                    empty.update([head] if is_empty else [])
        start, before, after = productions[0][0], 1 << self._edge * self._width, 1 << self._edge
        return pairs | before * first[start] | last[start] * after | before * after * (start in empty)
