"""What the translator asks of a method. Making one compiles the scheme, or raises Unusable with the reason."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from grader.evaluation.actions.frames import Record
from grader.evaluation.actions.machine import Machine
from grader.evaluation.run import Annotated
from grader.evaluation.trace import Trace, TraceTable
from grader.grammar.tree import Node, Token


class TreeMethod(ABC):
    """Works on the finished parse tree."""

    @abstractmethod
    def evaluate(self, root: Node, record: Record, machine: Machine) -> None:
        """`record` holds the root's inherited attributes, and gets its synthesized ones."""

    @abstractmethod
    def trace(self, annotated: Annotated) -> Trace: ...


class ParsingMethod(ABC):
    """Evaluates while it parses, and builds no tree."""

    @abstractmethod
    def translate(self, tokens: Sequence[Token], record: Record, machine: Machine, table: TraceTable | None) -> None:
        """The last token is the end of the input. Raises Rejected at a syntax error."""

    @abstractmethod
    def new_table(self) -> TraceTable: ...
