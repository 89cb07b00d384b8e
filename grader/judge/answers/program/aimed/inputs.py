"""A few inputs that hold the numbers, words and marks of a program's source."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from grader.judge.aiming.choosing import Draft, fair_inputs
from grader.judge.aiming.hosts import Hosts, hosts_for
from grader.judge.aiming.numbers import around_number, as_count, packed
from grader.judge.aiming.words import CLOSERS, as_lexeme, as_stranger, packed_names
from grader.judge.answers.program.aimed.constants import SourceConstants
from grader.judge.running.marking import Marking
from grader.suite.turns import in_turn

MOST_RUNS = 28
WORK = 5000  # in the units of `Oracle.cost`
MOST_CONSTANTS = 24  # of each sort
SMALLEST = 3  # every suite has smaller numbers and counts
NEIGHBOURS = 6
# What a program may keep for itself, though it does nothing that shows it on the word alone.
QUIT_WORDS = re.compile(r"q|quit|exit|end|bye|stop|halt|done|help|eo[filns]|null|none|__\w+__", re.IGNORECASE)
# A name that is one of these would be misread in three-address code.
CODE_WORDS = re.compile(
    r"[a-z_]+\d+|j\w{0,2}|if\w*|goto|label|call|param|return|print|then|else|not|and|or|u?minus|neg|int|float|mod|div",
    re.IGNORECASE,
)


def aimed_at(constants: SourceConstants, marking: Marking) -> Iterator[str]:
    """Nothing is worked out before the first input is asked for."""
    hosts = hosts_for(marking.exercise)
    equal, others = (
        [number for number in numbers if number >= SMALLEST][:MOST_CONSTANTS]
        for numbers in (constants.equal, constants.others)
    )
    words = _foreign(constants, hosts)
    names = [word for word in words if not (_prints_code(marking) and CODE_WORDS.fullmatch(word))]
    ways = [
        in_turn(around_number(hosts, number) for number in equal),
        in_turn(as_stranger(hosts, word, _neighbours(word, constants, hosts)) for word in _strangers(words, hosts)),
        chain(
            packed(hosts, [*equal, *others]),
            packed_names(hosts, names),
            _whole_inputs(constants, hosts),
            in_turn(islice(as_lexeme(hosts, name), 2) for name in names if len(name) > 1),
        ),
        chain(
            in_turn(as_count(hosts, number, steps=[1]) for number in others),
            in_turn(islice(around_number(hosts, number), 3) for number in others),
        ),
    ]
    shown = [case.input for case in marking.shown]
    yield from islice(fair_inputs(hosts, in_turn(ways), WORK, shown), MOST_RUNS)


def _prints_code(marking: Marking) -> bool:
    return marking.exercise.settings.compare == "execution" or any(case.generated_names for case in marking.shown)


def _foreign(constants: SourceConstants, hosts: Hosts) -> list[str]:
    """The words and marks that the language has not. `INT` is left out too: a keyword's case may be left open."""
    own = {literal.lower() for literal in hosts.spelling.literals}
    found = dict.fromkeys((*constants.literals, *constants.pieces))
    return [text for text in found if text.lower() not in own and not QUIT_WORDS.fullmatch(text)][: 2 * MOST_CONSTANTS]


def _strangers(words: Sequence[str], hosts: Hosts) -> list[str]:
    """Those that could be one more keyword or operator. Letters are mostly ends of ranges, and capitals token kinds."""
    literals = set(hosts.spelling.literals)

    def is_likely(word: str) -> bool:
        if word[0].isalpha() or word[0] == "_":
            return word.islower() and word.isalpha() and (len(word) > 1 or not hosts.class_of(word))
        return word not in CLOSERS.values() or (word == ">" and bool(literals & {"<", "="}))

    return [word for word in words if is_likely(word)]


def _neighbours(word: str, constants: SourceConstants, hosts: Hosts) -> list[str]:
    """The language's own literals that stand nearest to the word in the source."""
    row = (*constants.literals, *constants.pieces)
    here = row.index(word)
    nearby = sorted(range(max(here - NEIGHBOURS, 0), min(here + NEIGHBOURS, len(row))), key=lambda at: abs(at - here))
    return [row[at] for at in nearby if row[at] in hosts.spelling.literals]


def _whole_inputs(constants: SourceConstants, hosts: Hosts) -> Iterator[Draft]:
    """A literal that is made of the language's tokens may be an input that the program treats apart."""
    for text in constants.texts:
        tokens = hosts.spelling.tokens(text) if text.isascii() and len(text) <= hosts.oracle.bounds.length else ()
        if " " not in text and len(tokens) > 1 and all(map(hosts.spelling.terminal_of, tokens)):
            yield [tokens]
