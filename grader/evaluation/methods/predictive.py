"""What the two top-down methods share: the LL(1) table, and each production's body compiled."""

from dataclasses import dataclass

from grader.evaluation.actions.compiler import CompiledAction, Compiler, cost_of
from grader.evaluation.actions.frames import Frame, Record
from grader.evaluation.actions.machine import Machine
from grader.evaluation.methods.refusals import one_pass_scheme, require_ll1
from grader.grammar.ll import ll1_table
from grader.grammar.rejection import unexpected
from grader.grammar.tree import Token
from grader.notation.scheme import Alternative, Scheme


@dataclass(frozen=True, slots=True)
class Expansion:
    alternative: Alternative
    items: tuple[CompiledAction | int, ...]
    nonterminals: tuple[int, ...]
    cost: int

    def frame(self, record: Record, machine: Machine) -> Frame:
        """Its tokens are filled in as they are matched."""
        machine.spend(self.cost)
        frame: Frame = [record, *[None] * len(self.alternative.symbols), {}, machine]
        for position in self.nonterminals:
            frame[position] = {}
        return frame


class Predictor:
    def __init__(self, method: str, scheme: Scheme) -> None:
        self.scheme = scheme = one_pass_scheme(method, scheme)
        require_ll1(method, scheme)
        compiler = Compiler(scheme)
        self.expansions = [
            Expansion(
                alternative, compiler.items(alternative), compiler.nonterminals(alternative), cost_of(alternative)
            )
            for alternative in scheme.alternatives
        ]
        self._rows = ll1_table(scheme.grammar).rows

    def predict(self, nonterminal: str, lookahead: Token) -> Expansion:
        row = self._rows[nonterminal]
        if lookahead.symbol not in row:
            raise unexpected(lookahead, row)
        return self.expansions[row[lookahead.symbol]]


def matched(terminal: str, lookahead: Token) -> Token:
    if lookahead.symbol != terminal:
        raise unexpected(lookahead, [terminal])
    return lookahead
