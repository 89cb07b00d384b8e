"""Keeps of a system only what its answer depends on. An attribute that is only ever printed becomes its text."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from grader.proof.equations.model import ROOT, TOKEN_TEXT, Equations, Interface, System
from grader.proof.terms import sorts
from grader.proof.terms.model import VARIABLE, Term, replaced, subterms, variable
from grader.proof.terms.shown import SHOW, Spacing, shown

Named = tuple[str, str]  # a symbol and one of its attributes


def sliced(system: System, spacing: Spacing, wanted: Iterable[str]) -> System:
    """`wanted` are attributes of the root."""
    exact: set[Named] = {(ROOT, name) for name in wanted}
    printed: set[Named] = set()
    everyone = [equations for own in system.productions.values() for equations in own]

    def needed(equations: Equations) -> dict[tuple[int, str], Term]:
        named = ((key, _named(equations, key), value) for key, value in equations.values.items())
        return {key: v if name in exact else shown(spacing, v) for key, name, v in named if name in exact | printed}

    known = None
    while known != (known := (len(exact), len(printed))):
        for equations in everyone:
            for term in replace(equations, values=needed(equations)).terms:
                for read, is_printed in _reads(term, spacing):
                    (printed if is_printed else exact).add(_named(equations, read.detail))
    printed -= exact

    def as_text(equations: Equations, term: Term) -> Term:
        reads = (read for read, _ in _reads(term, spacing) if _named(equations, read.detail) in printed)
        return replaced(term, {shown(spacing, read): variable(read.detail, sorts.SHOWN) for read in reads})

    def kept(symbol: str, own: dict[str, int]) -> dict[str, int]:
        live = (name for name in own if (symbol, name) in exact | printed or name == TOKEN_TEXT)
        return {name: sorts.SHOWN if (symbol, name) in printed else own[name] for name in live}

    result = rewritten(
        replace(system, productions=_each(system, lambda own: replace(own, values=needed(own)))), as_text
    )
    interfaces = {
        symbol: Interface(kept(symbol, dict(own.inherited)), kept(symbol, dict(own.synthesized)))
        for symbol, own in system.interfaces.items()
    }
    return replace(result, interfaces=interfaces)


def rewritten(system: System, change: Callable[[Equations, Term], Term]) -> System:
    def changed(own: Equations) -> Equations:
        values = {key: change(own, value) for key, value in own.values.items()}
        return replace(own, values=values, stops=tuple((stop, change(own, test)) for stop, test in own.stops))

    return replace(system, productions=_each(system, changed))


def terms_of(system: System) -> Iterator[Term]:
    for own in system.productions.values():
        for equations in own:
            for term in equations.terms:
                yield from subterms(term)


def _each(system: System, change: Callable[[Equations], Equations]) -> dict[str, tuple[Equations, ...]]:
    return {head: tuple(map(change, own)) for head, own in system.productions.items()}


def _named(equations: Equations, key: tuple[int, str]) -> Named:
    return (equations.head, *equations.body)[key[0]], key[1]


def _reads(term: Term, spacing: Spacing) -> Iterator[tuple[Term, bool]]:
    """Its variables, each with whether its printed form would do there."""
    if term.operator is VARIABLE:
        yield term, False
    elif term.operator is SHOW and (read := term.arguments[0]).operator is VARIABLE:
        is_plain = sorts.within(read.sort, sorts.NUMBER | sorts.BOOLEAN) or read.detail[1] == TOKEN_TEXT
        yield read, not is_plain and not (spacing.sees_edges and sorts.at_any_depth(read.sort) & sorts.EDGED)
    else:
        for argument in term.arguments:
            yield from _reads(argument, spacing)
