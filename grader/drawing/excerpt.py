"""The part of a parse tree that a picture has room for."""

from collections import deque
from dataclasses import dataclass

from grader.grammar.tree import Node, Token, preorder


@dataclass(frozen=True)
class TreeExcerpt:
    nodes: tuple[Node | Token, ...]  # a parent before its children, and those from left to right
    opened: frozenset[Node]  # the nodes whose children are shown
    total: int

    @property
    def is_whole(self) -> bool:
        return len(self.nodes) == self.total


def excerpt_of(root: Node, room: int, around: Node | Token | None = None) -> TreeExcerpt:
    """The top levels, or if those lack the node `around`, the top levels of a subtree that has it."""
    everything = list(preorder(root))
    nodes, opened = _top_levels(root, room)
    if around is not None and around not in nodes:
        parents = {child: node for node in everything if isinstance(node, Node) for child in node.children}
        if around in parents:
            nodes, opened = _top_levels(parents[around], room)
    return TreeExcerpt(tuple(nodes), frozenset(opened), len(everything))


def _top_levels(root: Node, room: int) -> tuple[list[Node | Token], list[Node]]:
    nodes: list[Node | Token] = [root]
    opened, pending = list[Node](), deque([root])
    while pending and (not opened or len(nodes) + len(pending[0].children) <= room):
        opened.append(pending.popleft())
        nodes += opened[-1].children
        pending.extend(child for child in opened[-1].children if isinstance(child, Node))
    return nodes, opened
