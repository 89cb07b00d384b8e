"""A frame is one use of a production: what its compiled actions work on.

It is a plain list, since a run makes one for every node. `frame[0]` is the head's record of attributes, and
`frame[i]` the record or the Token of the body's i-th symbol. The last three places are named below.
"""

from collections.abc import Callable
from typing import Any, Final

from grader.grammar.tree import Token
from grader.notation.actions import Attribute
from grader.notation.vocabulary import NUMERIC_ATTRIBUTES, PLACE_ATTRIBUTES
from grader.values.limits import Budget
from grader.values.model import Value
from grader.values.numbers import admit, spelt_number

Frame = list[Any]
Record = dict[str, Value]
Evaluate = Callable[[Frame], Value]
Execute = Callable[[Frame], object]

NODE: Final = -3  # the parse tree's node; None under a method that builds no tree
LOCALS: Final = -2
MACHINE: Final = -1


def token_attribute(token: Token, name: str, budget: Budget) -> Value:
    if name in PLACE_ATTRIBUTES:
        return admit(token.place[PLACE_ATTRIBUTES.index(name)], budget)
    number = spelt_number(token.text, budget) if name in NUMERIC_ATTRIBUTES else None
    return token.text if number is None else number


def terminal_key(attribute: Attribute) -> str:
    """A token has no record, so an attribute that a rule gives it is kept among the locals, under this key."""
    return f"{attribute.position}.{attribute.name}"
