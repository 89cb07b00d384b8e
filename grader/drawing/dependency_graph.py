"""The dependency graph over the dotted parse tree, its vertices numbered in the order of evaluation."""

from grader.drawing.excerpt import excerpt_of
from grader.drawing.svg import FAINT, INHERITED, INK, PAPER, SYNTHESIZED, LabelLine, Picture
from grader.evaluation.run import Annotated, Effect, Instance
from grader.grammar.tree import Node, Token
from grader.messages import message
from grader.notation.printer import show_statement
from grader.values.printing import ELLIPSIS, one_line

MOST_NODES = 70
MOST_VERTICES = 160
MOST_EDGES = 320
LABEL_WIDTH = 22

Vertex = Instance | Effect


def dependency_graph_svg(annotated: Annotated, *, language: str = "en") -> str:
    """As in the textbook, inherited attributes stand to the left of their node and synthesized ones to the right."""
    excerpt = excerpt_of(annotated.tree, MOST_NODES)
    picture = Picture(message("drawing.dependency-graph"), language, nodesep=0.2, ranksep=0.55)
    at_node: dict[Node | Token, list[tuple[int, Vertex]]] = {node: [] for node in excerpt.nodes}
    numbered = [(number, vertex) for number, vertex in enumerate(annotated.order, 1) if vertex.node in at_node]
    for number, vertex in numbered[:MOST_VERTICES]:
        at_node[vertex.node].append((number, vertex))

    symbols = {node: _add_symbol(picture, node, node in excerpt.opened) for node in excerpt.nodes}
    vertices = {vertex: _add_vertex(picture, number, vertex, annotated) for number, vertex in numbered[:MOST_VERTICES]}
    depths, levels = {excerpt.nodes[0]: 0}, dict[int, list[list[str]]]()
    for node in excerpt.nodes:
        left = [vertices[vertex] for _, vertex in at_node[node] if _is_inherited(vertex)]
        right = [vertices[vertex] for _, vertex in at_node[node] if not _is_inherited(vertex)]
        levels.setdefault(depths[node], []).append([*left, symbols[node], *right])
        for child in node.children if isinstance(node, Node) and node in excerpt.opened else ():
            depths[child] = depths[node] + 1
            picture.edge(symbols[node], symbols[child], style="dotted", arrowhead="none", weight=3)
    for groups in levels.values():
        picture.row(groups)

    edges = [(read, vertex) for vertex in vertices for read in vertex.reads if read in vertices]
    for read, vertex in edges[:MOST_EDGES]:
        picture.edge(vertices[read], vertices[vertex], color=_colour(vertex), constraint=False)
    if not excerpt.is_whole or len(vertices) < len(annotated.order) or len(edges) > MOST_EDGES:
        picture.caption(message("drawing.graph-excerpt", shown=len(vertices), total=len(annotated.order)))
    return picture.svg()


def _is_inherited(vertex: Vertex) -> bool:
    return isinstance(vertex, Instance) and vertex.inherited


def _colour(vertex: Vertex) -> str:
    if isinstance(vertex, Effect):
        return INK
    return INHERITED if vertex.inherited else SYNTHESIZED


def _add_symbol(picture: Picture, node: Node | Token, is_opened: bool) -> str:
    text = one_line(node.symbol, LABEL_WIDTH)
    if isinstance(node, Node) and not (is_opened and node.children):
        text += f" {ELLIPSIS}" if node.children else " → ε"
    return picture.node([LabelLine(text, bold=True)], color=PAPER)


def _add_vertex(picture: Picture, number: int, vertex: Vertex, annotated: Annotated) -> str:
    colour = _colour(vertex)
    if isinstance(vertex, Effect):
        code = show_statement(vertex.statement, vertex.alternative, annotated.scheme)
        lines = [LabelLine(str(number), bold=True), LabelLine(code, FAINT, width=LABEL_WIDTH)]
        return picture.node(lines, style="rounded,dashed", color=colour)
    lines = [LabelLine(f"{number} {vertex.name}", colour, bold=True), LabelLine(one_line(vertex.content, LABEL_WIDTH))]
    return picture.node(lines, style="rounded", color=colour)
