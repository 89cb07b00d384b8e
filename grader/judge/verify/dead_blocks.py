"""The loops, branches and procedures that stand in a lab's cases, and that none was seen to run."""

from collections.abc import Iterator

from grader.diagnostics import Diagnostic, warning
from grader.messages import message
from grader.suite.breeding.changes import Trials
from grader.suite.breeding.program import Anatomy
from grader.suite.derivations.model import Derivation
from grader.suite.inputs.corpus import Corpus
from grader.suite.model import Suite
from grader.suite.reference.oracle import Oracle

MOST_TRIED = 120  # places, for one production


def about_dead_blocks(oracle: Oracle, suite: Suite) -> Iterator[Diagnostic]:
    """A body is run if another number in it gives another answer. That says nothing of a model that only checks."""
    answered = [case for case in suite.cases if case.expected is not None]
    if oracle.lab.model is None or len({case.expected for case in answered}) < 3:
        return
    corpus = Corpus(oracle, f"{suite.seed}/dead")
    anatomy = Anatomy(corpus)
    trials = Trials(corpus, anatomy)
    programs = [oracle.as_plain(oracle.observe_chosen(case.input)) for case in answered]
    for block in anatomy.blocks:
        places = [
            (tree, at, found)
            for found in sorted(programs, key=lambda each: len(each.input))
            if (tree := found.derivation)
            for at in _numbers_in_the_body(tree, block, anatomy)
        ]
        spread = places[:: 1 + len(places) // MOST_TRIED]
        if places and not any(trials.number_matters(*place) for place in spread):
            what = message("labs.block-never-run", production=str(oracle.reference.grammar.productions[block]))
            yield warning(
                "never-tested", what, oracle.reference.alternatives[block].span, message("labs.add-a-program")
            )


def _numbers_in_the_body(tree: Derivation, block: int, anatomy: Anatomy) -> list[int]:
    found = set[int]()
    for node in (node for node in tree.nodes if tree.steps[node].production == block):
        for inner in (at for at in range(node + 1, tree.ends[node]) if tree.steps[at].symbol in anatomy.statements):
            found.update(at for at in range(inner, tree.ends[inner]) if tree.steps[at].text.isdecimal())
    return sorted(found)
