"""The annotated parse tree: each node with the values of its attributes."""

from grader.drawing.excerpt import excerpt_of
from grader.drawing.svg import FAINT, FILL, INHERITED, INK, MARK, MARK_FILL, PAPER, SYNTHESIZED, LabelLine, Picture
from grader.evaluation.run import Annotated, Instance
from grader.grammar.tree import Node, Token
from grader.messages import message
from grader.values.printing import ELLIPSIS, one_line

MOST_NODES = 250
MOST_ATTRIBUTES = 8
VALUE_WIDTH = 28


def annotated_tree_svg(annotated: Annotated, marked: Instance | None = None, *, language: str = "en") -> str:
    """The marked attribute gets a pointer, bold type and a heavy frame, besides its colour."""
    excerpt = excerpt_of(annotated.tree, MOST_NODES, marked.node if marked else None)
    picture = Picture(message("drawing.annotated-tree"), language, ordering="out", nodesep=0.18, ranksep=0.3)
    names = {node: _add_node(picture, node, annotated, marked) for node in excerpt.nodes}
    for node in excerpt.nodes:
        if isinstance(node, Token):
            continue
        children = [names[child] for child in node.children] if node in excerpt.opened else []
        for child in children or [picture.node([LabelLine(ELLIPSIS if node.children else "ε", FAINT)], color=PAPER)]:
            picture.edge(names[node], child, arrowhead="none")
    if not excerpt.is_whole:
        picture.caption(message("drawing.excerpt", shown=len(excerpt.nodes), total=excerpt.total))
    return picture.svg()


def _add_node(picture: Picture, node: Node | Token, annotated: Annotated, marked: Instance | None) -> str:
    instances = dict(annotated.by_node.get(node, {}))
    is_marked = marked is not None and marked.node is node
    if marked and is_marked:
        instances[marked.name] = marked
    ordered = sorted(instances.values(), key=lambda each: (not each.inherited, each.name))
    shown = [each for number, each in enumerate(ordered) if number < MOST_ATTRIBUTES or each is marked]
    lines = [LabelLine(one_line(node.symbol, VALUE_WIDTH), bold=True), *(_line(each, each is marked) for each in shown)]
    if isinstance(node, Token) and not shown and node.text != node.symbol:
        lines.append(LabelLine(one_line(node.text, VALUE_WIDTH), FAINT))
    if len(shown) < len(instances):
        lines.append(LabelLine(ELLIPSIS, FAINT))
    if is_marked:
        return picture.node(lines, style="rounded,filled", color=MARK, fillcolor=MARK_FILL, penwidth=3)
    if isinstance(node, Token):
        return picture.node(lines, style="filled", color=FILL, fillcolor=FILL)
    return picture.node(lines, style="rounded")


def _line(instance: Instance, is_marked: bool) -> LabelLine:
    """An arrow tells which way the value flows, as the colour does."""
    arrow, colour = ("↓", INHERITED) if instance.inherited else ("↑", SYNTHESIZED)
    if isinstance(instance.node, Token):
        arrow, colour = "", INK
    text = f"{arrow}{instance.name} = {one_line(instance.content, VALUE_WIDTH)}"
    return LabelLine(f"▶ {text}", MARK, bold=True) if is_marked else LabelLine(text, colour)
