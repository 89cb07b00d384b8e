"""Fits a rule of another production, or of the reference, to this one, with the student's own attributes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from grader.analysis.attributes import Attributes, attributes_of
from grader.analysis.names import names_of
from grader.notation.actions import (
    HEAD,
    Assign,
    Attribute,
    Binary,
    Expression,
    Lexeme,
    Located,
    Name,
    Text,
    rebuilt,
    walk,
)
from grader.notation.scheme import Alternative, Scheme
from grader.notation.vocabulary import NUMERIC_ATTRIBUTES, PLACE_ATTRIBUTES
from grader.repair.edits.site import Site
from grader.repair.edits.stock import COMPUTING, Model

Part = TypeVar("Part", bound=Located)
CHOICES = 4  # for each attribute of the model
FITTINGS = 16
WORK_A_LEAF = 4


class Role(NamedTuple):
    """What an operand is to its production, whatever things are called."""

    owner: str  # head, nonterminal, token or variable
    number: int  # among the body's symbols of its sort
    is_inherited: bool
    rank: int  # among its symbol's attributes of that direction
    name: str


def fitted(site: Site, model: Model, part: Part, pool: Sequence[Expression]) -> list[tuple[float, Part]]:
    """`part` of the model with operands from the pool, each way with its unlikeliness."""
    variables = names_of(model.scheme).locals | names_of(model.scheme).globals
    leaves = [
        leaf
        for leaf in dict.fromkeys(walk(part))
        if isinstance(leaf, Attribute | Lexeme) or (isinstance(leaf, Name) and leaf.word in variables)
    ]
    roles = [(each, role_of(each, site.alternative, site.scheme)) for each in pool]
    unread, is_own = site.unread, model.scheme is site.stock.scheme
    beam: list[tuple[float, tuple[Expression, ...]]] = [(0.0, ())]
    for leaf in leaves:
        wanted = role_of(leaf, model.alternative, model.scheme)
        ranked = [(distance(wanted, role, is_own) + 0.3 * (each not in unread), each) for each, role in roles]
        choices = sorted(ranked, key=_first)[: CHOICES + len(leaves) // 2]
        longer = ((far + more, (*taken, each)) for far, taken in beam for more, each in choices if each not in taken)
        beam = sorted(longer, key=_first)[:FITTINGS]
    site.stock.budget.spend(WORK_A_LEAF * (len(leaves) + 1) * (len(beam) + len(pool)))
    forms = _with_own_terminals(part, model.alternative, site)
    found = []
    for far, taken in beam:
        put: dict[Located, Located] = dict(zip(leaves, taken, strict=True))
        for more, form in enumerate(forms):
            found.append((far + 0.4 * more, rebuilt(form, put.get)))
    return found


def fitting_values(site: Site, target: Expression) -> list[Expression]:
    """Right sides for the target, on the model of other rules, the likeliest first."""
    pool = [each for each in site.operands if each != target or isinstance(each, Name)]
    wanted, found, seen = role_of(target, site.alternative, site.scheme), [], set()
    for far, model in by_likeness(site):
        if isinstance(rule := model.statement, Assign) and rule.value not in seen:
            seen.add(rule.value)
            role = role_of(rule.targets[0], model.alternative, model.scheme)
            start = far + distance(wanted, role, model.scheme is site.stock.scheme) / 2
            found += [(start + more, value) for more, value in fitted(site, model, rule.value, pool)]
    return likeliest_first(found)


def by_likeness(site: Site) -> list[tuple[float, Model]]:
    """The models, those from the productions that are most like this one first."""
    own = skeleton(site.alternative, site.scheme)
    ranked = [(_unlikeness(own, skeleton(model.alternative, model.scheme)), model) for model in site.stock.models]
    return sorted(ranked, key=lambda pair: (pair[0], pair[1].alternative.head.name != site.names[0]))


def likeliest_first(found: Sequence[tuple[float, Part]]) -> list[Part]:
    return list(dict.fromkeys(part for _, part in sorted(found, key=_first)))


def _unlikeness(own: tuple[str, ...], other: tuple[str, ...]) -> float:
    if own == other:
        return 0.0
    same_terminals = set(own) == set(other)
    return 0.3 if same_terminals or list(map(bool, own)) == list(map(bool, other)) else 1.0


def skeleton(alternative: Alternative, scheme: Scheme) -> tuple[str, ...]:
    """The body with its nonterminals left blank."""
    return tuple("" if scheme.grammar.is_nonterminal(each.name) else each.name for each in alternative.symbols[1:])


def role_of(operand: Located, alternative: Alternative, scheme: Scheme) -> Role:
    if not isinstance(operand, Attribute | Lexeme):
        return Role("variable", 0, False, 0, getattr(operand, "word", ""))
    position, symbols, is_nonterminal = operand.position, alternative.symbols, scheme.grammar.is_nonterminal
    symbol, name = symbols[position].name, getattr(operand, "name", "lexeme")
    if not is_nonterminal(symbol):
        number = sum(each.name == symbol for each in symbols[1:position])
        meaning = "val" if name in NUMERIC_ATTRIBUTES else name if name in PLACE_ATTRIBUTES else "lexeme"
        return Role("token", number, False, 0, meaning)
    own = attributes_of(scheme).get(symbol, Attributes())
    names = own.inherited if name in own.inherited else own.synthesized
    number = sum(is_nonterminal(each.name) for each in symbols[1:position])
    rank = names.index(name) if name in names else 0
    return Role("head" if position == HEAD else "nonterminal", number, name in own.inherited, rank, name)


def distance(one: Role, other: Role, share_names: bool) -> float:
    by_name = 0.0 if one.name == other.name else 0.9 if share_names else 0.3 + 0.3 * (one.rank != other.rank)
    by_place = 0.8 if one.owner != other.owner else 0.5 * (one.number != other.number)
    return by_name + by_place + 0.6 * (one.is_inherited != other.is_inherited)


def _with_own_terminals(part: Part, source: Alternative, site: Site) -> list[Part]:
    """The rule for `-` is that for `+`, with the one for the other."""
    theirs, ours = [each.name for each in source.symbols[1:]], site.names[1:]
    is_nonterminal = site.scheme.grammar.is_nonterminal
    lost = [name for name in theirs if name not in ours and not is_nonterminal(name)]
    gained = [name for name in ours if name not in theirs and not is_nonterminal(name)]
    operators = [each for each in COMPUTING if each in gained[:1]]

    def change(each: Located) -> Located | None:
        if isinstance(each, Text) and each.value.strip() in lost:
            return Text(each.value.replace(each.value.strip(), gained[0]))
        if isinstance(each, Name) and each.word in lost and gained[0].isalpha():
            return Name(gained[0])
        if isinstance(each, Binary) and each.operator in lost and operators:
            return replace(each, operator=operators[0], left=rebuilt(each.left, change))
        return None

    return list(dict.fromkeys([rebuilt(part, change), part])) if lost and gained else [part]


def _first(pair: tuple[float, object]) -> float:
    return pair[0]
