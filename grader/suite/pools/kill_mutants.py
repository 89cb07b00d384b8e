"""Adds inputs until the probes catch every mutant that can be caught, and the hidden pool does too."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice, tee

from grader.suite.inputs.corpus import Corpus
from grader.suite.inputs.neighbours import neighbours, tangles
from grader.suite.kinds import Kind
from grader.suite.model import Case, Pool
from grader.suite.mutants.suspect import Suspect
from grader.suite.pools.draft import DraftCase, Need, SuiteDraft
from grader.suite.reference.observation import Observation
from grader.suite.shrink import shrink

# Work is counted as `Oracle.cost` does and never timed, so that a suite is the same on every machine.
WORK_FOR_PROBES = 48_000
WORK_FOR_NEIGHBOURS = 32_000
WORK_FOR_HIDDEN = 10_000
TURN = 400
MOST_WORK_A_MUTANT = 16_000
HIDDEN_LOOKALIKES = 4
FIRST_PROBES = 20
VARIATIONS = 40
FLAVOURS_TRIED = 6
SHORT = 30  # characters

Search = Iterator[Observation | None]


def kill_mutants(draft: SuiteDraft, corpora: Mapping[Pool, Corpus], suspects: list[Suspect]) -> None:
    for_probes = {suspect: _search_for_probe(draft, corpora[Pool.PROBE], suspect) for suspect in suspects}
    work = WORK_FOR_PROBES * corpora[Pool.PROBE].stretch
    catches = _take_turns(for_probes, corpora[Pool.PROBE], work, partial(_keep_as_probe, draft))
    left = [suspect for suspect in suspects if suspect not in catches and not suspect.is_looser]
    catches |= _close_in(draft, corpora[Pool.PROBE], left)
    looser = [suspect for suspect in catches if suspect.is_looser]
    passed_over = corpora[Pool.HIDDEN].random.sample(looser, max(0, len(looser) - HIDDEN_LOOKALIKES))
    for_hidden = {
        suspect: _search_for_hidden(draft, corpora[Pool.HIDDEN], suspect, catch)
        for suspect, catch in catches.items()
        if suspect not in passed_over
    }
    _take_turns(for_hidden, corpora[Pool.HIDDEN], WORK_FOR_HIDDEN, partial(_keep_as_hidden, draft))


def _take_turns(
    searches: dict[Suspect, Search], corpus: Corpus, work: int, keep: Callable[[Observation], None]
) -> dict[Suspect, Observation]:
    """Every mutant gets a first turn. The work goes in equal turns to those left, most of which never differ."""
    catches: dict[Suspect, Observation] = {}
    for turn in range(MOST_WORK_A_MUTANT // TURN):
        for suspect, search in searches.items():
            if suspect not in catches and (work > 0 or not turn):
                before = corpus.work + suspect.work
                if catch := _take_turn(suspect, search, corpus):
                    catches[suspect] = catch
                    keep(catch)
                else:
                    work -= corpus.work + suspect.work - before
    return catches


def _take_turn(suspect: Suspect, search: Search, corpus: Corpus) -> Observation | None:
    until = corpus.work + suspect.work + TURN
    for candidate in search:
        if candidate and suspect.is_caught_by(candidate):
            return candidate
        suspect.work += 1
        if corpus.work + suspect.work >= until:
            break
    return None


def _search_for_probe(draft: SuiteDraft, corpus: Corpus, suspect: Suspect) -> Search:
    """Short probes or specimens; then in turn the rest of the suite, inputs drawn for other mutants, and its own."""
    probes = _likeliest_first(draft.of(Pool.PROBE))
    short = [each for each in probes if len(each.input) <= SHORT]
    yield from short[:FIRST_PROBES]
    yield from _bred_for(suspect, probes, corpus) if corpus.oracle.lab.takes_whole_programs else ()
    yield from corpus.specimens
    yield from () if corpus.specimens and not suspect.is_looser else short
    hidden = draft.of(Pool.HIDDEN)
    # One of the instructor's inputs stays hidden whatever it shows, but another like it may be a probe.
    secrets = (entry.observation for entry in hidden if entry.need is Need.CHOSEN and not draft.guards_hidden)
    for secret in filter(suspect.is_caught_by, secrets):
        variations = (corpus.varied(secret) for _ in range(VARIATIONS))
        yield from (None if found is None or secret.input in found.input else found for found in variations)
    others = (
        [] if suspect.is_looser else [*probes, *(entry.observation for entry in hidden if entry.need < Need.CHOSEN)]
    )
    rest = iter(_shortest_first(others))
    shared = len(corpus.sentences)
    for found in suspect.search(corpus):
        yield found
        yield next(rest, None)
        yield from corpus.sentences[shared:][-2:]
        shared = len(corpus.sentences)


def _bred_for(suspect: Suspect, probes: list[Observation], corpus: Corpus) -> Search:
    """In a lab, few programs reach any one rule. Those that the rule rejects tell most about its test."""
    rules = [corpus.oracle.reference.alternatives[index].span for index in suspect.mutant.productions]
    lines = {line for span in rules if span for line in range(span.line, span.end_line + 1)}
    yield from [each for each in probes if not suspect.mutant.productions.isdisjoint(each.productions)][:FIRST_PROBES]
    rejected = (each for each in corpus.sentences if each.broken_rule and each.broken_rule.line in lines)
    yield from _shortest_first(rejected)[:FIRST_PROBES]
    if not lines:  # a function's mutant may show in any error
        yield from (each for each in probes if each.broken_rule)


def _close_in(draft: SuiteDraft, corpus: Corpus, suspects: list[Suspect]) -> dict[Suspect, Observation]:
    """For the mutants that chance has missed. All share the neighbours of the shortest input of each flavour."""
    flavours = ([each for same in answers.values() for each in same] for answers in corpus.by_flavour.values())
    plainest = _shortest_first(_shortest_first(answered)[0] for answered in flavours)[:FLAVOURS_TRIED]
    shared = tee((found for origin in plainest for found in neighbours(corpus, origin)), len(suspects))
    searches = {
        suspect: _search_nearby(corpus, suspect, common) for suspect, common in zip(suspects, shared, strict=True)
    }
    return _take_turns(searches, corpus, WORK_FOR_NEIGHBOURS, partial(_keep_as_probe, draft))


def _search_nearby(corpus: Corpus, suspect: Suspect, common: Search) -> Search:
    """Next to an input on which the mutant is half the way to a wrong answer, or else to a plain one."""
    cores: dict[tuple[int, ...], Observation] = {}
    for lead in suspect.leads:
        if (core := _core_of(lead, corpus, suspect)) and core.derivation and core.derivation.shape not in cores:
            cores[core.derivation.shape] = core
            yield core
            yield from tangles(corpus, core)
    for core in cores.values():
        yield from neighbours(corpus, core)
    yield from common


def _core_of(lead: Observation, corpus: Corpus, suspect: Suspect) -> Observation | None:
    """The lead without its other errors, which would hide the mutant's from any neighbour."""

    def is_lead(case: Case) -> bool:
        corpus.work += corpus.oracle.cost(case.input)
        return suspect.goes_astray_on(corpus.oracle.observe_chosen(case.input))

    return corpus.observe(shrink(corpus.oracle, lead.case(Pool.PROBE, Kind.SUBTLE), is_lead, ()).input)


