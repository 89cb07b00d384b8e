"""A name that is used again after it has changed, for a translator that remembers too much."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import cycle

from grader.suite.reference.observation import Observation
from grader.suite.traits.frames import Filling, Frame, Frames
from grader.suite.traits.material import Material, Tokens

# `x=ab` gives x a value made of a and b, and `x=` a constant. A name alone is used at the end. The stories of one input
# share the capitals, and each has small letters of its own.
STORIES = (
    "x= x=PQ y=x y",  # a constant that is no longer one
    "x= x=P y=x y",
    "x= y=x x= z=x y z",
    "a=P x=aQ a= y=aQ x y",  # a common subexpression whose operand has changed
    "b=Q x=Pb b=PQ y=Pb x y",
    "x=PR x= y=PR y",  # or whose holder has
    "a=R a=aQ y=aQ y",
    "x=S S= y=x y",  # a copy of what has changed since
    "x=P x=Q y=x y",
    "x=TU T=Q y=TU z=x y z",
)
REDECLARATIONS = ("x= x= x", "x= y= y= x= y= x y")


def changed_names(material: Material, frames: Frames) -> Iterator[Observation]:
    """An interpreter needs values for the capitals. Code must also be right where they are unknown."""
    frame = frames.with_values
    if frame is None or (symbol := frame.items[0].value) is None or not material.phrases(symbol, 0):
        return
    stories = STORIES if material.phrases(symbol, 1) else REDECLARATIONS
    for known in (False, True) if material.oracle.compare == "execution" else (True,):
        yield from material.packed(stories, partial(_told, material, frame, frames.free_names(frame), known))


def _told(material: Material, frame: Frame, free: Sequence[str], known: bool, stories: Sequence[str]) -> Tokens:
    symbol = str(frame.items[0].value)
    unused, constants = cycle(free), cycle(material.phrases(symbol, 0))
    names = {letter: next(unused) for letter in sorted(filter(str.isupper, set("".join(stories))))}
    given: list[Filling] = [(name, next(constants).tokens) for name in names.values() if known]
    used = []
    for story in stories:
        names |= {letter: next(unused) for letter in sorted(filter(str.islower, set(story)))}
        choices = (material.phrases(symbol, count) or material.phrases(symbol, 1) for count in (1, 2))
        phrases = [material.random.choice(own) for own in choices if own]
        for target, assigns, operands in (statement.partition("=") for statement in story.split()):
            if assigns:
                phrase = phrases[len(operands) - 1] if operands else next(constants)
                given.append((names[target], material.with_names(phrase, [names[letter] for letter in operands])))
            else:
                used.append(names[target])
    return frame.written(given, frame.uses(used))
