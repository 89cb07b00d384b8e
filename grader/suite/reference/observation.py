"""What the reference makes of one input, and how large an input may be."""

from dataclasses import dataclass

from grader.diagnostics import Span
from grader.grammar.tree import Node
from grader.suite.derivations.model import Derivation
from grader.suite.model import Case, Pool


@dataclass(frozen=True)
class Bounds:
    """What a plain textbook program can take."""

    length: int = 200  # characters of an input
    depth: int = 250  # of its parse tree, which is that of a recursive-descent parser's calls
    integer: int = 2**31 - 1  # the magnitude of any intermediate integer


@dataclass(frozen=True, eq=False)
class Observation:
    """What the reference makes of an input. One that its rules reject has a tree, but no answer."""

    input: str
    expected: str | None = None
    tree: Node | None = None
    derivation: Derivation | None = None
    generated_names: tuple[str, ...] = ()
    stops_at: int | None = None  # the offset of a syntax error
    is_ambiguous: bool = False  # it has other trees, which all give this answer
    error: str = ""  # what `[errors]` asks of an input to reject
    broken_rule: Span | None = None  # the rule that rejects a sentence

    @property
    def productions(self) -> frozenset[int]:
        return self.derivation.productions if self.derivation else frozenset()

    def case(self, pool: Pool, kind: str) -> Case:
        productions = tuple(sorted(self.productions))
        return Case(self.input, self.expected, pool, str(kind), productions, self.generated_names, self.error)