def _shortest_first(observations: Iterable[Observation]) -> list[Observation]:
    return sorted(observations, key=lambda each: len(each.input))


def _keep_as_probe(draft: SuiteDraft, catch: Observation) -> None:
    """A hidden input that is needed becomes a probe, unless it is the last sentence there."""
    entry = draft.add(catch, Pool.PROBE, _kind_of(catch))
    entry.require(Need.PROOF)
    if draft.guards_hidden:
        return
    others = [other for other in draft.of(Pool.HIDDEN) if other is not entry]
    if entry.pool is Pool.HIDDEN and entry.need < Need.CHOSEN and any(other.observation.tree for other in others):
        entry.pool = Pool.PROBE


def _search_for_hidden(draft: SuiteDraft, corpus: Corpus, suspect: Suspect, probe: Observation) -> Search:
    yield from (each for each in _likeliest_first(draft.of(Pool.HIDDEN)) if len(each.input) <= SHORT)
    for aimed in islice(suspect.search(corpus), VARIATIONS):
        for found in (aimed, corpus.varied(probe), corpus.varied(probe)):
            yield None if found is None or found in draft or draft.is_shown(found.input) else found


def _keep_as_hidden(draft: SuiteDraft, catch: Observation) -> None:
    draft.add(catch, Pool.HIDDEN, _kind_of(catch)).require(Need.SAMPLE)


def _likeliest_first(entries: list[DraftCase]) -> list[Observation]:
    """Short inputs are cheap, and one that is needed anyway costs no place in the suite."""
    ranked = sorted(entries, key=lambda entry: (_length(entry) > SHORT, -entry.need, _length(entry)))
    return [entry.observation for entry in ranked]


def _length(entry: DraftCase) -> int:
    return len(entry.observation.input)


def _kind_of(observation: Observation) -> Kind:
    if observation.expected is not None:
        return Kind.SUBTLE
    return Kind.CONDITION if observation.tree else Kind.LOOKALIKE
