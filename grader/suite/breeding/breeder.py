"""Steers the search by what the reference or the model accepts, as a coverage-guided fuzzer does.

A change is kept if the program still gets an answer, and is built on if it bears on that answer: a statement in a loop
that never runs is accepted whatever it says, and tests nothing.
"""

from collections import Counter
from collections.abc import Container, Iterable

from grader.suite.breeding.changes import Change, Trials
from grader.suite.breeding.edits import Edits, NewPart
from grader.suite.breeding.loops import CountingLoops
from grader.suite.breeding.population import Population
from grader.suite.breeding.program import Anatomy, BredProgram, EqualSides, Feature
from grader.suite.breeding.waking import woken
from grader.suite.derivations.model import Derivation
from grader.suite.derivations.random_sentences import Route
from grader.suite.inputs.corpus import Corpus
from grader.suite.reference.observation import Observation

RANDOM_TRIES = 20
SPARSE = 0.5  # below this share of random programs that get an answer, all further ones are bred
FIRST_PROGRAMS = 6
MOST_TRIES_TO_WAKE = 5  # for one feature
SHARE_OF_WAKING = 0.2  # of the work, at most
LENGTHS = (0.15, 0.25, 0.25, 0.4, 0.8)  # at which a line of descent ends, as shares of the longest input
LONGEST_REDRAWN = 6  # characters


