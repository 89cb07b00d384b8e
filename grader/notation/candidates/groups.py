"""Which blocks of productions make one answer. A file also holds the question's grammar, drafts and other answers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from grader.notation.candidates.blocks import Block
from grader.notation.candidates.labels import Parting
from grader.notation.layout.drafts import RawAlternative
from grader.notation.layout.shapes import LineShapes
from grader.notation.patterns import ASSIGN, NAME, WORD

_TARGET = re.compile(rf"({NAME}) ?\. ?({WORD})\s*{ASSIGN}")
_RULE = re.compile(
    rf"\S ?\. ?\S+\s*{ASSIGN}|\w\(\w[\w']*\) *{ASSIGN}|\$\$|top\b|(?i:print|emit|gen)|(?<![\w.])\w+ ?\([^)]"
)
_LOOK_AHEAD = 20  # blocks in which a grammar may be stated again


class Bond(IntEnum):
    """How sure it is that a block goes on with the answer above it."""

    NONE = 0
    UNLIKELY = 1
    LIKELY = 2
    SURE = 3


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
    def is_whole(self) -> bool:
        """Whether it could be an answer by itself: each nonterminal derives something."""
        productive: set[str] = set()
        while more := {each.head for each in self.productions if each.uses <= productive} - productive:
            productive |= more
        return len(self) > 1 and productive >= self.heads | self.uses

    @property
    def has_rules(self) -> bool:
        """Whether its actions are those of a scheme, and not a set, a setting or a formula below an arrow."""
        return any(_RULE.search(action.text) for each in self.productions for action in each.draft.actions)

    def attributes_of(self, names: frozenset[str]) -> set[str]:
        shapes = LineShapes(names)
        rules = " ".join(action.text for each in self.productions for action in each.draft.actions)
        return {attribute for owner, attribute in _TARGET.findall(rules) if shapes.nonterminal(owner)}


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


def joined(singles: Sequence[Group], least: Bond) -> list[Group]:
    """Each block goes with the group above it, or with the last that has actions, if their bond is strong enough."""
    groups: list[Group] = []
    for index, single in enumerate(singles):
        ahead = [each for each in singles[index : index + _LOOK_AHEAD] if each.question == single.question]
        with_actions = [place for place, group in enumerate(groups) if group.has_actions]
        places = [*range(len(groups))[-1:], *(with_actions[-1:] if single.blocks[0].parting is Parting.PROSE else ())]
        bonds = {place: _bond(groups[place], single, ahead) for place in places}
        best = max(bonds, key=bonds.__getitem__, default=None)
        if best is not None and bonds[best] >= least:
            groups[best] += single
        else:
            groups.append(single)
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
    rules = (action.text for draft in block.drafts for action in draft.actions)
    dot = "[.·•]" if block.drafts[1:] else "[·•]|(?<!\\.)\\.$"
    are_dotted = all(re.search(dot, draft.body) for draft in block.drafts)
    return are_dotted and not any(map(_RULE.search, rules))


def _head(name: str, written: set[str]) -> str:
    """`E0 -> E1 + T` is a production of E."""
    return name[:-1] if name[-1].isdigit() and (name[:-1] in written or name[-1] == "0") else name


def _uses(draft: RawAlternative, shapes: LineShapes) -> frozenset[str]:
    return frozenset(shapes.nonterminals_in(draft.body.replace(".", " . , ").replace("·", " , ")))


def _bond(above: Group, below: Group, ahead: Sequence[Group]) -> Bond:
    if above.question != below.question:
        return Bond.NONE
    last, first = above.blocks[-1], below.blocks[0]
    parting = first.parting if last.section.part == first.section.part else Parting.PART
    shared, missing = above.heads & below.heads, above.uses - above.heads
    both_whole = above.is_whole and below.is_whole
    if parting < Parting.PROSE:
        if not both_whole or (shared and below.start != above.start):
            return Bond.SURE
        return Bond.NONE if parting is Parting.BLANK_LINE and _restates(above, below) else Bond.LIKELY
    if below.start in missing and not _restates(above, below):
        return Bond.LIKELY if parting is Parting.PART or not above.has_rules else Bond.SURE
    if _starts_again(above, below, ahead):
        return Bond.NONE
    if not shared:
        connected = below.heads & missing or below.uses & above.heads
        return (Bond.UNLIKELY if parting is Parting.PART else Bond.LIKELY) if connected else Bond.NONE
    if below.is_whole and parting is Parting.PART and below.start == above.start:
        return Bond.NONE
    is_part_of_an_answer = below.has_rules or (below.has_actions and not above.is_whole)
    if below.is_whole or not (above.has_rules and is_part_of_an_answer):
        agree = above.attributes_of(shared) == below.attributes_of(shared)
        is_grammar = any(
            len(one) > 1 and not one.has_rules and other.is_whole for one, other in ((above, below), (below, above))
        )
        is_near = parting is Parting.PROSE or (len(below) == 1 and not above.is_whole)
        return Bond.LIKELY if agree and is_near and not is_grammar else Bond.UNLIKELY
    if above.is_whole and not below.attributes_of(shared) <= above.attributes_of(shared):
        return Bond.UNLIKELY
    return Bond.LIKELY if parting is Parting.PART else Bond.SURE


def _restates(above: Group, below: Group) -> bool:
    stated = {each.draft.bare for each in above.productions if each.draft.actions or not above.has_actions}
    return any(each.draft.bare in stated for each in below.productions)


def _starts_again(above: Group, below: Group, ahead: Sequence[Group]) -> bool:
    """Whether what follows says again what came before: the answer after its grammar, or a rewriting."""
    again = above.heads & {head for each in ahead for head in each.heads}
    if not above.has_actions:
        return (below.has_actions or len(below) > 1) and above.start in again and len(above) > 1
    if _restates(above, below):
        return True
    if not below.has_actions and len(below) == 1 and below.uses <= above.heads:
        return False
    if below.start != above.start:
        return again == above.heads and len(again) > 1 and above.start in below.heads | below.uses and above.is_whole
    return above.is_whole and len(again) > 1 and len(again) * 2 > len(above.heads)
