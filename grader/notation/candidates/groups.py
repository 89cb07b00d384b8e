"""Blocks of productions that may make one answer, by the looks of their heads, bodies and rules."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from grader.notation.candidates.blocks import Block, Section
from grader.notation.layout.drafts import RawAlternative
from grader.notation.layout.shapes import LineShapes
from grader.notation.patterns import ASSIGN, NAME, WORD, label_of

_TARGET = re.compile(rf"({NAME}) ?\. ?({WORD})\s*{ASSIGN}")
_RULE = re.compile(
    rf"\S ?\. ?\S+\s*{ASSIGN}|\w\(\w[\w']*\) *{ASSIGN}|\$\$|top\b|(?i:print|emit|gen)|(?<![\w.])\w+ ?\([^)]"
)


@dataclass(frozen=True)
class GroupedDraft:
    """An alternative, with the nonterminals of its body."""

    draft: RawAlternative
    head: str
    uses: frozenset[str]


@dataclass(frozen=True)
class Group:
    blocks: tuple[Block, ...]
    productions: tuple[GroupedDraft, ...]

    def __add__(self, other: "Group") -> "Group":
        return Group(self.blocks + other.blocks, self.productions + other.productions)

    def __len__(self) -> int:
        return len(self.productions)

    @property
    def start(self) -> str:
        return self.productions[0].head

    @property
    def question(self) -> int:
        return self.blocks[0].section.question

    @property
    def sections(self) -> list[Section]:
        return list({id(block.section): block.section for block in self.blocks}.values())

    @cached_property
    def heads(self) -> frozenset[str]:
        return frozenset(each.head for each in self.productions)

    @cached_property
    def uses(self) -> frozenset[str]:
        return frozenset(name for each in self.productions for name in each.uses)

    @cached_property
    def has_actions(self) -> bool:
        return any(each.draft.actions for each in self.productions)

    @cached_property
    def stated(self) -> frozenset[tuple[str, str]]:
        """Its productions, but for those that a scheme only quotes."""
        return frozenset(each.draft.bare for each in self.productions if each.draft.actions or not self.has_actions)

    @property
    def is_whole(self) -> bool:
        """Whether it could be an answer by itself."""
        return len(self) > 1 and self.is_finished

    @cached_property
    def is_finished(self) -> bool:
        """Whether each nonterminal derives something."""
        productive: set[str] = set()
        while more := {each.head for each in self.productions if each.uses <= productive} - productive:
            productive |= more
        return productive >= self.heads | self.uses

    @cached_property
    def has_rules(self) -> bool:
        """Whether its actions are those of a scheme, and not a set, a setting or a formula below an arrow."""
        return any(_RULE.search(action.text) for each in self.productions for action in each.draft.actions)

    def synthesized(self, head: str) -> set[str]:
        return {
            attribute
            for each in self.productions
            for action in each.draft.actions
            for owner, attribute in _TARGET.findall(action.text)
            if each.head == head and label_of(owner) in (head, each.draft.name)
        }


def as_groups(blocks: Sequence[Block]) -> list[Group]:
    """A group for each block. A name is a nonterminal only within the question that defines it."""
    groups = []
    for question in dict.fromkeys(block.section.question for block in blocks):
        own = [block for block in blocks if block.section.question == question]
        written = {draft.name for block in own for draft in block.drafts}
        shapes = LineShapes(frozenset(_head(name, written) for name in written))
        for block in (each for each in own if not _holds_items(each)):
            productions = (GroupedDraft(d, _head(d.name, written), _uses(d, shapes)) for d in block.drafts)
            groups.append(Group((block,), tuple(productions)))
    return groups


def borrowed(group: Group, groups: Sequence[Group]) -> list[GroupedDraft]:
    """The productions of nonterminals that an answer uses and does not state again, from the nearest above it."""
    place = next(index for index, each in enumerate(groups) if each is group)
    taken: list[GroupedDraft] = []
    heads, uses = set(group.heads), set(group.uses)
    for other in (*reversed(groups[:place]), *groups[place + 1 :]):
        while other.question == group.question and (found := [p for p in other.productions if p.head in uses - heads]):
            taken += found
            heads |= {each.head for each in found}
            uses |= {name for each in found for name in each.uses}
    return taken


def _holds_items(block: Block) -> bool:
    """The states of an LR automaton have a dot in every body."""
    dot = "[.·•]" if block.drafts[1:] else r"[·•]|(?<!\.)\.$"
    actions = [piece for draft in block.drafts for piece in draft.pieces if piece.is_action]
    has_rules = any(piece.braced or re.search(r"\w\.\w|print|\$\$|top\b", piece.text.text) for piece in actions)
    return not has_rules and all(re.search(dot, draft.body) for draft in block.drafts)


def _head(name: str, written: set[str]) -> str:
    """`E0 -> E1 + T` is a production of E."""
    return name[:-1] if name[-1].isdigit() and (name[:-1] in written or name[-1] == "0") else name


def _uses(draft: RawAlternative, shapes: LineShapes) -> frozenset[str]:
    return frozenset(shapes.nonterminals_in(draft.body.replace(".", " . , ").replace("·", " , ")))
