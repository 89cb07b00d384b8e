"""Steers the search by what the reference or the model accepts, as a coverage-guided fuzzer does.

A change is kept if the program still gets an answer, and is built on if it bears on that answer: a statement in a loop
that never runs is accepted whatever it says, and tests nothing.
"""

from collections import Counter
from collections.abc import Container, Iterable

from grader.suite.breeding.changes import Change, Trials
from grader.suite.breeding.edits import Edits, NewPart
from grader.suite.breeding.loops import CountingLoops
from grader.suite.breeding.program import Anatomy, BredProgram, EqualSides, Feature
from grader.suite.derivations.model import TOKEN, Derivation, ProductionPair
from grader.suite.derivations.random_sentences import Route
from grader.suite.inputs.corpus import Corpus
from grader.suite.reference.observation import Observation

RANDOM_TRIES = 20
SPARSE = 0.5  # below this share of random programs that get an answer, all further ones are bred
MOST_TRIES_A_PRODUCTION, MOST_TRIES_A_PAIR, MOST_TRIES_TO_WAKE = 40, 4, 5
FOLLOW_UPS = 8
FIRST_PROGRAMS = 6
FROM_THE_INSTRUCTORS = 0.2  # the share of lines of descent
LENGTHS = (0.15, 0.25, 0.25, 0.4, 0.8)  # at which a line of descent ends, as shares of the longest input
FIRST_CHANGES, FEW_THAT_TELL = 40, 0.1


