"""Random derivations of about a given size."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from random import Random
from typing import NamedTuple

from grader.suite.derivations.model import Derivation, DerivationStep
from grader.suite.derivations.shapes import Shapes

Route = Sequence[tuple[int, int]]  # productions to use from the top, each with the place in its body to go on at


@dataclass(frozen=True)
class Style:
    """The habits of one sentence. Answers that are rare under even odds are common in some style."""

    lexeme: Callable[[str], str]  # a text for a terminal
    weights: Mapping[int, float] = field(default_factory=dict)  # of productions; 1 if not given
    lengths: Mapping[str, int] = field(default_factory=dict)  # how often every list of that symbol recurs


class _Goal(NamedTuple):
    symbol: str
    spare: int  # tokens to spend beyond the symbol's least
    route: Route = ()
    recurrences: int | None = None  # what is left of a list's length


def random_weights(shapes: Shapes, random: Random) -> dict[int, float]:
    """Even odds, or a liking for some productions and a near ban on others."""
    odds = random.choice([(1.0,), (1.0, 1.0, 4.0), (0.001, 1.0, 1.0, 8.0)])
    return {production: random.choice(odds) for production in shapes.cost}


def equal_lengths(shapes: Shapes, random: Random, length: int) -> dict[str, int]:
    """Most lists of one length, as in aⁿbⁿcⁿ or in rows that are as long as their header."""
    lists = [head for head, own in shapes.alternatives.items() if any(head in shapes.body(index) for index in own)]
    return {head: max(0, length + random.choice((0, 0, 0, 0, 0, -1))) for head in lists if random.random() < 0.8}


def derive(shapes: Shapes, random: Random, style: Style, symbol: str, size: int, route: Route = ()) -> Derivation:
    steps: list[DerivationStep] = []
    pending = [_Goal(symbol, max(0, size - shapes.least[symbol]), route)]
    unspent = 0
    most_steps = 60 + 12 * size  # past this every symbol takes its shortest way, so that cycles of empty bodies end
    while pending:
        goal = pending.pop()
        if goal.symbol in shapes.terminals:
            steps.append(DerivationStep(goal.symbol, text=style.lexeme(goal.symbol)))
            continue
        recurrences = style.lengths.get(goal.symbol) if goal.recurrences is None else goal.recurrences
        goal = _Goal(goal.symbol, goal.spare + unspent, goal.route, recurrences)
        if goal.route:
            production = goal.route[0][0]
        else:
            production = (
                _choose(shapes, random, style, goal) if len(steps) < most_steps else shapes.shortest[goal.symbol]
            )
        children, unspent = _subgoals(shapes, random, goal, production)
        steps.append(DerivationStep(goal.symbol, production, len(children)))
        pending.extend(reversed(children))
    return Derivation(tuple(steps))


def _choose(shapes: Shapes, random: Random, style: Style, goal: _Goal) -> int:
    choices = shapes.alternatives[goal.symbol]
    if goal.recurrences is not None:
        recurs = goal.recurrences > 0
        choices = tuple(index for index in choices if (goal.symbol in shapes.body(index)) == recurs)
    # Only recursion must be paid for: of two productions that end the tree, the longer is as good a choice.
    room = shapes.least[goal.symbol] + goal.spare
    affordable = [index for index in choices if shapes.cost[index] <= room or not _grows(shapes, index)]
    if goal.recurrences and not affordable:
        affordable = list(choices)
    if not affordable:
        return shapes.shortest[goal.symbol]
    eagerness = 1 + goal.spare**2 / 4
    weights = [style.weights.get(index, 1) * (eagerness if _grows(shapes, index) else 1) for index in affordable]
    return random.choices(affordable, weights)[0]


def _grows(shapes: Shapes, production: int) -> bool:
    return not shapes.unbounded.isdisjoint(shapes.body(production))


def _subgoals(shapes: Shapes, random: Random, goal: _Goal, production: int) -> tuple[list[_Goal], int]:
    """The body's goals with the spare size shared among them, and what none of them can take."""
    body = shapes.body(production)
    spare = max(0, goal.spare + shapes.least[goal.symbol] - shapes.cost[production])
    takers = [place for place, symbol in enumerate(body) if symbol in shapes.unbounded]
    if len(takers) > 1:
        cuts = sorted(random.randint(0, spare) for _ in takers[1:])
        shares = {place: end - start for place, (start, end) in zip(takers, pairwise([0, *cuts, spare]), strict=True)}
    else:
        shares = dict.fromkeys(takers, spare)
    children = [_Goal(symbol, shares.get(place, 0)) for place, symbol in enumerate(body)]
    if goal.recurrences is not None and goal.symbol in body:
        first = body.index(goal.symbol)
        for place in range(first, len(body)):
            if body[place] == goal.symbol:
                children[place] = children[place]._replace(recurrences=goal.recurrences - 1 if place == first else 0)
    if len(goal.route) > 1:
        place = goal.route[0][1]
        children[place] = children[place]._replace(route=goal.route[1:])
    return children, 0 if takers else spare
