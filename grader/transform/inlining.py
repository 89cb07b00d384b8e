"""Substitution: a production's first symbol gives way to each of its bodies, and its attributes become locals."""

import re
from collections.abc import Sequence
from dataclasses import replace

from grader.analysis.attributes import attributes_of
from grader.analysis.names import names_of, unused, words_of
from grader.notation.actions import HEAD, Assign, Attribute, Name, substituted
from grader.notation.scheme import Alternative, Scheme
from grader.transform.rewriting import (
    Step,
    Variable,
    by_head,
    moved,
    split_at_first_symbol,
    steps_of,
    variables_in,
    with_alternatives,
    with_steps,
)

FIRST = 1


def inlined(scheme: Scheme, index: int) -> Scheme:
    """A -> B γ becomes A -> δ γ for each B -> δ."""
    host = scheme.alternatives[index]
    attributes, first = attributes_of(scheme), host.symbols[FIRST].name
    before, _, after = split_at_first_symbol(steps_of(host))
    taken = words_of(scheme)

    def fresh(wanted: str) -> Name:
        taken.add(word := unused(re.sub(r"\W", "", wanted), taken))
        return Name(word)

    # A copy of the head's inherited attribute needs no local, and stays a copy that later steps can recognise.
    stand_ins: dict[Variable, Variable] = {}
    for step in list(before):
        match step:
            case Assign((Attribute(1) as target,), Attribute(0, name)) if name in attributes[host.head.name].inherited:
                stand_ins[target] = Attribute(HEAD, name)
                before.remove(step)
    for name in (*attributes[first].inherited, *attributes[first].synthesized):
        stand_ins.setdefault(Attribute(FIRST, name), fresh(f"{first}_{name}"))
    shared = [v for v in variables_in(host.items) if isinstance(v, Name) and v.word in names_of(scheme).locals]
    renamed: dict[Variable, Variable] = {local: fresh(local.word) for local in shared}

    def in_guest(variable: Variable) -> Variable:
        if isinstance(variable, Attribute) and variable.position == HEAD:
            return stand_ins[replace(variable, position=FIRST)]
        return renamed.get(variable, variable)

    def joined(guest: Alternative) -> Alternative:
        def in_host(steps: Sequence[Step]) -> list[Step]:
            growth = len(guest.production.body) - 1
            return [substituted(step, lambda v: stand_ins.get(v) or moved(v, growth)) for step in steps]

        middle = [substituted(step, in_guest) for step in steps_of(guest)]
        return with_steps(host, [*in_host(before), *middle, *in_host(after)])

    made = [joined(guest) for guest in by_head(scheme)[first]]
    return with_alternatives(scheme, [*scheme.alternatives[:index], *made, *scheme.alternatives[index + 1 :]])
