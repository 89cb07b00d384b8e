"""Makes a suite: a pure function of the reference, the settings and a seed."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from grader.compare.execution import is_three_address_code
from grader.diagnostics import Unusable, error
from grader.evaluation.translator import collector_paused
from grader.messages import message
from grader.notation.scheme import Scheme
from grader.suite.input_rules import input_rules
from grader.suite.inputs import near_misses, valid_inputs
from grader.suite.inputs.corpus import Corpus
from grader.suite.inputs.exploration import explored
from grader.suite.kinds import Kind
from grader.suite.model import Pool, Suite
from grader.suite.mutants.catalog import mutants_of
from grader.suite.mutants.model import Mutation
from grader.suite.mutants.suspect import suspects
from grader.suite.pools.coverage import cover, covers_more
from grader.suite.pools.draft import PROBE_SHARE, Need, SuiteDraft
from grader.suite.pools.kill_mutants import kill_mutants
from grader.suite.pools.laying_out import laid_out
from grader.suite.pools.programs import add_bred
from grader.suite.pools.quotas import quotas_for, scaled
from grader.suite.pools.sampling import sample
from grader.suite.pools.traits import add_traits
from grader.suite.reference.oracle import Oracle

ROUNDS_OF_PUMPING = 3  # each ends when its work is spent; only a sparse language needs any


@collector_paused()  # thousands of trees are kept to the end, and sweeping them again and again frees nothing
def build_suite(
    oracle: Oracle,
    *,
    seed: int,
    size: int = 200,
    examples: Iterable[str] = (),
    inputs: Iterable[str] = (),
    rivals: Sequence[Scheme] = (),
) -> Suite:
    """`rivals` are further schemes to catch. Raises Unusable if the reference gives no suite."""
    shown, hidden = ([oracle.observe_chosen(text) for text in texts] for texts in (examples, inputs))
    draft = SuiteDraft(guards_hidden=bool(hidden and (oracle.lab.takes_whole_programs or oracle.lab.tests)))
    for observation in shown:
        draft.add(observation, Pool.EXAMPLE, Kind.EXAMPLE, Need.CHOSEN)
    for observation in hidden:
        draft.add(
            observation, Pool.HIDDEN, Kind.MALFORMED if observation.expected is None else Kind.TYPICAL, Need.CHOSEN
        )
    corpora = {
        Pool.PROBE: explored(oracle, f"{seed}/probe", shown),
        Pool.HIDDEN: explored(oracle, f"{seed}/hidden", [*shown, *hidden], effort=0.1),
    }
    _check(oracle, corpora[Pool.HIDDEN])
    _add_shortest(draft, corpora[Pool.PROBE], size)
    if oracle.lab.takes_whole_programs:
        add_bred(draft, corpora, size)
    _add_samples(draft, corpora, size)
    cover(draft, corpora[Pool.PROBE], Pool.PROBE, Need.PROOF)
    cover(draft, corpora[Pool.HIDDEN], Pool.HIDDEN, Need.SAMPLE)
    for entry in covers_more(draft, Pool.HIDDEN):
        entry.require(Need.PROOF)
    # An input that uses a production catches the mutant without it, and each such mutant would cost a parser.
    mutants = [mutant for mutant in mutants_of(oracle, rivals) if mutant.kind is not Mutation.DROPPED_PRODUCTION]
    kill_mutants(draft, corpora, suspects(oracle, mutants))
    # These come last, or the search for each mutant would spend its work on them.
    add_traits(draft, corpora[Pool.PROBE], _room(corpora[Pool.PROBE], size))
    _finish(draft, corpora, size)
    cases = tuple(laid_out(draft.in_order(), oracle, seed))
    return Suite(seed, cases, input_rules(oracle, cases, [*shown, *hidden]))


def _check(oracle: Oracle, corpus: Corpus) -> None:
    answers = [answer for answers in corpus.by_flavour.values() for answer in answers]
    if not answers:
        for derivation in islice(corpus.derivations(), 1):
            oracle.observe_chosen(oracle.spelling.spell(derivation.tokens))  # it raises the more telling fault
        raise Unusable(error("no-inputs", message("suite.no-fair-input", length=oracle.bounds.length)))
    if oracle.compare == "execution" and not any(answer and is_three_address_code(answer) for answer in answers):
        raise Unusable(error("not-code", message("suite.not-code", answer=min(answers, key=len))))


def _add_shortest(draft: SuiteDraft, corpus: Corpus, size: int) -> None:
    """Of a tiny language only half, so that some of it stays hidden."""
    if empty := corpus.observe(""):
        draft.add(empty, Pool.PROBE, Kind.EMPTY if empty.expected is None else Kind.SHORTEST, Need.PROOF)
    answered = (each for each in corpus.sentences if each.expected is not None and each not in draft)
    by_length = sorted(answered, key=lambda each: len(each.input))
    shapes = {each.derivation.shape: each for each in reversed(by_length) if each.derivation}
    distinct = [each for each in by_length if each.derivation and shapes[each.derivation.shape] is each]
    for place, each in enumerate(distinct[: min(scaled(10, size), (len(by_length) + 1) // 2)]):
        draft.add(each, Pool.PROBE, Kind.SHORTEST, Need.SAMPLE if place else Need.PROOF)
    malformed = (each for each in near_misses.shortest_malformed(corpus) if each and each not in draft)
    for each in islice(malformed, scaled(3, size)):
        draft.add(each, Pool.PROBE, Kind.MALFORMED, Need.SAMPLE)


def _add_samples(draft: SuiteDraft, corpora: Mapping[Pool, Corpus], size: int) -> None:
    for pool, corpus in corpora.items():
        for quota in quotas_for(corpus):
            count = scaled(quota.probes if pool is Pool.PROBE else quota.hidden, size)
            if _is_small(corpus):
                count = min(count, max(1, len(corpus.sentences) // 16))
            sample(draft, corpus, pool, quota.kind, quota.source, count)


def _room(corpus: Corpus, size: int) -> int:
    """The size that a tiny language can fill, so that its suite is not all inputs to reject."""
    return min(size, 8 * len(corpus.sentences)) if _is_small(corpus) else size


def _is_small(corpus: Corpus) -> bool:
    """Whether the language may have fewer sentences than a suite has cases."""
    return corpus.shapes.grammar.start not in corpus.shapes.unbounded and not corpus.vocabulary.has_long_lexemes


def _finish(draft: SuiteDraft, corpora: Mapping[Pool, Corpus], size: int) -> None:
    """Meets the size, with a probe of every kind that is hidden, and no more to reject than to answer."""
    for entry in draft.of(Pool.HIDDEN):
        if entry.need is Need.SPARE and draft.is_shown(entry.observation.input) and not _is_small(corpora[entry.pool]):
            draft.remove(entry)
    _fill(draft, corpora, size)
    if draft.limit_rejections():
        _fill(draft, corpora, size)
    if not draft.guards_hidden:
        _show_every_kind(draft)
    draft.trim(size)


def _fill(draft: SuiteDraft, corpora: Mapping[Pool, Corpus], size: int) -> None:
    for source in (valid_inputs.typical, valid_inputs.leftover, *[valid_inputs.any_length] * ROUNDS_OF_PUMPING):
        lacking = size - len(draft)
        probes = max(0, min(lacking, round(PROBE_SHARE * size) - len(draft.of(Pool.PROBE))))
        counts = [(Pool.PROBE, probes), (Pool.HIDDEN, lacking - probes)]
        for pool, count in reversed(counts) if _is_small(corpora[Pool.HIDDEN]) else counts:
            if count > 0:
                sample(draft, corpora[pool], pool, Kind.TYPICAL, source, count)


def _show_every_kind(draft: SuiteDraft) -> None:
    shown = {entry.kind for entry in draft.of(Pool.PROBE)}
    for entry in sorted(draft.of(Pool.HIDDEN), key=lambda entry: len(entry.observation.input)):
        if entry.kind not in shown and entry.need is not Need.CHOSEN:
            entry.pool = Pool.PROBE
            shown.add(entry.kind)
        elif entry.kind is Kind.TYPICAL and entry.kind not in shown:
            entry.kind = Kind.SHORTEST  # the instructor's, in a language so small that it has no other sort
