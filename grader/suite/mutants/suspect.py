"""A mutant made ready to run, and the inputs most likely to show it."""

from collections.abc import Iterator
from functools import cached_property

from grader.diagnostics import Unusable
from grader.evaluation.run import Run
from grader.evaluation.translator import Translator
from grader.suite.derivations.shapes import Shapes
from grader.suite.inputs.corpus import Corpus
from grader.suite.inputs.near_misses import lookalike
from grader.suite.mutants.model import Mutant, Mutation
from grader.suite.reference.observation import Observation
from grader.suite.reference.oracle import COST_OF_A_RUN, Oracle
from grader.values.limits import Limits

# A changed grammar is often ambiguous, and the general parser's time grows with the cube of the input.
LONGEST_FOR_LOOSER = 32
LONGEST_LEAD, MOST_LEADS = 48, 4
LIMITS = Limits(digits=400)  # an operator changed to a greater one soon makes numbers that are slow to reduce


class Suspect:
    def __init__(self, oracle: Oracle, mutant: Mutant) -> None:
        """Raises Unusable for a mutant that cannot run at all."""
        self.oracle, self.mutant = oracle, mutant
        self.is_looser = mutant.kind is Mutation.LOOSER_GRAMMAR
        self.work = 0
        self.leads: list[Observation] = []  # those of the latest search
        self._translator = Translator(mutant.scheme, inherit=oracle.inherit, limits=LIMITS)
        self._shares_trees = mutant.scheme.grammar == oracle.reference.grammar
        self._verdicts: dict[str, bool] = {}

    def run(self, observation: Observation) -> Run:
        if self._shares_trees and observation.tree:
            return self._translator.run_tree(observation.tree, observation.input)
        return self._translator.run(observation.input)

    def is_caught_by(self, observation: Observation) -> bool:
        if not self._may_differ_on(observation):
            return False
        if observation.input not in self._verdicts:
            self._judge(observation, self.run(observation))
        return self._verdicts[observation.input]

    def _judge(self, observation: Observation, run: Run) -> None:
        answer = self.oracle.answer(run)
        self.work += COST_OF_A_RUN + len(observation.input)
        if answer and answer != observation.expected:
            self.work += len(answer) * (4 if self.oracle.compare == "execution" else 1)
        # With a checker, a right answer may be far longer than the reference's, and pass a limit for that alone.
        is_unknown = bool(run.limit and self.oracle.lab.checker)
        self._verdicts[observation.input] = not (is_unknown or self.oracle.is_right(observation, run))

    def _may_differ_on(self, observation: Observation) -> bool:
        if self.is_looser:
            return observation.tree is None and len(observation.input) <= LONGEST_FOR_LOOSER + self._least_length
        if self.mutant.productions:
            return not self.mutant.productions.isdisjoint(observation.productions)
        return observation.tree is not None or not self._shares_trees

    def search(self, corpus: Corpus) -> Iterator[Observation | None]:
        """Ever new inputs that reach the mutated place; None is a failed attempt.

        A wrong value is often lost on its way to the answer, as when both are a type error. An input on which some
        attribute is wrong is half the way there, so most attempts are variations of the shortest such inputs.
        """
        self.leads = []
        while True:
            follows = self.leads and corpus.random.random() < 0.6
            found = corpus.varied(corpus.random.choice(self.leads)) if follows else self._attempt(corpus)
            if found and found.input not in self._verdicts and self.goes_astray_on(found):
                self.leads = sorted([found, *self.leads], key=lambda lead: len(lead.input))[:MOST_LEADS]
            yield found

    def goes_astray_on(self, observation: Observation) -> bool:
        """Whether an attribute or the printed text departs from the reference's, though the answer may yet pass."""
        if not (self._shares_trees and observation.tree and self._may_differ_on(observation)):
            return False
        if len(observation.input) > LONGEST_LEAD:
            return False
        run = self._translator.run_tree(observation.tree, observation.input, annotate=True)
        self._judge(observation, run)
        self.work += 2 * len(observation.input)
        right = self.oracle.annotated(observation.tree, observation.input)
        return run.output != right.output or _attributes(run) != _attributes(right)

    def _attempt(self, corpus: Corpus) -> Observation | None:
        random = corpus.random
        if self.is_looser:
            return lookalike(corpus, self._shapes, len(self.oracle.reference.alternatives), random.randint(0, 8))
        reachable = sorted(self.mutant.productions.intersection(corpus.shapes.productions))
        route = corpus.route_to(random.choice(reachable)) if reachable else ()
        if random.random() < 0.3:
            return corpus.fresh(random.randint(0, corpus.some_size()), route=route)
        parent = corpus.parent(longest=24)
        return corpus.varied(parent, () if parent and self._may_differ_on(parent) and random.random() < 0.7 else route)

    @cached_property
    def _shapes(self) -> Shapes:
        return Shapes(self.mutant.scheme.grammar)

    @cached_property
    def _least_length(self) -> int:
        return 4 * self._shapes.least[self._shapes.grammar.start]


def _attributes(run: Run) -> dict[object, str]:
    return {(each.node, each.name): each.value for each in run.annotated.instances} if run.annotated else {}


def suspects(oracle: Oracle, mutants: list[Mutant]) -> list[Suspect]:
    ready = []
    for mutant in mutants:
        try:
            ready.append(Suspect(oracle, mutant))
        except Unusable:
            continue  # a submission like it fails every case
    return ready
