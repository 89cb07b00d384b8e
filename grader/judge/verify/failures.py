"""Valid inputs on which the reference has no answer, through a fault of its own."""

from collections.abc import Iterator
from itertools import cycle

from grader.diagnostics import Diagnostic, Span, error
from grader.evaluation.translator import Translator
from grader.judge.verify.census import Census
from grader.messages import message
from grader.suite.inputs.corpus import Corpus
from grader.suite.reference.left_out import LeftOut, Reason
from grader.suite.reference.oracle import Oracle
from grader.values.limits import Limits

SEARCH_WORK = 40_000  # as `Oracle.cost` counts it
MOST_SHOWN = 3
RECURSIONS_TRIED = 10
SHALLOW, DEEP = Limits(depth=300), Limits(depth=3_000, steps=300_000)
SMALL = 1_000  # a function that counts down from no more than this is never DEEP


def search_for_failures(oracle: Oracle, seed: int) -> None:
    """Draws more inputs for the oracle's watcher: short ones, and as many through a rare production as through any."""
    corpus = Corpus(oracle, f"{seed}/failures")
    for production in cycle(corpus.shapes.productions):
        if corpus.work > SEARCH_WORK:
            return
        corpus.varied(corpus.fresh(corpus.random.randint(0, 6), route=corpus.route_to(production)))


def about_failures(oracle: Oracle, census: Census) -> Iterator[Diagnostic]:
    """One error for each rule that fails, with the shortest input that shows it."""
    by_rule: dict[Span | None, list[LeftOut]] = {}
    for each in census.left_out_for(Reason.FAILURE):
        by_rule.setdefault(each.problem.span if each.problem else None, []).append(each)
    for span, (first, *others) in list(by_rule.items())[:MOST_SHOWN]:
        assert first.problem
        what = message("verify.fails-on", input=first.input, why=first.problem.message)
        yield error("reference-fails", what, span, message("verify.fails-so-often", count=1 + len(others)))
    for each in census.left_out_for(Reason.LIMITS)[:RECURSIONS_TRIED]:
        if each.problem and _recurs_for_ever(oracle, each.input):
            yield error("reference-fails", message("verify.endless", input=each.input), each.problem.span)
            return


def _recurs_for_ever(oracle: Oracle, text: str) -> bool:
    """Whether calls go far deeper than any number at hand explains, as where a base case is missing."""
    for limits in (SHALLOW, DEEP):
        run = Translator(oracle.reference, inherit=oracle.inherit, limits=limits).run(text)
        is_too_deep = run.problem is not None and run.problem.message.id == "evaluation.depth-limit"
        if not is_too_deep or (limits is SHALLOW and run.largest_integer > SMALL):
            return False
    return True
