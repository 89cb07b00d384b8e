"""The syntax tree that a scheme builds with `mknode` and `mkleaf`, or its DAG."""

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from grader.drawing.svg import FAINT, FILL, PAPER, LabelLine, Picture
from grader.evaluation.run import Annotated
from grader.messages import message
from grader.notation.actions import Call, walk
from grader.values.dag import branches, value_numbers
from grader.values.limits import Budget, Fault, Limits
from grader.values.model import Term, Tree, Value
from grader.values.printing import ELLIPSIS, one_line

MOST_NODES = 250
MOST_CHILDREN = 12
LABEL_WIDTH = 24
DAG_STEPS = 1_000_000

Key = TypeVar("Key", bound=Hashable)


def syntax_tree_svg(annotated: Annotated, *, shared: bool | None = None, language: str = "en") -> str | None:
    """None if the run built no tree or term. `shared` draws a DAG; by default, if the scheme calls `dag`."""
    root = _built_tree(annotated)
    if root is None:
        return None
    if _calls_dag(annotated) if shared is None else shared:
        try:
            nodes = value_numbers(root, Budget(Limits(steps=DAG_STEPS)))
        except Fault:
            return None
        picture = Picture(message("drawing.dag"), language, ordering="out", nodesep=0.3, ranksep=0.35)
        _draw(picture, len(nodes), lambda number: (nodes[number - 1].label, nodes[number - 1].children), numbered=True)
    else:
        picture = Picture(message("drawing.syntax-tree"), language, ordering="out", nodesep=0.25, ranksep=0.3)
        _draw(picture, _Occurrence(root), _Occurrence.parts)
    return picture.svg()


@dataclass(frozen=True, eq=False)
class _Occurrence:
    """A subtree at one place, so that a tree is drawn as a tree even where its value shares parts."""

    value: Value

    def parts(self) -> tuple[Value, Sequence["_Occurrence"]]:
        label, children = branches(self.value)
        return label, [_Occurrence(child) for child in children[: MOST_CHILDREN + 1]]


def _built_tree(annotated: Annotated) -> Value | None:
    """The root's tree, or else the last one computed, for a scheme that prints it. A syntax tree goes before a term."""
    instances = [*annotated.by_node.get(annotated.tree, {}).values(), *reversed(annotated.instances)]
    found = (instance.content for kind in (Tree, Term) for instance in instances if isinstance(instance.content, kind))
    return next(found, None)


def _calls_dag(annotated: Annotated) -> bool:
    parts = (part for alternative in annotated.scheme.alternatives for part in walk(alternative))
    return any(isinstance(part, Call) and part.function == "dag" for part in parts)


def _draw(
    picture: Picture, root: Key, parts: Callable[[Key], tuple[Value, Sequence[Key]]], numbered: bool = False
) -> None:
    """Level by level, while there is room."""
    names: dict[Key, str] = {}
    pending: deque[tuple[str, Sequence[Key]]] = deque()

    def name_of(key: Key) -> str:
        if key not in names:
            label, children = parts(key)
            lines = [
                LabelLine(one_line(label, LABEL_WIDTH), bold=True),
                *([LabelLine(str(key), FAINT)] if numbered else []),
            ]
            names[key] = (
                picture.node(lines, "ellipse") if children else picture.node(lines, style="filled", fillcolor=FILL)
            )
            pending.append((names[key], children))
        return names[key]

    name_of(root)
    edges, is_whole = 0, True
    while pending:
        parent, children = pending.popleft()
        shown = children[:MOST_CHILDREN] if edges < MOST_NODES else []
        edges += len(shown)
        for child in shown:
            picture.edge(parent, name_of(child), arrowhead="normal" if numbered else "none")
        if len(shown) < len(children):
            picture.edge(parent, picture.node([LabelLine(ELLIPSIS, FAINT)], color=PAPER), arrowhead="none")
            is_whole = False
    if not is_whole:
        picture.caption(message("drawing.top-levels"))
