"""Turns drafts into fair inputs, within a budget that counts work and never time."""

from collections.abc import Iterable, Iterator, Sequence

from grader.judge.aiming.hosts import Hosts
from grader.judge.running.aimed_cases import aimed_case

# Strings of tokens for one purpose, of which the first fair one is taken; a valid one is preferred.
Draft = Iterable[Sequence[str]]

COST_OF_A_DRAFT = 4
DEARNESS_OF_EXECUTION = 3  # marking an answer then takes longer than finding it


def fair_inputs(hosts: Hosts, drafts: Iterable[Draft], work: int, known: Iterable[str] = ()) -> Iterator[str]:
    """`work` is counted as in `Oracle.cost`. The `known` inputs have been run already."""
    oracle, seen, judged = hosts.oracle, set(known), set[str]()
    dearness = DEARNESS_OF_EXECUTION if oracle.compare == "execution" else 1
    for draft in drafts:
        chosen = None
        work -= COST_OF_A_DRAFT
        for tokens in draft:
            work -= COST_OF_A_DRAFT
            if (
                sum(map(len, tokens)) > hosts.longest
                or len(text := hosts.spelling.spell_loosely(tokens)) > hosts.longest
            ):
                continue
            work -= 0 if text in judged else oracle.cost(text) * dearness
            judged.add(text)
            case = aimed_case(oracle, text)
            if case and case.expected is None:
                chosen = text if chosen is None else chosen
            elif case and all(map(hosts.is_fair, hosts.spelling.tokens(text))):
                chosen = text
                break
        if chosen is not None and chosen not in seen:
            seen.add(chosen)
            yield chosen
        if work <= 0:
            return
