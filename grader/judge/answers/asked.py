"""The computed kinds of answer, by the value of `ask`."""

from typing import Any

from grader.exercise.settings import DEPENDENCIES, PRINTED, PROPERTIES, TREE
from grader.judge.answers.computed.kind import ComputedAnswer
from grader.judge.answers.dependencies.answer import GraphAnswer
from grader.judge.answers.output.answer import OutputAnswer
from grader.judge.answers.properties.answer import PropertiesAnswer
from grader.judge.answers.tree.answer import TreeAnswer

COMPUTED_KINDS: dict[str, type[ComputedAnswer[Any]]] = {
    TREE: TreeAnswer,
    DEPENDENCIES: GraphAnswer,
    PROPERTIES: PropertiesAnswer,
    PRINTED: OutputAnswer,
}
