"""Inputs that reach a scheme's rare branches, such as `if E.val == 86400`. The solver chooses their numbers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from grader.grammar.derive import spell
from grader.grammar.model import Grammar
from grader.grammar.parser import Rejected, parser_for
from grader.grammar.patterns import matches
from grader.grammar.tree import Node, Token, preorder
from grader.proof.equations.model import ROOT, TOKEN_TEXT, Equations, System
from grader.proof.solver import Literal, Solver
from grader.proof.terms import sorts
from grader.proof.terms.logic import CHOICE, IS_POSITIVE, IS_ZERO, is_zero
from grader.proof.terms.model import FALSE, TRUE, Term, constant, replaced, subterms, variable, variables_of
from grader.proof.terms.structures import token_value
from grader.proof.tokens import sort_of_value
from grader.proof.translation import GIVING_UP, Translation, equations_of
from grader.proof.unproved import Unproved, Work

STEPS = 50_000
LONGEST_SHAPE, MOST_BRANCHES, SHAPES_A_BRANCH, INPUTS_A_BRANCH = 40, 24, 8, 3
Branch = tuple[Literal, ...]


def inputs_for_rare_branches(answer: Translation, sentences: Sequence[str], largest: int) -> Iterator[str]:
    """`sentences` give the shapes, and no number in an input is above `largest`. Only a run tells if it is wrong."""
    with suppress(*GIVING_UP):
        grammar, system = equations_of(answer, "tokens", in_any_order=False)
        rules = (each for own in system.productions.values() for each in own)
        branches = list(islice(((each, branch) for each in rules for branch in _branches(each)), MOST_BRANCHES))
        texts = sorted((text for text in sentences if len(text) <= LONGEST_SHAPE), key=len) if branches else []
        work = Work(STEPS)
        shapes, solver = list(_shapes(grammar, system, texts, largest, work)), Solver(work)
        for equations, branch in branches:
            uses = [(shape, node) for shape in shapes for node in shape.uses_of(equations)]
            if not any(shape.takes(node, branch) for shape, node in uses):
                # Short ones are quick to solve, but a large value may need many digits.
                last = list(dict(uses).items())
                chosen = last[:2] + last[2 :: max(1, len(last) // (SHAPES_A_BRANCH - 2))]
                found = (shape.taking(node, branch, solver) for shape, node in chosen)
                yield from islice(filter(None, found), INPUTS_A_BRANCH)


def _branches(equations: Equations) -> list[Branch]:
    """The outcomes of tests that lead to each end of each choice, and the border of each inequality."""

    def below(term: Term, above: Branch) -> Iterator[Branch]:
        if term.operator is not CHOICE:
            inner = [branch for each in term.arguments for branch in below(each, above)]
            yield from inner or [above]
            return
        test, then, otherwise = term.arguments
        yield from below(then, (*above, (test, True)))
        yield from below(otherwise, (*above, (test, False)))
        if test.operator is IS_POSITIVE:
            yield (*above, (is_zero(test.arguments[0]), True))

    tests = [term for term in equations.terms if term.sort == sorts.BOOLEAN]
    found = [branch for term in equations.terms for branch in below(term, ())]
    found += [((test, holds),) for test in tests if test.operator is not CHOICE for holds in (True, False)]
    return [each for each in dict.fromkeys(found) if any(test.operator in (IS_ZERO, IS_POSITIVE) for test, _ in each)]


def _shapes(grammar: Grammar, system: System, texts: Sequence[str], largest: int, work: Work) -> Iterator["Shape"]:
    for text in texts:
        with suppress(Rejected):
            yield Shape(grammar, system, parser_for(grammar).parse(text).tree, largest, work)


class Shape:
    """A parse tree whose numbers are unknowns."""

    def __init__(self, grammar: Grammar, system: System, tree: Node, largest: int, work: Work) -> None:
        self._grammar, self._system, self._largest, self._work = grammar, system, largest, work
        self._tokens = [each for each in preorder(tree) if isinstance(each, Token)]
        self._nodes = [each for each in preorder(Node(ROOT, 0, (tree,))) if isinstance(each, Node)]
        self._parents = {child: (node, at) for node in self._nodes for at, child in enumerate(node.children, 1)}
        self._patterns = {
            each.name: each.pattern
            for each in grammar.terminals
            if each.pattern and sort_of_value(each.pattern) == sorts.INTEGER
        }
        self._known: dict[tuple[Node, str], Term] = {}

    def uses_of(self, equations: Equations) -> list[Node]:
        return [node for node in self._nodes if node.symbol == equations.head and self._equations(node) is equations]

    def takes(self, node: Node, branch: Branch) -> bool:
        """Whether it does with the numbers that it has."""
        own = {_unknown(token): constant(int(token.text)) for token in self._tokens if token.symbol in self._patterns}
        with suppress(_TooLarge):
            return all(replaced(test, own) is constant(holds) for test, holds in self._at(node, branch))
        return False

    def taking(self, node: Node, branch: Branch, solver: Solver) -> str | None:
        with suppress(_TooLarge):
            literals = self._at(node, branch)
            if any(test is (FALSE if holds else TRUE) for test, holds in literals):
                return None
            met = {term for test, _ in literals for term in subterms(test)}
            numerals = {token: self._patterns[token.symbol] for token in self._tokens if _unknown(token) in met}
            limits = {_unknown(token): self._largest_for(pattern) for token, pattern in numerals.items()}
            if limits and (values := solver.example(literals, limits)):
                return spell(self._grammar, [str(values.get(_unknown(each), each.text)) for each in self._tokens])
        return None

    def _largest_for(self, pattern: str) -> int:
        nines = ("9" * length for length in range(len(str(self._largest)), 0, -1))
        return min(self._largest, int(next((text for text in nines if matches(pattern, text)), "1")))

    def _at(self, node: Node, branch: Branch) -> list[Literal]:
        self._work.spend(10)
        try:
            return [(self._value(node, test), holds) for test, holds in branch]
        except Unproved:
            raise _TooLarge from None

    def _equations(self, node: Node) -> Equations:
        body = tuple(child.symbol for child in node.children)
        return next(each for each in self._system.productions[node.symbol] if each.body == body)

    def _value(self, node: Node, term: Term) -> Term:
        self._work.spend(term.size)
        return replaced(term, {read: self._read(node, *read.detail) for read in variables_of(term)})

    def _read(self, node: Node, position: int, name: str) -> Term:
        owner = node.children[position - 1] if position else node
        if isinstance(owner, Token):
            return _unknown(owner).arguments[0] if owner.symbol in self._patterns else constant(owner.text)
        if (owner, name) not in self._known:
            where, place = (owner, 0) if position else self._parents[node]
            self._known[owner, name] = self._value(where, self._equations(where).values[place, name])
        return self._known[owner, name]


class _TooLarge(Exception):
    """For this shape. Another may do."""


def _unknown(token: Token) -> Term:
    return token_value(sorts.INTEGER, variable((token.offset, TOKEN_TEXT), sorts.TEXT))
