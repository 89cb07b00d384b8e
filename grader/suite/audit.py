"""Tells how well a suite catches the reference's mutants, and which of those it misses behave differently at all."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from grader.diagnostics import Diagnostic, Span, error
from grader.messages import Message, message
from grader.notation.printer import show_alternative
from grader.notation.scheme import Scheme
from grader.suite.inputs.corpus import Corpus
from grader.suite.inputs.exploration import explored
from grader.suite.inputs.valid_inputs import LEAST_LONG
from grader.suite.kinds import LONG_KINDS, Kind
from grader.suite.model import Case, Pool, Suite
from grader.suite.mutants.catalog import mutants_of
from grader.suite.mutants.model import Mutation
from grader.suite.mutants.suspect import Suspect, suspects
from grader.suite.pools.quotas import quotas_for
from grader.suite.reference.observation import Observation
from grader.suite.reference.oracle import Oracle
from grader.suite.shrink import shrink

SAMPLE_ROUNDS = 10  # each draws as many of every kind as a suite of 200 has
ROUNDS_WITH_PROGRAMS = 1  # a model or a checker takes a run in the sandbox for each input
AIMED_ATTEMPTS = 200
MOST_LONG = 80


@dataclass(frozen=True)
class Survivor:
    """A mutant that passes the whole suite, and an input on which it is wrong. None is a rejection."""

    kind: Mutation
    message: Message  # it quotes the reference, so it is for staff only
    span: Span | None
    input: str
    expected: str | None
    actual: str | None

    def diagnostic(self) -> Diagnostic:
        return error("surviving-mutant", self.message, self.span, message("suite.add-input", input=self.input))


@dataclass(frozen=True)
class MutantAudit:
    total: int  # those that behave differently: the killed ones and the survivors
    killed: int
    equivalent: int  # those that no input of a far larger sample tells from the reference
    survivors: tuple[Survivor, ...]


def audit_mutants(oracle: Oracle, suite: Suite, rivals: Sequence[Scheme] = ()) -> MutantAudit:
    cases = sorted((oracle.observe_chosen(case.input) for case in suite.cases), key=lambda each: len(each.input))
    # A looser grammar is tried on short inputs alone, and layout only lengthens one.
    cases += [oracle.as_plain(case) for case in cases if oracle.layout and case.tree is None]
    everyone = suspects(oracle, mutants_of(oracle, rivals))
    uncaught = [suspect for suspect in everyone if not any(map(suspect.is_caught_by, cases))]
    witnesses: dict[Suspect, Observation] = {}
    if uncaught:
        corpus = explored(oracle, f"{suite.seed}/audit", [case for case in cases if case.tree][:20])
        witnesses = _witnesses(corpus, uncaught)
    survivors = [_survivor(oracle, suspect, witness) for suspect, witness in witnesses.items()]
    killed = len(everyone) - len(uncaught)
    return MutantAudit(killed + len(survivors), killed, len(uncaught) - len(survivors), tuple(survivors))


def _witnesses(corpus: Corpus, uncaught: list[Suspect]) -> dict[Suspect, Observation]:
    witnesses: dict[Suspect, Observation] = {}
    # An input at a time, since `execution` prepares each expected answer once and remembers only so many.
    for observation in _large_sample(corpus):
        witnesses |= {
            each: observation for each in uncaught if each not in witnesses and each.is_caught_by(observation)
        }
    for suspect in uncaught:
        aimed = filter(
            None, islice(suspect.search(corpus), AIMED_ATTEMPTS // (4 if corpus.oracle.lab.runs_programs else 1))
        )
        if suspect not in witnesses and (witness := next(filter(suspect.is_caught_by, aimed), None)):
            witnesses[suspect] = witness
    return witnesses


def _large_sample(corpus: Corpus) -> list[Observation]:
    drawn = [
        quota.source(corpus)
        for round_ in range(ROUNDS_WITH_PROGRAMS if corpus.oracle.lab.runs_programs else SAMPLE_ROUNDS)
        for quota in quotas_for(corpus)
        if round_ < 2 or quota.kind not in LONG_KINDS
        for _ in range(quota.probes + quota.hidden)
    ]
    distinct = dict.fromkeys([*corpus.sentences, *filter(None, drawn)])
    by_length = sorted(distinct, key=lambda each: len(each.input))
    # Long inputs take most of the time, and seldom show what no short one does.
    short = sum(len(each.input) <= LEAST_LONG for each in by_length)
    return by_length[:short] + by_length[short :: 1 + (len(by_length) - short) // MOST_LONG]


def _survivor(oracle: Oracle, suspect: Suspect, witness: Observation) -> Survivor:
    def shows_it(case: Case) -> bool:
        return suspect.is_caught_by(oracle.observe_chosen(case.input))

    case = shrink(oracle, witness.case(Pool.PROBE, Kind.SUBTLE), shows_it, ())
    # On one line, as it is to be pasted into `inputs`.
    plain = oracle.as_plain(oracle.observe_chosen(case.input))
    case, run = plain.case(case.pool, case.kind), suspect.run(plain)
    mutant, actual = suspect.mutant, oracle.semantic_error(run) or oracle.answer(run)
    mistake = message(f"suite.mutant-{mutant.kind}")
    if mutant.changed is not None:
        rule = show_alternative(mutant.scheme.alternatives[mutant.changed], mutant.scheme)
        mistake = message("suite.mistake-in", mistake=mistake, rule=rule)
    gives = message("suite.no-answer") if oracle.fails(run) else _shown(actual)
    if oracle.lab.model and not run.rejects:  # the answer would be the model's
        gives = message("labs.an-answer")
    text = message("suite.survivor", mistake=mistake, input=case.input, expected=_shown(case.answer), actual=gives)
    return Survivor(mutant.kind, text, mutant.span, case.input, case.answer, actual)


def _shown(answer: str | None) -> Message:
    return message("suite.rejection") if answer is None else message("suite.answer", answer=answer)
