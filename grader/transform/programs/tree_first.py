"""Translation in two passes, for actions that cannot run while the input is parsed.

The first pass parses, and notes only the shape of the parse tree. The second reads the tokens again and runs the
actions; the tree tells it which production to take, so left recursion is no obstacle.
"""

from dataclasses import replace

from grader.grammar.sets import useful_productions
from grader.notation.actions import Call, Number, Perform, substituted
from grader.notation.scheme import Alternative, Scheme, Symbol
from grader.transform.programs.lookahead import Choice
from grader.transform.programs.operators import BUILD, EXPAND, REWIND
from grader.transform.programs.predictive import Predictive, predictive
from grader.transform.rewriting import moved, steps_of, with_alternatives, with_steps

FIRST_PASS = "$parse "  # before the name of each nonterminal of the first pass


def tree_first(scheme: Scheme) -> Predictive:
    """The scheme's first production is the one above the root."""
    (top, *alternatives), grammar = scheme.alternatives, scheme.grammar
    builders = [_builder(alternative, number, scheme) for number, alternative in enumerate(alternatives, 1)]
    parser = predictive(with_alternatives(scheme, builders))
    parsing = [_renamed(alternative, parser.scheme) for alternative in parser.scheme.alternatives]
    walking = [with_steps(each, [Perform(Call(EXPAND)), *steps_of(each)]) for each in alternatives]
    second_pass = (substituted(step, lambda variable: moved(variable, 1)) for step in steps_of(top))
    both = with_steps(top, [parsing[0].head, Perform(Call(REWIND)), *second_pass])
    choices, useful = dict[str, tuple[Choice, ...]](), set(useful_productions(grammar))
    for head, indexes in grammar.alternatives.items():
        if used := [index for index in indexes if index in useful]:
            choices[head] = (*(Choice(index, (), by_tree=True) for index in used[:-1]), Choice(used[-1], None))
    for head, own in parser.choices.items():
        choices[FIRST_PASS + head] = tuple(replace(c, production=c.production + len(grammar.productions)) for c in own)
    return Predictive(with_alternatives(scheme, [both, *walking, *parsing]), choices, parser.notes)


def _builder(alternative: Alternative, number: int, scheme: Scheme) -> Alternative:
    children = sum(map(scheme.grammar.is_nonterminal, alternative.production.body))
    return with_steps(alternative, [*alternative.symbols[1:], Perform(Call(BUILD, (Number(number), Number(children))))])


def _renamed(alternative: Alternative, scheme: Scheme) -> Alternative:
    steps = [
        Symbol(FIRST_PASS + step.name)
        if isinstance(step, Symbol) and scheme.grammar.is_nonterminal(step.name)
        else step
        for step in steps_of(alternative)
    ]
    return with_steps(alternative, steps, FIRST_PASS + alternative.head.name)
