"""An answer may call the given scheme's nonterminals and attributes by the names of another book: `C.t` for `B.true`.

A name is taken for a given one only if the given scheme lacks the first, and the answer never uses the second.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from grader.diagnostics import note
from grader.messages import message
from grader.notation.actions import Assign, Attribute, Located, rebuilt
from grader.notation.faults import Findings
from grader.notation.scheme import Alternative, Scheme, Symbol


def in_the_names_of(given: Scheme, asked: Scheme, own: Scheme, findings: Findings) -> Scheme:
    """`asked` is the reference with only the rules that are left to the student."""
    nonterminals = _nonterminals_meant(given, asked, own)
    own = _with_symbols(own, nonterminals)
    attributes = _attributes_meant(given, asked, own)
    renamed = _with_attributes(own, attributes)
    if _contradicts(renamed, given, attributes.values()):
        renamed, attributes = own, {}
    for word, name in (nonterminals | attributes).items():
        findings.remark(note("assumed-reading", message("given.other-name", word=word, name=name)))
    return renamed


def _nonterminals_meant(given: Scheme, asked: Scheme, own: Scheme) -> dict[str, str]:
    """By the productions in whose bodies they stand. One that the answer defines must be part of a copy."""
    written = {symbol.name for each in own.alternatives for symbol in each.symbols}
    known = {symbol.name for each in given.alternatives for symbol in each.symbols}
    words = written - known - {each.name for each in asked.terminals}
    bearers = {owner for owner, _ in _attributes(own.alternatives)}
    meant: dict[str, str] = {}
    for word in sorted(words & bearers):
        model = given if own.grammar.is_nonterminal(word) else asked
        users = [each for each in own.grammar.productions if word in each.body and each.head != word]
        names = [
            name
            for name in given.grammar.alternatives.keys() - written - set(meant.values())
            if any(
                replace(each, body=tuple(name if part == word else part for part in each.body))
                in model.grammar.productions
                for each in users
            )
        ]
        meant |= {word: names[0]} if len(names) == 1 else {}
    return meant


def _attributes_meant(given: Scheme, asked: Scheme, own: Scheme) -> dict[str, str]:
    """One name begins the other, and the answer cannot do without the given one."""
    theirs, ours = set(_attributes(given.alternatives)), set(_attributes(own.alternatives))
    used, known = ({name for _, name in each} for each in (ours, theirs))
    lacking = theirs.intersection(_attributes(asked.alternatives))
    pairs = {
        (word, name)
        for owner, word in ours
        for other, name in lacking
        if owner == other and given.grammar.is_nonterminal(owner) and word not in known and name not in used
        if word.lower().startswith(name.lower()) or name.lower().startswith(word.lower())
    }
    return dict(sorted(pair for pair in pairs if all(other == pair or set(other).isdisjoint(pair) for other in pairs)))


def _contradicts(own: Scheme, given: Scheme, names: Collection[str]) -> bool:
    """An attribute that has other rules than the given one's is the student's own."""
    rules = {
        each.production: [rule for rule in each.statements if isinstance(rule, Assign)] for each in given.alternatives
    }
    return any(
        rule != other and isinstance(target, Attribute) and target.name in names and target in other.targets
        for each in own.alternatives
        for rule in each.statements
        if isinstance(rule, Assign)
        for target in rule.targets
        for other in rules.get(each.production, ())
    )


def _attributes(alternatives: Iterable[Alternative]) -> Iterator[tuple[str, str]]:
    for each in alternatives:
        yield from (
            (each.symbols[part.position].name, part.name) for part in each.inside if isinstance(part, Attribute)
        )


def _with_symbols(scheme: Scheme, names: Mapping[str, str]) -> Scheme:
    def renamed(part: Located) -> Located | None:
        return replace(part, name=names[part.name]) if isinstance(part, Symbol) and part.name in names else None

    return (
        replace(scheme, alternatives=tuple(rebuilt(each, renamed) for each in scheme.alternatives)) if names else scheme
    )


def _with_attributes(scheme: Scheme, names: Mapping[str, str]) -> Scheme:
    def renamed(alternative: Alternative) -> Alternative:
        tokens = {at for at, each in enumerate(alternative.symbols) if each.name in terminals}
        return rebuilt(
            alternative,
            lambda part: (
                replace(part, name=names[part.name])
                if isinstance(part, Attribute) and part.name in names and part.position not in tokens
                else None
            ),
        )

    terminals = {each.name for each in scheme.terminals if each.pattern is not None}
    return replace(scheme, alternatives=tuple(map(renamed, scheme.alternatives))) if names else scheme
