"""The inputs that are aimed at a scheme: its own sentences, its own tokens, and the constants in its rules."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice

from grader.grammar.correspondence import correspondence
from grader.grammar.derive import Sentence, sentence_using
from grader.grammar.model import Grammar
from grader.grammar.rejection import GaveUp
from grader.judge.aiming.choosing import Draft, fair_inputs
from grader.judge.aiming.hosts import Hosts, Tokens, hosts_for
from grader.judge.aiming.numbers import Constant, around_number, packed
from grader.judge.aiming.sentences import sentences_with_pairs, written
from grader.judge.aiming.token_patterns import differences
from grader.judge.aiming.words import as_lexeme
from grader.judge.running.marking import Marking
from grader.notation.actions import (
    Binary,
    Call,
    Condition,
    Conditional,
    If,
    Located,
    Name,
    Number,
    StackField,
    Text,
    walk,
)
from grader.notation.scheme import Scheme
from grader.suite.reference.constants import COMPARISONS
from grader.suite.turns import in_turn

# In the units of `Oracle.cost`. Most schemes have no constant that the reference lacks, and spend none on them.
WORK_ON_SENTENCES, WORK_ON_TOKENS, WORK_ON_CONSTANTS = 5000, 2000, 12000
MOST_LIKELY_SENTENCES = 6
MOST_CONSTANTS = 24
HOSTS_A_TOKEN = 2
KEYED = ("enter", "lookup")  # their first argument is a name

Lexemes = Mapping[str, Sequence[str]]


def aimed_at(scheme: Scheme, marking: Marking) -> Iterator[str]:
    """Nothing is worked out before the first input is asked for."""
    hosts, grammar = hosts_for(marking.exercise), scheme.grammar
    try:
        lexemes = hosts.lexemes(grammar)
    except GaveUp:
        return
    shown = [case.input for case in marking.shown]
    yield from fair_inputs(hosts, _own_sentences(grammar, hosts, lexemes), WORK_ON_SENTENCES, shown)
    yield from fair_inputs(hosts, _own_tokens(grammar, hosts, lexemes), WORK_ON_TOKENS, shown)
    yield from fair_inputs(hosts, _own_constants(scheme, hosts, lexemes), WORK_ON_CONSTANTS, shown)


def _own_sentences(grammar: Grammar, hosts: Hosts, lexemes: Lexemes) -> Iterator[Draft]:
    """Each production and then each pair, those that the reference lacks first. The suite has the reference's own."""
    if set(grammar.terminals) == set(hosts.grammar.terminals) and correspondence(grammar, hosts.grammar):
        return
    known = set(hosts.grammar.productions)
    indexes = sorted(range(len(grammar.productions)), key=lambda index: grammar.productions[index] in known)
    singles = (sentence for index in indexes if (sentence := sentence_using(grammar, index)) is not None)
    alike = {terminal: texts[:1] for terminal, texts in lexemes.items()}
    for sentence in chain(singles, in_turn(sentences_with_pairs(grammar, index) for index in indexes)):
        yield [written(sentence, lexemes), written(sentence, alike)]


def _own_tokens(grammar: Grammar, hosts: Hosts, lexemes: Lexemes) -> Iterator[Draft]:
    """Each token class is compared with the one that the reference reads its tokens as."""
    patterns = {terminal.name: terminal.pattern for terminal in hosts.grammar.terminals if terminal.pattern}

    def drafts(terminal: str, own: str) -> Iterator[Draft]:
        other = hosts.class_of(lexemes[terminal][0]) or terminal
        if other in patterns and own != patterns[other]:
            for text in differences(own, patterns[other]):
                yield from islice(as_lexeme(hosts, text, other), HOSTS_A_TOKEN)

    return in_turn(drafts(terminal.name, terminal.pattern) for terminal in grammar.terminals if terminal.pattern)


def _own_constants(scheme: Scheme, hosts: Hosts, lexemes: Lexemes) -> Iterator[Draft]:
    """The suite has met the reference's own constants, so those that are new come first."""
    places = _constants_in(scheme)
    known = _constants_in(hosts.oracle.reference)
    tested, tested_there = _tested(scheme), _tested(hosts.oracle.reference)
    new = sorted(places.keys() - known.keys() - {0, 1}, key=lambda each: (not tested[each], str(each)))
    new += [each for each in places if each in (*known, 0, 1) and tested[each] > tested_there[each]]
    ways = []
    for constant in new[:MOST_CONSTANTS]:
        likely = _sentences_using(scheme.grammar, places[constant], lexemes)
        if not isinstance(constant, str):
            ways.append(around_number(hosts, constant, likely))
        elif constant.isdecimal() and len(constant) < len(str(hosts.oracle.bounds.integer)):
            ways += [as_lexeme(hosts, constant, likely=likely), around_number(hosts, int(constant), likely)]
        elif tested[constant] >= len(places[constant]) and constant.strip():
            # A word that the scheme also computes is its own, as `nil` or `goto` is, and no name is spelt so.
            ways.append(as_lexeme(hosts, constant, likely=likely))
    return chain(packed(hosts, (each for each in new if isinstance(each, int))), in_turn(ways))


def _sentences_using(grammar: Grammar, productions: Sequence[int | None], lexemes: Lexemes) -> list[Tokens]:
    indexes = [index for index in dict.fromkeys(productions) if index is not None]
    sentences: Iterator[Sentence | None] = chain(
        (sentence_using(grammar, index) for index in indexes),
        in_turn(sentences_with_pairs(grammar, index) for index in indexes),
    )
    first_few = dict.fromkeys(islice(filter(None, sentences), 2 * MOST_LIKELY_SENTENCES))
    return [tuple(written(sentence, lexemes)) for sentence in first_few][:MOST_LIKELY_SENTENCES]


def _parts(scheme: Scheme) -> Iterator[tuple[int | None, Located]]:
    """Every part of every rule, with its production; those of a function have none."""
    for index, alternative in enumerate(scheme.alternatives):
        yield from ((index, part) for _, action in alternative.actions for part in walk(action))
    yield from ((None, part) for function in scheme.functions for part in walk(function.body))


def _constants_in(scheme: Scheme) -> dict[Constant | str, list[int | None]]:
    """With the production of each occurrence."""
    found: dict[Constant | str, list[int | None]] = {}
    offsets = {id(each) for _, part in _parts(scheme) if _is_about_the_stack(part) for each in walk(part)}
    for production, part in _parts(scheme):
        if id(part) not in offsets and (constant := _constant(part)) is not None:
            found.setdefault(constant, []).append(production)
    return found


def _is_about_the_stack(part: Located) -> bool:
    return isinstance(part, StackField) or (isinstance(part, Binary) and part.left == Name("top"))


def _tested(scheme: Scheme) -> Counter[Constant | str | None]:
    """How often each constant stands in a test, or is a key of the symbol table."""
    inside: dict[int, Located] = {}
    for _, part in _parts(scheme):
        match part:
            case Conditional(test) | If(test) | Condition(test):
                inside |= {id(each): each for each in walk(test)}
            case Binary(operator) if operator in COMPARISONS:
                inside |= {id(each): each for each in walk(part)}
            case Call(function, (key, *_)) if function in KEYED:
                inside[id(key)] = key
    return Counter(map(_constant, inside.values()))


def _constant(part: Located) -> Constant | str | None:
    match part:
        case Number(value):
            return int(value) if value == int(value) else value
        case Text(text) | Name(text):
            return text
    return None
