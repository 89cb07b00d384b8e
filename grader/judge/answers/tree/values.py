"""Marks the values on a student's own tree, and charges each mistake once."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from grader.analysis.attributes import is_list_attribute
from grader.analysis.order.tree_graph import Vertex
from grader.exercise.model import Exercise
from grader.judge.answers.computed.leniency import Leniency, is_overlong, own_words, spelt, value_like, words
from grader.judge.answers.computed.working import Assigned, Working
from grader.judge.answers.tree.drawn import OwnTree
from grader.values.model import Value

MOST_RERUNS = 8


@dataclass
class Values:
    right: set[Vertex] = field(default_factory=set)
    following: list[Vertex] = field(default_factory=list)  # not the true value, but rightly computed from the student's
    wrong: dict[Vertex, Assigned | None] = field(default_factory=dict)  # None where the run never came to it


def mark_values(exercise: Exercise, tree: OwnTree, on_right_tree: Mapping[Vertex, Assigned]) -> Values:
    """`on_right_tree` has the true values, at the student's nodes that stand for those of the right tree."""
    own, taken = Working(exercise, tree.root), own_words(exercise, tree.text)
    right = _matching(own.assigned, tree.written, taken) | _matching(on_right_tree, tree.written, taken)
    # An attribute that no rule assigns on this tree has no value to ask for.
    asked = [vertex for vertex in own.assigned if vertex in tree.written]
    asked += [] if own.is_whole else [vertex for vertex in tree.written if vertex not in own.assigned]
    if not any(tree.written.values()):
        right.clear()
    following = _following(exercise, tree, own, taken) if right != set(asked) else set()
    filler = _filler([vertex for vertex in asked if vertex not in right | following], tree.written, own)
    values = Values(right & set(asked))
    for vertex in (vertex for vertex in asked if vertex not in right):
        if vertex in following and tree.written[vertex] and words(tree.written[vertex]) != filler:
            values.following.append(vertex)
        else:
            values.wrong[vertex] = own.assigned.get(vertex)
    return values


def _matching(values: Mapping[Vertex, Assigned], written: Mapping[Vertex, str], taken: frozenset[str]) -> set[Vertex]:
    leniency = Leniency(taken)
    return {each for each in values if each in written and _same(leniency, each, values[each].value, written[each])}


def _same(leniency: Leniency, vertex: Vertex, value: Value, written: str) -> bool:
    return leniency.same(value, written, is_set=is_list_attribute(vertex.name))


def _following(exercise: Exercise, tree: OwnTree, own: Working, taken: frozenset[str]) -> set[Vertex]:
    """Runs the rules with each wrong value put in. One that makes a rule fail is left out of the next run."""
    found: set[Vertex] = set()
    left_out: set[Vertex] = set()
    put_in: list[Vertex] = []

    def replace(vertex: Vertex, value: Value, times: int) -> Value:
        written = tree.written.get(vertex)
        if not written or times < own.times[vertex] or is_overlong(value, written):
            return value
        if _same(leniency, vertex, value, written):
            found.add(vertex)
            if isinstance(value, Fraction):  # the student may go on from a rounded number
                return value_like(value, written)
        elif vertex not in left_out:
            put_in.append(vertex)
            return value_like(value, written)
        return value

    for _ in range(MOST_RERUNS):
        leniency = Leniency(taken)
        put_in.clear()
        if Working(exercise, tree.root, replace).is_whole or not put_in:
            break
        left_out.add(put_in[-1])
    return found


def _filler(wrong: list[Vertex], written: Mapping[Vertex, str], own: Working) -> list[str] | None:
    """A value written all over the tree, in the place of several others. Zeros everywhere follow from one another."""
    for text, times in Counter(tuple(words(each)) for each in written.values() if each).most_common(1):
        replaced = [each for each in wrong if each in own.assigned and tuple(words(written[each])) == text]
        if times > len(written) / 2 and len({spelt(own.assigned[each].value) for each in replaced}) > 1:
            return list(text)
    return None
