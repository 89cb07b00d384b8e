"""The parse tree is marked against the right one, and the values on the tree that the student built."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any

from grader.analysis.order.tree_graph import Vertex
from grader.analysis.wording import Wording
from grader.exercise.computed import MOST_LEVELS, MOST_NODES, node_names, trees_of
from grader.exercise.model import Exercise
from grader.grammar.parser import parser_for
from grader.grammar.tree import Node, Token, preorder
from grader.judge.answers.computed.kind import AnswerFile, ComputedAnswer, Marks, Mistake
from grader.judge.answers.computed.leniency import spelt
from grader.judge.answers.computed.working import Assigned, Working, tree_of
from grader.judge.answers.tree.drawn import DrawnNode, OwnTree, assigned_at
from grader.judge.answers.tree.values import Values, mark_values
from grader.messages import Message, message
from grader.report.model import WrongPlace
from grader.suite.derivations.shapes import Shapes

TREE_POINTS, VALUE_POINTS = 40, 60
WRONG_TREE = 0.5  # the most of its points that a wrong tree earns


class TreeFile(AnswerFile):
    tree: DrawnNode

    @property
    def is_blank(self) -> bool:
        return self.tree.children is None


class TreeAnswer(ComputedAnswer[TreeFile]):
    FILE = TreeFile

    @classmethod
    def pose(cls, exercise: Exercise, text: str) -> dict[str, Any]:
        scheme, tree = exercise.reference, tree_of(exercise, text)
        shapes = Shapes(scheme.grammar)
        productions = [
            {
                "head": shapes.head(index),
                "body": shapes.body(index),
                "attributes": [assigned_at(scheme, index, at) for at in range(len(shapes.body(index)) + 1)],
            }
            for index in shapes.cost
        ]
        tokens = [{"symbol": leaf.symbol, "text": leaf.text} for leaf in preorder(tree) if isinstance(leaf, Token)]
        limits = {"nodes": MOST_NODES, "levels": MOST_LEVELS}
        return {"start": scheme.grammar.start, "productions": productions, "tokens": tokens, "most": limits}

    @classmethod
    def solve(cls, exercise: Exercise, text: str) -> TreeFile:
        tree = tree_of(exercise, text)
        assigned = Working(exercise, tree).assigned

        def drawn(node: Node | Token) -> DrawnNode:
            values = {each.name: spelt(assigned[each].value) or "''" for each in assigned if each.node is node}
            children = list(map(drawn, node.children)) if isinstance(node, Node) else None
            return DrawnNode(symbol=node.symbol, values=values, children=children)

        return TreeFile(ask="tree", input=text, tree=drawn(tree))

    def mark(self) -> Marks:
        scheme = self.exercise.reference
        own, parse = OwnTree(scheme, self.work.input, self.work.tree), parser_for(scheme.grammar).parse(self.work.input)
        spells_it = _symbols(own.leaves) == _symbols([each for each in preorder(parse.tree) if isinstance(each, Token)])
        right = own.root if spells_it and parse.ambiguous and self._is_allowed(own.root) else parse.tree
        names, true = node_names(own.nodes), Working(self.exercise, right).assigned
        twins, likeness = _aligned(right, own)
        wrong_turns = list(self._wrong_turns(own, right, names, spells_it))
        shared = {Vertex(twins[each.node], each.name): true[each] for each in true if each.node in twins}
        values = mark_values(self.exercise, own, shared)
        charged = (each for each, assigned in values.wrong.items() if assigned)
        self.check_asked({f"{each.node.symbol}.{each.name}" for each in charged}, own.fields)
        shape = message("computed.the-tree"), WRONG_TREE * likeness if wrong_turns else 1
        if not true:
            return Marks([(*shape, 100)], wrong_turns)
        credited = len(values.right) + len(values.following)
        share = credited / max(len(true), credited + len(values.wrong))
        parts = [(*shape, TREE_POINTS), (message("computed.the-values"), share, VALUE_POINTS)]
        return Marks(parts, [*wrong_turns, *self._wrong_values(values, own, names)])

    def _is_allowed(self, tree: Node) -> bool:
        """Precedence may settle one ambiguity of an input, and leave another."""
        allowed = trees_of(self.exercise, self.work.input) if self.exercise.reference.precedences else []
        return not allowed or _derivation(tree) in map(_derivation, allowed)

    def _wrong_turns(
        self, own: OwnTree, right: Node, names: Mapping[Node | Token, str], spells_it: bool
    ) -> Iterator[Mistake]:
        """The topmost nodes whose production is not the right tree's."""
        leaves = " ".join(leaf.text if isinstance(leaf, Token) else leaf.symbol for leaf in own.leaves) or "ε"
        why = message("computed.other-leaves", leaves=leaves, input=self.work.input)
        pending: list[tuple[Node | Token, Node | Token]] = [(own.root, right)]
        while pending:
            node, wanted = pending.pop()
            if isinstance(node, Token) or isinstance(wanted, Token):
                continue
            if node in own.open:
                place = WrongPlace(
                    names[node], message("computed.open-node", node=names[node]), message("computed.choose-one")
                )
                yield Mistake(place, ("open", wanted.production), wanted.production)
            elif node.production != wanted.production:
                what = message("computed.wrong-production", node=names[node])
                place = WrongPlace(names[node], what, message("computed.against-precedence") if spells_it else why)
                yield Mistake(place, (wanted.production, node.production), wanted.production)
            else:
                pending += reversed(list(zip(node.children, wanted.children, strict=True)))

    def _wrong_values(self, values: Values, own: OwnTree, names: Mapping[Node | Token, str]) -> Iterator[Mistake]:
        for vertex, assigned in values.wrong.items():
            name, is_blank = f"{names[vertex.node]}.{vertex.name}", not own.written[vertex]
            what = message("computed.blank-value" if is_blank else "computed.wrong-value", attribute=name)
            if assigned is None:
                yield Mistake(WrongPlace(name, what, message("computed.not-reached")), "not-reached")
            else:
                likeness = "blank" if is_blank else (assigned.production, vertex.node.symbol, vertex.name)
                yield Mistake(WrongPlace(name, what, self._by_rule(assigned)), likeness, assigned.production)
        following = [f"{names[vertex.node]}.{vertex.name}" for vertex in values.following]
        what = message("computed.follows", attributes=tuple(f"`{name}`" for name in following))
        yield from (Mistake(WrongPlace(name, what, is_charged=False)) for name in following)

    def _by_rule(self, assigned: Assigned) -> Message:
        words = Wording(self.exercise.reference, assigned.production)
        return message("computed.by-rule", rule=words.statement(assigned.statement), production=words.production)


def _symbols(nodes: Sequence[Node | Token]) -> list[str]:
    return [node.symbol for node in nodes]


def _derivation(tree: Node) -> list[int]:
    return [node.production for node in preorder(tree) if isinstance(node, Node)]


def _aligned(right: Node, own: OwnTree) -> tuple[dict[Node | Token, Node | Token], float]:
    """The student's node for each that the two leftmost derivations share, and how much of them that is."""
    wanted = [node for node in preorder(right) if isinstance(node, Node)]
    chosen = [node for node in own.nodes if isinstance(node, Node) and node not in own.open]
    matcher = SequenceMatcher(None, [n.production for n in wanted], [n.production for n in chosen], autojunk=False)
    twins: dict[Node | Token, Node | Token] = {
        wanted[block.a + n]: chosen[block.b + n] for block in matcher.get_matching_blocks() for n in range(block.size)
    }
    return twins, len(twins) / max(len(wanted), len(chosen))
