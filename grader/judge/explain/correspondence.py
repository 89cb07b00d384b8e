"""Matches a student's parse tree and attributes with the reference's, whatever they are called."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from grader.analysis.attributes import attributes_of
from grader.evaluation.run import Annotated, Instance
from grader.grammar.tree import Node, Token, preorder

Slot = tuple[str, str]  # a nonterminal and one of its attributes
Agree = Callable[[Instance, Instance], bool]  # of the student's instance and the reference's


@dataclass(frozen=True)
class Twins:
    """The two annotated trees of one input."""

    student: Annotated
    reference: Annotated
    nodes: Mapping[Node, Node]  # from the student's tree to the reference's
    agree: Agree

    def pairs(self) -> Iterator[tuple[Instance, Instance]]:
        """Each two attributes of corresponding nodes that could mean the same: both inherited, or neither."""
        for mine, theirs in self.nodes.items():
            for own in self.student.by_node.get(mine, {}).values():
                for other in self.reference.by_node.get(theirs, {}).values():
                    if _is_inherited(own, self.student) == _is_inherited(other, self.reference):
                        yield own, other


def slot_of(instance: Instance) -> Slot:
    return instance.node.symbol, instance.name


def corresponding_nodes(student: Node, reference: Node) -> dict[Node, Node] | None:
    """None unless the trees have one shape, but for chains of unit productions and for markers."""
    nodes: dict[Node, Node] = {}
    pending: list[tuple[Node | Token, Node | Token]] = [(student, reference)]
    while pending:
        mine, theirs = pending.pop()
        if isinstance(mine, Token) or isinstance(theirs, Token):
            if _text(mine) != _text(theirs):
                return None
            continue
        own_chain, other_chain = _chain(mine), _chain(theirs)
        if len(own_chain) == len(other_chain):
            nodes.update(zip(own_chain, other_chain, strict=True))
        else:
            named = {node.symbol: node for node in other_chain}
            nodes.update({node: named[node.symbol] for node in own_chain if node.symbol in named})
            nodes.setdefault(own_chain[-1], other_chain[-1])
        own, other = own_chain[-1].children, other_chain[-1].children
        if len(own) != len(other):
            own, other = _without_markers(own), _without_markers(other)
        if len(own) != len(other):
            return None
        pending.extend(zip(own, other, strict=True))
    return nodes


def corresponding_attributes(samples: Sequence[Twins]) -> set[tuple[Slot, Slot]]:
    """One to one: first by name, then by how often the values agree, and last the one of its kind that is left."""
    agreements: Counter[tuple[Slot, Slot]] = Counter()
    for twins in samples:
        for own, other in twins.pairs():
            agreements[slot_of(own), slot_of(other)] += twins.agree(own, other)
    chosen: set[tuple[Slot, Slot]] = set()

    def clash(one: tuple[Slot, Slot], other: tuple[Slot, Slot]) -> bool:
        return (one[0] == other[0] and one[1][0] == other[1][0]) or (one[1] == other[1] and one[0][0] == other[0][0])

    open_pairs = sorted(agreements, key=lambda pair: (pair[0][1] != pair[1][1], -agreements[pair]))
    while open_pairs:
        pair, *rest = open_pairs
        if pair[0][1] == pair[1][1] or agreements[pair] or not any(clash(pair, other) for other in rest):
            chosen.add(pair)
        open_pairs = [other for other in rest if not clash(pair, other)]
    return chosen


def _is_inherited(instance: Instance, annotated: Annotated) -> bool:
    return instance.name not in attributes_of(annotated.scheme)[instance.node.symbol].synthesized


def _chain(node: Node) -> list[Node]:
    chain = [node]
    while len(chain[-1].children) == 1 and isinstance(child := chain[-1].children[0], Node):
        chain.append(child)
    return chain


def _without_markers(children: tuple[Node | Token, ...]) -> tuple[Node | Token, ...]:
    return tuple(child for child in children if isinstance(child, Token) or child.children)


def _text(part: Node | Token) -> str:
    leaves = preorder(part) if isinstance(part, Node) else [part]
    return "".join(leaf.text for leaf in leaves if isinstance(leaf, Token))
