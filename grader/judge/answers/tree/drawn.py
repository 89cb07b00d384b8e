"""The tree that a student built, as a parse tree that the scheme can run on."""

from collections import defaultdict, deque
from dataclasses import dataclass, field

from grader.analysis.order.tree_graph import Vertex, equations_of
from grader.exercise.computed import MOST_LEVELS, MOST_NODES
from grader.grammar.derive import sample_texts
from grader.grammar.lexer import lexer_for
from grader.grammar.tree import Node, Token
from grader.judge.answers.computed.kind import FilePart, Written, misfit, unknown
from grader.messages import message
from grader.notation.scheme import Scheme
from grader.suite.derivations.shapes import Shapes


class DrawnNode(FilePart):
    symbol: Written
    values: dict[str, Written] = {}
    children: list["DrawnNode"] | None = None  # None for a terminal, and until a production is chosen


def assigned_at(scheme: Scheme, production: int, position: int) -> list[str]:
    equations = equations_of(scheme)[production]
    return [each.target.name for each in equations if each.target.position == position and not each.is_dummy]


@dataclass
class OwnTree:
    """The k-th leaf of a kind is the input's k-th token of that kind. A node left open ends in the shortest way."""

    scheme: Scheme
    text: str
    drawn: DrawnNode
    nodes: list[Node | Token] = field(default_factory=list)  # those that were drawn, in preorder
    open: set[Node | Token] = field(default_factory=set)
    written: dict[Vertex, str] = field(default_factory=dict)  # for every attribute that was asked for
    fields: set[str] = field(default_factory=set)  # as `E.val`, filled in or not

    def __post_init__(self) -> None:
        self._shapes = Shapes(self.scheme.grammar)
        self._tokens: dict[str, deque[Token]] = defaultdict(deque)
        for token in lexer_for(self.scheme.grammar).scan(self.text):
            self._tokens[token.symbol].append(token)
        if self.drawn.symbol != self.scheme.grammar.start:
            raise unknown(self.drawn.symbol)
        root = self._add(self.drawn, [], 1)
        assert isinstance(root, Node)
        self.root = root

    @property
    def leaves(self) -> list[Node | Token]:
        return [node for node in self.nodes if isinstance(node, Token) or node in self.open]

    def _add(self, drawn: DrawnNode, asked: list[str], level: int) -> Node | Token:
        if len(self.nodes) >= MOST_NODES or level > MOST_LEVELS:
            raise misfit(message("computed.too-large"))
        node: Node | Token
        if drawn.symbol in self._shapes.terminals and not drawn.children:
            left = self._tokens[drawn.symbol]
            self.nodes.append(node := left.popleft() if left else self._shortest(drawn.symbol))
        elif drawn.children is None:
            self.nodes.append(node := self._shortest(drawn.symbol))
            self.open.add(node)
        else:
            production = self._production(drawn.symbol, tuple(child.symbol for child in drawn.children))
            self.nodes.append(node := Node(drawn.symbol, production, ()))
            node.children = tuple(
                self._add(child, assigned_at(self.scheme, production, position), level + 1)
                for position, child in enumerate(drawn.children, 1)
            )
            asked = [*asked, *assigned_at(self.scheme, production, 0)]
        for name in (name for name, text in drawn.values.items() if text.strip() and name not in asked):
            if not any(name == each.target.name for equations in equations_of(self.scheme) for each in equations):
                raise unknown(f"{drawn.symbol}.{name}")
        self.fields |= {f"{drawn.symbol}.{name}" for name in drawn.values}
        self.written |= {Vertex(node, name): drawn.values.get(name, "").strip() for name in asked}
        return node

    def _production(self, head: str, body: tuple[str, ...]) -> int:
        for index in self._shapes.alternatives.get(head, ()):
            if self._shapes.body(index) == body:
                return index
        raise unknown(f"{head} -> {' '.join(body) or 'ε'}")

    def _shortest(self, symbol: str) -> Node | Token:
        if symbol in self._shapes.terminals:
            return Token(symbol, sample_texts(self.scheme.grammar, [symbol])[0])
        production = self._shapes.shortest[symbol]
        return Node(symbol, production, tuple(map(self._shortest, self._shapes.body(production))))
