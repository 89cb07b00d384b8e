"""Whether a block goes on with the answer above it, or is the question's grammar, a draft or another answer."""

from collections.abc import Sequence
from enum import IntEnum

from grader.notation.candidates.groups import Group
from grader.notation.candidates.labels import Parting

_LOOK_AHEAD = 20  # blocks in which a grammar may be stated again
_LOOK_BACK = 4  # groups to which a block may belong


class Bond(IntEnum):
    NONE = 0
    UNLIKELY = 1
    LIKELY = 2
    SURE = 3


def joined(singles: Sequence[Group], least: Bond) -> list[Group]:
    """Each block joins the group above it to which its bond is strongest, if that is at least `least`."""
    groups: list[Group] = []
    for index, single in enumerate(singles):
        ahead = [each for each in singles[index : index + _LOOK_AHEAD] if each.question == single.question]
        nearest = range(len(groups))[::-1][: _LOOK_BACK if single.blocks[0].parting is Parting.PROSE else 1]
        bonds = {}
        for place in nearest:
            bonds[place] = _bond(groups[place], single, ahead)
            if groups[place].has_rules and groups[place].heads & single.heads:
                break  # what lies above that group is an earlier version
        best = max(bonds, key=bonds.__getitem__, default=None)
        if best is not None and bonds[best] >= least:
            groups[best] += single
        else:
            groups.append(single)
    return groups


def _bond(above: Group, below: Group, ahead: Sequence[Group]) -> Bond:
    if above.question != below.question:
        return Bond.NONE
    is_same_part = above.blocks[-1].section.part == below.blocks[0].section.part
    parting = below.blocks[0].parting if is_same_part else Parting.PART
    if parting < Parting.PROSE:
        return _bond_with_no_prose(above, below, parting)
    defined_again = above.heads & {head for each in ahead for head in each.heads}
    if _restates(above, below) or _is_the_questions_grammar(above, below, defined_again):
        return Bond.NONE
    if below.is_whole and below.has_rules and _has_a_new_root(above, below):
        bond = Bond.UNLIKELY if above.heads & below.heads else Bond.NONE  # it only uses the same letters
    elif not above.is_finished:
        bond = _bond_to_unfinished(above, below)
    elif _is_rewritten(above, below, defined_again) or (parting is Parting.PART and _is_rival(above, below)):
        bond = Bond.NONE
    else:
        bond = _bond_to_finished(above, below, parting)
    return min(bond, Bond.LIKELY) if parting is Parting.PART else bond


def _bond_with_no_prose(above: Group, below: Group, parting: Parting) -> Bond:
    are_unrelated = above.is_whole and below.is_whole and not above.heads & below.heads
    if not are_unrelated and not _is_rival(above, below):
        return Bond.SURE
    return Bond.NONE if parting is Parting.BLANK_LINE and _restates(above, below) else Bond.LIKELY


def _bond_to_unfinished(above: Group, below: Group) -> Bond:
    """Some nonterminal above still lacks a production, or a base case."""
    if not below.heads & (above.heads | above.uses):
        return Bond.NONE
    if below.is_whole and below.start == above.start:
        return Bond.LIKELY if below.has_rules and _agree(above, below) else Bond.UNLIKELY
    return Bond.SURE if above.has_rules else Bond.LIKELY


def _bond_to_finished(above: Group, below: Group, parting: Parting) -> Bond:
    if not above.heads & below.heads:
        return Bond.UNLIKELY if below.uses & above.heads else Bond.NONE
    if below.is_whole and below.has_rules and below.start != above.start:
        is_apart = not _agree(above, below) or (parting is Parting.PART and len(below.heads) > 1)
        return Bond.UNLIKELY if is_apart else Bond.LIKELY
    is_grammar = below.start == above.start and len(below) > 1 and not below.has_actions
    if is_grammar or (not _agree(above, below) and (below.start == above.start or parting is Parting.PART)):
        return Bond.UNLIKELY
    if not below.has_actions:  # a production that prose quotes, unless its head needs no rule
        return Bond.UNLIKELY if above.synthesized(below.start) else Bond.LIKELY
    is_fragment = above.has_rules and below.has_rules and _agree(above, below) and not _is_rival(above, below)
    return Bond.SURE if is_fragment else Bond.LIKELY


def _has_a_new_root(above: Group, below: Group) -> bool:
    """Whether nothing that the upper group speaks of leads to the lower one's first head."""
    known = above.heads | above.uses
    return below.start not in known.union(*(each.uses for each in below.productions if each.head in known))


def _is_rival(above: Group, below: Group) -> bool:
    """Whether each could be the whole answer to one question."""
    return above.is_whole and below.is_whole and below.start == above.start


def _agree(above: Group, below: Group) -> bool:
    """Whether both synthesize the same attributes for the nonterminal that the lower begins with."""
    one, other = above.synthesized(below.start), below.synthesized(below.start)
    return bool(one & other) or one == other or below.start not in above.heads


def _restates(above: Group, below: Group) -> bool:
    return not above.stated.isdisjoint(each.draft.bare for each in below.productions)


def _is_the_questions_grammar(above: Group, below: Group, defined_again: frozenset[str]) -> bool:
    is_grammar = not above.has_actions and len(above) > 1 and above.is_finished
    return is_grammar and above.start in defined_again and (below.has_actions or len(below) > 1)


def _is_rewritten(above: Group, below: Group, defined_again: frozenset[str]) -> bool:
    """Whether what follows defines most of the nonterminals anew."""
    if (
        not above.is_whole
        or len(defined_again) < 2
        or (len(below) == 1 and not below.has_actions and below.uses <= above.heads)
    ):
        return False
    if below.start == above.start:
        return len(defined_again) * 2 > len(above.heads)
    return defined_again == above.heads and above.start in below.heads | below.uses
