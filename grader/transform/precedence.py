"""An ambiguous operator grammar made unambiguous: a nonterminal for each level of precedence, as in E, T and F."""

from dataclasses import dataclass, replace

from grader.analysis.attributes import attributes_of
from grader.analysis.names import unused, words_of
from grader.diagnostics import Unusable
from grader.grammar.lalr import Reduce, deciding_terminal, lalr_table
from grader.grammar.model import Grammar, Production
from grader.grammar.sets import END, first_of
from grader.messages import message
from grader.notation.actions import HEAD
from grader.notation.scheme import Alternative, Scheme, Symbol
from grader.transform.refusal import refusal
from grader.transform.rewriting import Step, by_head, copies, steps_of, with_productions_of, with_steps


@dataclass(frozen=True)
class Level:
    operators: tuple[Production, ...]
    groups_left: bool


def operator_heads(grammar: Grammar) -> list[str]:
    """The nonterminals that are both left- and right-recursive, which makes them ambiguous."""
    left = {production.head for production in grammar.productions if _opens_left(production)}
    right = {production.head for production in grammar.productions if _opens_right(production)}
    return [head for head in grammar.alternatives if head in left & right]


def stratified(scheme: Scheme, head: str) -> Scheme:
    """Gives the trees that %left, %right and the preference for shifting gave."""
    alternatives, own = by_head(scheme)[head], attributes_of(scheme)[head]
    _check_no_two_reductions(scheme)
    levels = _levels(scheme.grammar, alternatives)
    names, taken = [head], words_of(scheme)
    for depth in range(len(levels)):
        stem = head.rstrip("'")
        names.append(
            unused(stem + ("Primary" if depth == len(levels) - 1 else "Tight" + "er" * depth), taken | {*names})
        )
    made = []
    for level, name, tighter in zip(levels, names, names[1:], strict=False):
        left, right = (name, tighter) if level.groups_left else (tighter, name)
        made += [_with_operands(each, name, left, right) for each in alternatives if each.production in level.operators]
        steps: list[Step] = [*copies(1, HEAD, own.inherited), Symbol(tighter), *copies(HEAD, 1, own.synthesized)]
        made.append(with_steps(Alternative(Symbol(name), ()), steps))
    closed = (each for each in alternatives if not (_opens_left(each.production) or _opens_right(each.production)))
    return with_productions_of(scheme, head, [*made, *(with_steps(each, steps_of(each), names[-1]) for each in closed)])


def _check_no_two_reductions(scheme: Scheme) -> None:
    """No precedence settles those: with `E -> E M - E` and an empty M, the earlier production wins."""
    grammar = scheme.grammar
    for conflict in lalr_table(grammar).conflicts:
        if len(reduced := [move.production for move in conflict.moves if isinstance(move, Reduce)]) > 1:
            raise ambiguity_refusal(scheme, reduced[0], conflict.lookahead)


def ambiguity_refusal(scheme: Scheme, index: int, lookahead: str) -> Unusable:
    token = message("transform.end-of-input") if lookahead == END else f"`{lookahead}`"
    reason = message("transform.ambiguous", production=str(scheme.grammar.productions[index]), token=token)
    return refusal(reason, scheme.alternatives[index], message("transform.hint-unambiguous"))


def _opens_left(production: Production) -> bool:
    return len(production.body) > 1 and production.body[0] == production.head


def _opens_right(production: Production) -> bool:
    return len(production.body) > 1 and production.body[-1] == production.head


def _with_operands(alternative: Alternative, head: str, left: str, right: str) -> Alternative:
    steps = steps_of(alternative)
    places = [index for index, step in enumerate(steps) if isinstance(step, Symbol)]
    if _opens_left(alternative.production):
        steps[places[0]] = Symbol(left)
    if _opens_right(alternative.production):
        steps[places[-1]] = Symbol(right)
    return replace(with_steps(alternative, steps, head), precedence=None)


def _levels(grammar: Grammar, alternatives: list[Alternative]) -> list[Level]:
    """Loosest first. Prefix and postfix operators must come last, since they may follow any operator."""
    productions = [alternative.production for alternative in alternatives]
    infix = [each for each in productions if _opens_left(each) and _opens_right(each)]
    prefix = tuple(each for each in productions if _opens_right(each) and each not in infix)
    postfix = tuple(each for each in productions if _opens_left(each) and each not in infix)
    levels = []
    for rank in sorted({_rank(grammar, each.body[1]) for each in infix}):
        operators = tuple(each for each in infix if _rank(grammar, each.body[1]) == rank)
        levels.append(Level(operators, bool(_reduces(grammar, operators[0], operators[0]))))
    if prefix and levels and not _reduces(grammar, prefix[0], levels[-1].operators[0]):
        levels[-1] = replace(levels[-1], operators=levels[-1].operators + prefix)
    elif prefix:
        levels.append(Level(prefix, groups_left=False))
    if postfix:
        levels.append(Level(postfix, groups_left=True))
    _check(grammar, levels, alternatives)
    return levels


def _check(grammar: Grammar, levels: list[Level], alternatives: list[Alternative]) -> None:
    """The levels must settle every pair of operators as the parser does."""
    depth = {operator: index for index, level in enumerate(levels) for operator in level.operators}
    for alternative in (each for each in alternatives if _opens_right(each.production)):
        first = alternative.production
        groups_left = levels[depth[first]].groups_left
        for second in filter(_opens_left, depth):
            by_levels = depth[first] > depth[second] or (depth[first] == depth[second] and groups_left)
            if _reduces(grammar, first, second) is not by_levels or (groups_left and not _opens_left(first)):
                reason = message("transform.no-levels", first=str(first), second=str(second))
                raise refusal(reason, alternative, message("transform.hint-levels"))


def _rank(grammar: Grammar, terminal: str) -> int:
    return next((rank for rank, line in enumerate(grammar.precedences) if terminal in line.terminals), -1)


def _reduces(grammar: Grammar, first: Production, second: Production) -> bool | None:
    """Whether the parser ends `first` on seeing the operator of `second`; None if there is no one answer."""
    own = _rank(grammar, deciding_terminal(grammar, first))
    answers: set[bool | None] = set()
    for rank in {_rank(grammar, terminal) for terminal in first_of(grammar, second.body[1:])}:
        if min(own, rank) < 0 or own != rank:
            answers.add(own > rank >= 0)
        else:
            answers.add({"left": True, "right": False}.get(grammar.precedences[rank].associativity))
    return answers.pop() if len(answers) == 1 else None