class Breeder:
    def __init__(self, corpus: Corpus) -> None:
        self._corpus, self._random = corpus, corpus.random
        self._anatomy = Anatomy(corpus)
        self._edits = Edits(self._anatomy, corpus.vocabulary, corpus.random)
        self._trials = Trials(corpus, self._anatomy)
        self._loops = CountingLoops(self._edits, self._trials, corpus.random)
        self._tries_to_wake: Counter[Feature] = Counter()
        self._work_of_waking = 0
        self._telling: list[int] = []  # the statements that have moved the answer, as often as they have
        self.population = Population(corpus.shapes, corpus.random)

    def breed(self, work: int, chosen: Container[str], forebears: Iterable[BredProgram] = ()) -> None:
        """`chosen` are the instructor's inputs. Afterwards the corpus draws on what was bred."""
        corpus, random, population = self._corpus, self._random, self.population
        drawn = [corpus.fresh(random.randint(4, 30)) for _ in range(RANDOM_TRIES)]
        for program in (*self._first_programs(chosen), *forebears):
            self._keep(program)
        most_work, parent, length = corpus.work + work, None, 0.0
        while population and corpus.work < most_work:
            if parent is None or len(parent.text) >= length or random.random() < (0.04 if parent.is_live else 0.3):
                parent, length = population.ancestor(), random.choice(LENGTHS) * corpus.longest
            looped = None if self._trials.is_blind else self._loops.now_and_then(population)
            parent = self._keep(looped) if looped else self._descendant(parent)
        corpus.specimens = [program.observation for program in population.fittest]
        is_sparse = sum(bool(each and each.expected is not None) for each in drawn) < SPARSE * RANDOM_TRIES
        if population and (is_sparse or not self._trials.is_blind):
            corpus.bred = self._near

    def varied(self, found: Observation) -> Observation | None:
        """Of any sentence, even one that breaks a rule."""
        if found.derivation is None or not self.population:
            return None
        change = self._trials.changed(BredProgram(self._anatomy, found, found.derivation), self._edit(found.derivation))
        return change.found if change else None

    def _near(self, size: int, route: Route) -> Observation | None:
        """In place of a random sentence of that size, with a part that ends as the route does."""
        if not route and self._random.random() < 0.75:  # it costs no run
            return self._random.choice(list(self.population.programs.values())).observation
        parents = (self.population.ancestor() for _ in range(4))
        parent = min(parents, key=lambda each: abs(len(each.derivation.tokens) - size))
        edit = self._edits.along(parent.derivation, route[-2:]) if route else self._edit(parent.derivation)
        change = self._trials.changed(parent, edit)
        return change.found if change else None

    def _first_programs(self, chosen: Container[str]) -> list[BredProgram]:
        """The instructor's; and of the random ones a few with the fewest blocks, since any block may be dead."""
        corpus = self._corpus
        answered = (each for each in corpus.sentences if each.expected is not None)
        found = [BredProgram(self._anatomy, each, each.derivation) for each in answered if each.derivation]
        self.population.chosen = [each for each in found if corpus.oracle.plain(each.text) in chosen]
        short = [each for each in found if len(each.text) <= corpus.longest]
        if self._trials.is_blind:
            return short
        speaking = sorted(
            [each for each in short if each.answer] or short, key=lambda each: (each.blocks, len(each.text))
        )
        plainest = {each.answer: each for each in reversed(speaking) if each.blocks == speaking[0].blocks}
        shortest = sorted(plainest.values(), key=lambda each: len(each.text))[:FIRST_PROGRAMS]
        return [*shortest, *(each for each in self.population.chosen if each in short)]

    def _descendant(self, parent: BredProgram) -> BredProgram:
        """Or the parent again."""
        change = self._trials.answered(parent, self._edit(parent.derivation))
        if change is None:
            return parent
        if self._trials.is_live(change):
            self._note_what_prints(change)
            return self._keep(change.program(is_live=parent.is_live), change.new)
        child = change.program(is_live=False)
        if change.moves_the_answer or any(isinstance(each, EqualSides) for each in child.features - parent.features):
            self._keep(child)
        if change.drops_a_use:
            return parent
        if self._is_worth_waking(change, child):
            self._work_of_waking -= self._corpus.work
            awake = woken(change, self._edits, self._trials, self._random)
            self._work_of_waking += self._corpus.work
            if awake:
                return self._keep(awake)
        return child if change.moves_the_answer and child.answer and self._random.random() < 0.3 else parent

    def _note_what_prints(self, change: Change) -> None:
        steps = (change.derivation.steps[at] for at in change.new)
        added = [step.production for step in steps if step.symbol in self._anatomy.statements]
        if len(added) == 1 and change.moves_the_answer and not self._trials.is_blind:
            self._telling += added * (4 if change.growth > 0 else 1)

    def _is_worth_waking(self, change: Change, child: BredProgram) -> bool:
        if self._work_of_waking > SHARE_OF_WAKING * self._corpus.work:
            return False
        new = (each for at, each in child.parts if at in change.new and not self.population.has(each))
        wanted = [each for each in new if self._tries_to_wake[each] < MOST_TRIES_TO_WAKE]
        self._tries_to_wake.update(wanted)
        return bool(wanted) and change.parent.is_live

    def _edit(self, host: Derivation) -> NewPart | None:
        random, edits, anatomy, way = self._random, self._edits, self._anatomy, self._random.random()
        if way < 0.04 and (sides := list(anatomy.sides_in(host))):
            place, other = random.sample(random.choice(sides)[1:], 2)
            return NewPart(place, host.subtree(other))
        if way < 0.1:
            small = edits.small_parts(host, range(len(host.steps)), LONGEST_REDRAWN)
            return edits.anew(host, random.choice(small)) if small else None
        if way < 0.25:
            donor = self.population.donor()  # a loop that ends is hard to come by twice
            blocks = [at for at in donor.nodes if donor.steps[at].production in anatomy.blocks]
            source = random.choice(blocks if blocks and random.random() < 0.6 else donor.nodes)
            return edits.to(host, donor.steps[source].production, donor.subtree(source))
        if way < 0.5 and (likely := anatomy.uses if way < 0.33 else anatomy.blocks):
            return edits.to(host, random.choice(likely))
        if way < 0.65 and self._telling:
            return edits.to(host, random.choice(self._telling))
        if way < 0.88 and (route := self.population.wanted()):
            return edits.along(host, route)
        return edits.to(host, random.choice(anatomy.shapes.productions))

    def _keep(self, program: BredProgram, new: Iterable[int] = ()) -> BredProgram:
        self.population.add(program)
        if program.is_live:
            self._edits.learn_phrases(program.derivation, new or program.derivation.nodes)
        return program
