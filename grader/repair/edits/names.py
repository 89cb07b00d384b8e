"""Edits of a word or an attribute's name. One that is wrong in the same way throughout is one slip."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from grader.analysis.names import names_of
from grader.builtins.registry import BUILTINS
from grader.notation.actions import Attribute, Call, Located, Name, Text, rebuilt, walk
from grader.notation.scheme import Alternative
from grader.repair.edits.model import Change, Edit
from grader.repair.edits.site import Site
from grader.repair.edits.spots import Spot
from grader.repair.edits.stock import WORD
from grader.repair.edits.within_rules import Variant, edits_by
from grader.spelling import POSSIBLE, closest


def misspellings(site: Site) -> Iterator[Edit]:
    yield from edits_by(site, partial(_respelt, site))
    yield from _renamed_attributes(site)
    for word in dict.fromkeys(part for part in site.alternative.inside if isinstance(part, Text | Name)):
        for change, other in _respelt(site, Spot(word, None, "", lambda each: each)):
            yield from _throughout(site, change, site.scheme.alternatives, partial(_is, word), partial(_given, other))


def _renamed_attributes(site: Site) -> Iterator[Edit]:
    """In this production, or in all of its head's."""
    used = [
        part for part in site.alternative.inside if isinstance(part, Attribute) and not site.is_token(part.position)
    ]
    wanted = dict.fromkeys(each.name for each in site.unset)
    siblings = [each for each in site.scheme.alternatives if each.head.name == site.names[0]]
    for old in dict.fromkeys(part.name for part in used):
        for new in (name for name in wanted if name != old):
            change = Change.SPELLING if closest(old, [new], POSSIBLE) else Change.ATTRIBUTE
            rename = partial(replace, name=new)
            yield from _throughout(site, change, [site.alternative], partial(_is_called, old, None), rename)
            yield from _throughout(site, change, siblings, partial(_is_called, old, site.names[0]), rename)


def _is(word: Located, alternative: Alternative, part: Located) -> bool:
    return part == word


def _given(word: Located, part: Located) -> Located:
    return word


def _is_called(name: str, symbol: str | None, alternative: Alternative, part: Located) -> bool:
    return (
        isinstance(part, Attribute) and part.name == name and symbol in (None, alternative.symbols[part.position].name)
    )


def _throughout(
    site: Site,
    change: Change,
    among: Sequence[Alternative],
    is_wrong: Callable[[Alternative, Located], bool],
    right: Callable[[Any], Located],
) -> Iterator[Edit]:
    """Nothing, unless it is wrong more than once."""

    def mended(each: Alternative) -> Alternative:
        return rebuilt(each, lambda part: right(part) if is_wrong(each, part) else None)

    ordered = sorted(among, key=lambda each: each is not site.alternative)
    parts = tuple(part for each in ordered for part in each.inside if is_wrong(each, part))
    rules = [rule for rule in site.rules.values() if any(is_wrong(site.alternative, part) for part in walk(rule))]
    if len(parts) > 1 and rules:
        alternatives = tuple(mended(each) if each in among else each for each in site.scheme.alternatives)
        yield Edit(change, site.index, None, replace(site.scheme, alternatives=alternatives), rules[0], None, parts)


def _respelt(site: Site, spot: Spot) -> Iterator[Variant]:
    part, stock = spot.part, site.stock
    others: list[Located] = []
    match part:
        case Text(value):
            words = [(word, stock.right_spelling(word)) for word in dict.fromkeys(WORD.findall(value))]
            others += [Text(value.replace(word, right)) for word, right in words if right]
            others += [Text(right) for right in [closest(value, stock.texts, POSSIBLE)] if right and len(value) > 2]
        case Name(word) if word not in names_of(site.scheme).globals or spot.member == "targets":
            variables = [each.word for each in site.operands if isinstance(each, Name)]
            rights = (closest(word, variables, POSSIBLE) if word not in variables else None, stock.right_spelling(word))
            others += [Name(right) for right in rights if right]
        case Call(function, arguments) if function not in BUILTINS:
            rights = (stock.right_spelling(function), closest(function, BUILTINS, POSSIBLE))
            others += [Call(right, arguments) for right in rights if right]
        case Attribute(position, name):
            pool = site.unset if spot.member == "targets" else site.operands if site.is_unknown(part) else []
            names = [each.name for each in pool if isinstance(each, Attribute) and each.position == position]
            others += [Attribute(position, right) for right in [closest(name, names, POSSIBLE)] if right]
    return ((Change.SPELLING, other) for other in dict.fromkeys(others))
