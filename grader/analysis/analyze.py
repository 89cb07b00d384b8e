"""Everything that can be said of a scheme without running it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from grader.analysis.attributes import Attributes, attributes_of
from grader.analysis.circularity import circularity, describe_cycle
from grader.analysis.faults.attributes import AttributeChecks
from grader.analysis.faults.grammar import describe_ambiguity, useless_symbols
from grader.analysis.faults.names import name_faults
from grader.analysis.names import uses_stack
from grader.analysis.order.graph import Value
from grader.analysis.placement import placement_faults
from grader.analysis.properties import PROPERTIES, holds, reasons_against
from grader.analysis.size_limits import too_complex
from grader.diagnostics import Diagnostic, Severity, Unusable, note, warning
from grader.grammar.examples import Ambiguity, find_ambiguity
from grader.grammar.lexer import lexer_for
from grader.grammar.sets import END, first_sets, follow_sets, nullable
from grader.messages import message
from grader.notation.scheme import Scheme

MOST_DIAGNOSTICS = 50


@dataclass(frozen=True)
class Analysis:
    """Not being LL(1) is no fault, so the reasons against each property are kept apart from the diagnostics."""

    scheme: Scheme
    diagnostics: tuple[Diagnostic, ...]  # in the order of the text
    ambiguity: Ambiguity | None = None
    given: tuple[str, ...] = ()  # the root's attributes that come from outside

    @property
    def has_errors(self) -> bool:
        return any(diagnostic.severity is Severity.ERROR for diagnostic in self.diagnostics)

    @property
    def attributes(self) -> Mapping[str, Attributes]:
        return attributes_of(self.scheme)

    @cached_property
    def properties(self) -> dict[str, bool]:
        return {name: holds(name, self.scheme, self.given) for name in PROPERTIES}

    def why_not(self, name: str) -> tuple[Diagnostic, ...]:
        """Notes on why a property does not hold; none if it does."""
        return () if self.properties[name] else reasons_against(name, self.scheme, self.given)

    @cached_property
    def explanations(self) -> dict[str, tuple[Diagnostic, ...]]:
        """`why_not` for each property that does not hold."""
        return {name: self.why_not(name) for name, held in self.properties.items() if not held}

    @property
    def first(self) -> dict[str, tuple[str, ...]]:
        """FIRST of each nonterminal as the textbook writes it, with ε."""
        grammar = self.scheme.grammar
        sets, empty = first_sets(grammar), nullable(grammar)
        return {head: (*sorted(sets[head]), *(["ε"] if head in empty else [])) for head in grammar.alternatives}

    @property
    def follow(self) -> dict[str, tuple[str, ...]]:
        """FOLLOW of each nonterminal, with `$` for the end of the input; a terminal `$` is in quotes."""
        shown = {END: "$", "$": "'$'"}
        return {
            head: tuple(shown.get(name, name) for name in sorted(names, key=lambda name: (name == END, name)))
            for head, names in follow_sets(self.scheme.grammar).items()
        }


def analyze(scheme: Scheme, *, inherit: Collection[str] = (), result: str | None = None) -> Analysis:
    """`inherit` names the attributes given to the root, and `result` the one that is asked of it. Never raises."""
    try:
        lexer_for(scheme.grammar)
        ambiguity = find_ambiguity(scheme.grammar)
    except Unusable as unusable:
        return Analysis(scheme, unusable.diagnostics, given=tuple(inherit))
    found = list(islice(_faults(scheme, inherit, result), MOST_DIAGNOSTICS + 1))
    if ambiguity:
        found.append(describe_ambiguity(ambiguity, scheme))
    diagnostics = sorted(found[:MOST_DIAGNOSTICS], key=lambda each: (each.span is None, each.span))
    if len(found) > MOST_DIAGNOSTICS:
        diagnostics.append(note("too-many-faults", message("analysis.too-many-faults", count=MOST_DIAGNOSTICS)))
    return Analysis(scheme, tuple(diagnostics), ambiguity, tuple(inherit))


def _faults(scheme: Scheme, given: Collection[str], result: str | None) -> Iterator[Diagnostic]:
    if refusal := too_complex(scheme):
        yield refusal
        return
    checks = AttributeChecks(scheme, given, result)
    excused: set[tuple[int, Value]] = set(checks.mixed_uses())
    if not uses_stack(scheme):  # there, values pass through slots that no rule names
        yield from checks.faults()
    found = circularity(scheme)
    for cycle in found.cycles:
        involved = {(link.production, link.target) for link in cycle.links}
        if excused.isdisjoint(involved):
            yield describe_cycle(cycle, scheme)
        if all(link.production == cycle.production for link in cycle.links):
            excused |= involved  # no placement of these rules could be right
    if not found.decided:
        yield warning("too-complex", message("analysis.circularity-undecided"))
    yield from placement_faults(scheme, excused)
    yield from name_faults(scheme)
    yield from useless_symbols(scheme)
