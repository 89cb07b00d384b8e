"""The comparisons by the names that an exercise gives them."""

from grader.compare.characters import same_characters
from grader.compare.context import Comparison, Context, distinct_signs_of
from grader.compare.exact import same_text
from grader.compare.execution import same_behaviour
from grader.compare.renaming import same_up_to_renaming
from grader.compare.tokens import same_tokens
from grader.compare.unordered import same_lines
from grader.diagnostics import Unusable, error
from grader.messages import message

__all__ = ["MODES", "Comparison", "Context", "comparison", "distinct_signs_of"]

_COMPARISONS: dict[str, Comparison] = {
    "tokens": same_tokens,
    "characters": same_characters,
    "exact": same_text,
    "unordered": same_lines,
    "renaming": same_up_to_renaming,
    "execution": same_behaviour,
}
MODES = tuple(_COMPARISONS)


def comparison(mode: str) -> Comparison:
    """A function of the expected answer, the actual one and their context."""
    if mode not in _COMPARISONS:
        raise Unusable(error("unknown-comparison", message("suite.unknown-comparison", mode=mode, modes=MODES)))
    return _COMPARISONS[mode]