class Breeder:
    def __init__(self, corpus: Corpus) -> None:
        self._corpus, self._random, self._shapes = corpus, corpus.random, corpus.shapes
        self._anatomy = Anatomy(corpus)
        self._edits = Edits(corpus.shapes, corpus.vocabulary, corpus.random)
        self._trials = Trials(corpus, self._anatomy)
        self._loops = CountingLoops(self._edits, self._trials, corpus.random)
        self._tries: Counter[object] = Counter()
        self._shortest: dict[type, dict[Feature, BredProgram]] = {}  # live program that has each feature, by its sort
        self._used: set[int] = set()  # the productions of live programs
        self._changes: Counter[bool] = Counter()  # by whether they moved the answer
        self._own: list[BredProgram] = []  # the instructor's
        self.programs: dict[str, BredProgram] = {}

    def breed(self, work: int, chosen: Container[str], forebears: Iterable[BredProgram] = ()) -> None:
        """It starts from the instructor's own programs, and from the shortest that give each of a few answers."""
        corpus, random = self._corpus, self._random
        drawn = [corpus.fresh(random.randint(4, 30)) for _ in range(RANDOM_TRIES)]
        answered = [
            each for each in corpus.sentences if each.expected is not None and len(each.input) <= corpus.longest
        ]
        by_answer = {each.expected: each for each in sorted(answered, key=self._bulk, reverse=True)}
        least = min(map(self._bulk, filter(lambda each: each.expected, answered)), default=(0, 0))
        shortest = [
            each for each in by_answer.values() if self._bulk(each)[0] <= least[0] and (each.expected or not least[1])
        ][-FIRST_PROGRAMS:]
        for found in answered:
            if found.derivation and (self._is_blind or found in shortest or found.input in chosen):
                self._keep(BredProgram(self._anatomy, found, found.derivation))
        self._own = [program for text, program in self.programs.items() if text in chosen]
        for program in forebears:
            self._keep(program)
        most_work, parent, length = corpus.work + work, None, 0.0
        while self._shortest and corpus.work < most_work:
            if parent is None or len(parent.text) >= length or random.random() < (0.04 if parent.is_live else 0.3):
                parent, length = self._ancestor(), random.choice(LENGTHS) * corpus.longest
            looped = self._looped() if random.random() < self._loops.eagerness and not self._is_blind else None
            parent = self._keep(looped) if looped else self._descendant(parent)
        corpus.specimens = [program.observation for program in self.fittest]
        is_sparse = sum(bool(each and each.expected is not None) for each in drawn) < SPARSE * RANDOM_TRIES
        if self._shortest and (is_sparse or not self._is_blind):
            corpus.bred = self.near

    @property
    def fittest(self) -> list[BredProgram]:
        """Short ones that between them have every feature that was found."""
        return list(dict.fromkeys(program for known in self._shortest.values() for program in known.values()))

    def near(self, size: int, route: Route) -> Observation | None:
        """In place of a random sentence of that size, with a part that ends as the route does."""
        parent = min((self._ancestor() for _ in range(4)), key=lambda each: abs(len(each.derivation.tokens) - size))
        change = self._trials.changed(
            parent, self._edits.along(parent.derivation, route[-2:]) if route else self._edit(parent.derivation)
        )
        return change.found if change else None

    def varied(self, found: Observation) -> Observation | None:
        """Of any sentence, even one that breaks a rule."""
        if found.derivation is None or not self._shortest:
            return None
        change = self._trials.changed(BredProgram(self._anatomy, found, found.derivation), self._edit(found.derivation))
        return change.found if change else None

    def _bulk(self, found: Observation) -> tuple[int, int]:
        """Its blocks, any of which may be dead, and then its length."""
        steps = found.derivation.steps if found.derivation else ()
        return sum(step.production in self._anatomy.blocks for step in steps), len(found.input)

    def _ancestor(self) -> BredProgram:
        if self._own and self._random.random() < FROM_THE_INSTRUCTORS:
            return self._random.choice(self._own)
        return self._random.choice(list(self._random.choice(list(self._shortest.values())).values()))

    def _looped(self) -> BredProgram | None:
        hosts = [program for program in self.fittest if program.assignments]
        return (
            self._loops.with_a_loop(min(self._random.choices(hosts, k=2), key=lambda each: len(each.text)))
            if hosts
            else None
        )

    def _descendant(self, parent: BredProgram) -> BredProgram:
        """Or the parent again."""
        change = self._answered(parent, self._edit(parent.derivation))
        if change is None:
            return parent
        if self._is_blind or self._trials.is_live(change):
            return self._keep(change.program(is_live=parent.is_live), change.new)
        child = change.program(is_live=False)
        if change.moves_the_answer or any(isinstance(each, EqualSides) for each in child.features - parent.features):
            self._keep(child)
        if change.drops_a_use:
            return parent
        new = [each for at, each in child.parts if at in change.new and each not in self._shortest.get(type(each), ())]
        wanted = [each for each in new if self._tries["wake", each] < MOST_TRIES_TO_WAKE]
        self._tries.update(("wake", each) for each in wanted)
        if wanted and parent.is_live and (woken := self._woken(child, change)):
            return self._keep(woken)
        return child if change.moves_the_answer and child.answer and self._random.random() < 0.3 else parent

    def _woken(self, program: BredProgram, first: Change) -> BredProgram | None:
        """Tries to give a new part a bearing: by changing its test, or by using a name that it declares or sets."""
        random, names, index = self._random, first.names, first.edit.index
        small = [
            at - index for at in first.new if first.derivation.width(at) < 10 and self._may_change(first.derivation, at)
        ]
        for _ in range(FOLLOW_UPS):
            if (
                first.has_a_block
                and small
                and program.derivation is first.derivation
                and (not names or random.random() < 0.5)
            ):
                change = self._answered(
                    program, self._edits.anew(first.derivation, index + random.choice(small)), names
                )
                if change and change.growth > 0 and first.growth + change.growth >= 0:
                    return change.program(is_live=True)
            elif names:
                change = self._answered(
                    program, self._edits.along(program.derivation, ((random.choice(self._anatomy.uses), 0),)), names
                )
                if change is None or not change.names & names or (moved := change.moved(index)) is None:
                    continue
                if self._trials.is_live(change) and self._needs(change, moved, first):
                    return change.program(is_live=True)
                if not change.moves_the_answer and program.derivation is first.derivation:
                    program, index = change.program(is_live=False), moved
        return None

    def _needs(self, change: Change, index: int, first: Change) -> bool:
        """Whether the answer would be another without the part that was put in first, and that now stands there."""
        without = self._corpus.try_out(
            change.derivation.replaced(index, first.parent.derivation.subtree(first.edit.index))
        )
        return first.growth >= 0 and (without is None or without.expected != change.found.expected)

    def _edit(self, host: Derivation) -> NewPart | None:
        random, way, blocks = self._random, self._random.random(), self._anatomy.blocks
        if way < 0.04 and (sides := list(self._anatomy.sides_in(host))):
            place, other = random.sample(random.choice(sides)[1:], 2)
            return NewPart(place, host.subtree(other))
        if way < 0.1:
            small = [at for at in range(len(host.steps)) if host.width(at) < 6 and self._may_change(host, at)]
            return self._edits.anew(host, random.choice(small)) if small else None
        if way < 0.25:
            donor = self._ancestor().derivation  # a loop that ends is hard to come by twice
            whole = [at for at in donor.nodes if donor.steps[at].production in blocks]
            source = random.choice(whole if whole and random.random() < 0.6 else donor.nodes)
            return self._edits.along(host, ((donor.steps[source].production, 0),), donor.subtree(source))
        if way < 0.33:
            return self._edits.along(host, ((random.choice(self._anatomy.uses or self._shapes.productions), 0),))
        if way < 0.5 and blocks:
            return self._edits.along(host, ((random.choice(blocks), 0),))
        return self._edits.along(
            host, (self._wanted() if way < 0.8 else ()) or ((random.choice(self._shapes.productions), 0),)
        )

    def _wanted(self) -> Route:
        """To a production, or a pair of them, that no live program has yet."""
        shapes, tries = self._shapes, self._tries
        productions = [
            each for each in shapes.productions if each not in self._used and tries[each] < MOST_TRIES_A_PRODUCTION
        ]
        if productions and self._random.random() < 0.7:
            tries[production := self._random.choice(productions)] += 1
            return ((production, 0),)
        known = self._shortest.get(ProductionPair, ())
        pairs = [each for each in shapes.pairs if each not in known and tries[each] < MOST_TRIES_A_PAIR]
        if not pairs:
            return ()
        tries[pair := self._random.choice(pairs)] += 1
        return (pair.parent, pair.place), (pair.child, 0)

    def _may_change(self, derivation: Derivation, index: int) -> bool:
        step = derivation.steps[index]
        return step.production != TOKEN or step.symbol in self._corpus.vocabulary.shelves

    def _answered(self, parent: BredProgram, edit: NewPart | None, favoured: Container[str] = ()) -> Change | None:
        change = self._trials.changed(parent, edit, favoured)
        if change is None or change.found.expected is None:
            return None
        self._changes[change.moves_the_answer] += 1
        return change

    @property
    def _is_blind(self) -> bool:
        """Rules run on every part of a tree; and a model that only checks gives one answer to all."""
        changes = self._changes
        is_constant = changes.total() > FIRST_CHANGES and changes[True] < FEW_THAT_TELL * changes.total()
        return is_constant or not self._corpus.oracle.lab.model

    def _keep(self, program: BredProgram, new: Iterable[int] = ()) -> BredProgram:
        self.programs.setdefault(program.text, program)
        if program.is_live:
            self._edits.learn_phrases(program.derivation, new or program.derivation.nodes)
            self._used |= program.derivation.productions
            for feature in program.features:
                known = self._shortest.setdefault(type(feature), {})
                if feature not in known or len(program.text) < len(known[feature].text):
                    known[feature] = program
        return program
