"""Gets to know a reference before any case is drawn: its answers, the rare ones too, and the ways its rules can go."""

from collections.abc import Iterable, Iterator
from itertools import islice

from grader.diagnostics import Unusable, error
from grader.evaluation.run import Instance
from grader.messages import message
from grader.suite.inputs.corpus import Corpus
from grader.suite.reference.constants import decides_on_words
from grader.suite.reference.observation import Observation
from grader.suite.reference.oracle import Oracle

SAMPLING_WORK = 6_000
BREEDING_WORK = 32_000
SHORTEST_TRIED = 60
LONGEST_SPECIMEN = 40  # characters more than the shortest input
MOST_FRUITLESS = 70  # attempts in a row that bring nothing new


def explored(oracle: Oracle, seed: str, known: Iterable[Observation] = (), effort: float = 1.0) -> Corpus:
    corpus = Corpus(oracle, seed)
    if not corpus.shapes.routes:
        raise Unusable(error("no-inputs", message("suite.empty-language", start=oracle.reference.grammar.start)))
    for observation in known:
        corpus.keep(oracle.as_plain(observation))
    for derivation in islice(corpus.derivations(), SHORTEST_TRIED):
        if corpus.work < SAMPLING_WORK // 2:
            corpus.try_out(derivation)
    while corpus.work < SAMPLING_WORK * (1 if sum(map(len, corpus.by_flavour.values())) > 1 else 4):
        corpus.fresh(corpus.random.randint(0, 14))
        corpus.varied(corpus.parent(longest=24))
    if corpus.sentences and not oracle.lab.takes_whole_programs and decides_on_words(oracle.reference):
        _breed_specimens(corpus, corpus.work + round(effort * BREEDING_WORK))
    return corpus


def _breed_specimens(corpus: Corpus, most_work: int) -> None:
    """Keeps the shortest input that shows each trait, and varies those, as a coverage-guided fuzzer does.

    A random program is nearly always ill-typed somewhere. This gets to the well-typed ones a step at a time.
    """
    random = corpus.random
    longest = LONGEST_SPECIMEN + min(len(each.input) for each in corpus.sentences)
    shortest: dict[object, Observation] = {}
    looked_at, fruitless = 0, 0
    while corpus.work < most_work and fruitless < MOST_FRUITLESS:
        known = len(shortest)
        for found in corpus.sentences[looked_at:]:
            for trait in _traits(corpus, found) if len(found.input) <= longest else ():
                if trait not in shortest or len(found.input) < len(shortest[trait].input):
                    shortest[trait] = found
        looked_at, fruitless = len(corpus.sentences), 0 if len(shortest) > known else fruitless + 1
        corpus.specimens = list(dict.fromkeys(shortest.values()))
        route = corpus.route_to(random.choice(corpus.shapes.productions))
        if random.random() < 0.2 or not corpus.specimens:
            corpus.fresh(random.randint(0, 8), corpus.vocabulary.writer(variety=random.randint(1, 2)), route)
        else:
            corpus.varied(random.choice(corpus.specimens), route if random.random() < 0.5 else ())


def _traits(corpus: Corpus, observation: Observation) -> Iterator[object]:
    """For each rule that ran: the flavour of its value, with those of what it read, and with that of the answer."""
    if observation.tree is None or observation.expected is None:
        return
    corpus.work += len(observation.input)
    annotated = corpus.oracle.annotated(observation.tree, observation.input).annotated
    answer = corpus.flavour(observation.expected)
    for step in annotated.order if annotated else ():
        if step.statement is not None:
            rule = id(step.statement)
            value = corpus.flavour(step.value if isinstance(step, Instance) else " ".join(step.printed))
            yield rule, value, tuple(corpus.flavour(read.value) for read in step.reads)
            if "\n" not in observation.expected:
                yield rule, value, answer
