"""The edges are marked against the graph, and the order against the edges. A guess costs what it might earn."""

from collections.abc import Iterable, Sequence
from typing import Any

from grader.analysis.attributes import attributes_of
from grader.analysis.order.tree_graph import Vertex, tree_graph
from grader.analysis.wording import Wording
from grader.exercise.computed import node_names
from grader.exercise.model import Exercise
from grader.grammar.tree import Node, Token, preorder
from grader.judge.answers.computed.kind import AnswerFile, ComputedAnswer, Marks, Mistake, Written, unknown
from grader.judge.answers.computed.working import tree_of
from grader.messages import Message, message
from grader.report.model import WrongPlace

EDGE_POINTS, ORDER_POINTS = 70, 30
REVERSED = 0.5  # what is left of the edges' points when most arrows point the other way
ORDER_SLACK = 4  # an order that breaks one edge in this many earns nothing; a random one breaks half
MOST_SHOWN = 30
ORDER = "order"

Edge = tuple[str, str]


class GraphFile(AnswerFile):
    edges: list[tuple[Written, Written]] = []
    order: list[Written] = []

    @property
    def is_blank(self) -> bool:
        return not self.edges and not self.order


class NamedGraph:
    """The graph of an input, with its vertices under their names in an answer."""

    def __init__(self, exercise: Exercise, text: str) -> None:
        self.scheme, self.tree = exercise.reference, tree_of(exercise, text)
        self.graph, nodes = tree_graph(self.scheme, self.tree), node_names(preorder(self.tree))
        self.names = {vertex: f"{nodes[vertex.node]}.{vertex.name}" for vertex in self.graph.sources}
        self.vertices = {name: vertex for vertex, name in self.names.items()}
        self.edges = [(self.names[source], self.names[target]) for source, target in self.graph.edges]

    def side_of(self, vertex: Vertex) -> str:
        """As in the textbook, inherited attributes stand to the left of their node."""
        _, equation = self.graph.equations.get(vertex, (None, None))
        if equation is None:
            own = attributes_of(self.scheme).get(vertex.node.symbol)
            return "inherited" if own and vertex.name not in own.synthesized else "synthesized"
        return "dummy" if equation.is_dummy else "inherited" if equation.target.position else "synthesized"

    def mistake(self, kind: str, place: str, what: Message, target: str) -> Mistake:
        """Concerning the edges into `target`."""
        vertex = self.vertices[target]
        if vertex not in self.graph.equations:
            return Mistake(WrongPlace(place, what, message("computed.no-rule", attribute=target)), (kind, vertex.name))
        production, equation = self.graph.equations[vertex]
        words = Wording(self.scheme, production)
        why = message("computed.edges-by-rule", rule=words.statement(equation.statement), production=words.production)
        return Mistake(WrongPlace(place, what, why), (kind, production, words.value(equation.target)), production)


class GraphAnswer(ComputedAnswer[GraphFile]):
    FILE = GraphFile

    @classmethod
    def pose(cls, exercise: Exercise, text: str) -> dict[str, Any]:
        graph = NamedGraph(exercise, text)

        def shown(node: Node | Token) -> dict[str, Any]:
            own = sorted((vertex.name, graph.side_of(vertex)) for vertex in graph.names if vertex.node is node)
            below = {"children": list(map(shown, node.children))} if isinstance(node, Node) else {"text": node.text}
            return {"symbol": node.symbol, "attributes": own, **below}

        return {"tree": shown(graph.tree)}

    @classmethod
    def solve(cls, exercise: Exercise, text: str) -> GraphFile:
        graph = NamedGraph(exercise, text)
        order = [graph.names[vertex] for vertex in graph.graph.order() or ()]
        return GraphFile(ask="dependencies", input=text, edges=graph.edges, order=order)

    def mark(self) -> Marks:
        graph = NamedGraph(self.exercise, self.work.input)
        drawn, order = list(dict.fromkeys(self.work.edges)), list(dict.fromkeys(self.work.order))
        for name in (*order, *(end for edge in drawn for end in edge)):
            if name not in graph.vertices:
                raise unknown(name)
        edges, wrong_edges = _mark_edges(graph, drawn)
        in_order, wrong_order = _mark_order(graph, order, drawn, edges)
        parts = [
            (message("computed.the-edges"), edges, EDGE_POINTS),
            (message("computed.the-order"), in_order, ORDER_POINTS),
        ]
        return Marks(parts, [*wrong_edges[:MOST_SHOWN], *wrong_order])


def _mark_edges(graph: NamedGraph, drawn: Sequence[Edge]) -> tuple[float, list[Mistake]]:
    true = set(graph.edges)
    turned = [edge for edge in drawn if edge[::-1] in true and edge[::-1] not in drawn]
    if len(turned) > max(2, len(drawn) * 0.8):
        share, _ = _mark_edges(graph, [(target, source) for source, target in drawn])
        place = WrongPlace("edges", message("computed.all-reversed"), message("computed.direction"))
        return REVERSED * share, [Mistake(place, ("all-reversed", share == 1))]
    mistakes, errors = [], len(turned)
    for source, target in turned:
        what = message("computed.reversed-edge", source=source, target=target)
        mistakes.append(Mistake(WrongPlace(f"{source} → {target}", what, message("computed.direction")), "reversed"))
    for target in graph.vertices:
        extra = [edge for edge in drawn if edge[1] == target and edge not in true and edge not in turned]
        missing = [edge for edge in true if edge[1] == target and edge not in drawn and edge[::-1] not in turned]
        errors += max(len(extra), len(missing))  # an edge from the wrong place is one mistake
        for source, _ in extra:
            what = message("computed.extra-edge", source=source, target=target)
            mistakes.append(graph.mistake("extra", f"{source} → {target}", what, target))
        if missing:
            mistakes.append(graph.mistake("missing", target, message("computed.missing-edge", target=target), target))
    if not drawn:
        mistakes = [Mistake(WrongPlace("edges", message("computed.no-edges-drawn")), "no-edges")]
    return max(0, 1 - errors / len(true)), mistakes


def _mark_order(graph: NamedGraph, order: list[str], drawn: list[Edge], edges: float) -> tuple[float, list[Mistake]]:
    """What no rule computes is known from the start, and may be left out."""
    if not order:
        return 0, [Mistake(WrongPlace(ORDER, message("computed.no-order")), "no-order")]
    given = [name for name, vertex in graph.vertices.items() if vertex not in graph.graph.equations]
    places = dict.fromkeys(given, -1) | {name: place for place, name in enumerate(order)}

    def broken(edges: Iterable[Edge]) -> list[Edge]:
        return [edge for edge in edges if set(edge) <= places.keys() and places[edge[0]] >= places[edge[1]]]

    left_out, faults = tuple(name for name in graph.vertices if name not in places), broken(graph.edges)
    share = max(0, 1 - ORDER_SLACK * (len(faults) + len(left_out)) / max(len(graph.edges), ORDER_SLACK + 1))
    if faults and not left_out and not broken(drawn) and edges > 0.5:
        return max(share, edges), [Mistake(WrongPlace(ORDER, message("computed.order-follows"), is_charged=False))]
    mistakes = []
    if left_out:
        what = message("computed.left-out", names=tuple(f"`{name}`" for name in left_out))
        mistakes.append(Mistake(WrongPlace(ORDER, what), "left-out"))
    for target, source in {target: source for source, target in faults}.items():
        what = message("computed.too-early", attribute=target)
        mistakes.append(Mistake(WrongPlace(target, what, message("computed.needs-first", source=source)), ORDER))
    return share, mistakes
