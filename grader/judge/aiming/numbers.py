"""Inputs that meet a number of a submission: as a token, as a value that is computed, as a length or as a count."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from grader.judge.aiming.choosing import Draft
from grader.judge.aiming.hosts import NUMBERS, Hosts, Repetition, Tokens
from grader.judge.aiming.words import as_lexeme
from grader.suite.turns import in_turn

Constant = int | Fraction  # never negative

LARGEST_DIGIT = 9
PACKED = 12  # numbers in one input


def around_number(hosts: Hosts, number: Constant, likely: Sequence[Tokens] = ()) -> Iterator[Draft]:
    """The likeliest first. `likely` are sentences that use the rule in which the number stands."""
    sentences = [*likely, *hosts.sentences]
    ways = [_as_token(hosts, number, sentences), _digit_by_digit(hosts, number)]
    if hosts.names and hosts.class_of(str(number)) == hosts.class_of(hosts.names[0]):  # one class for both, as in CSV
        ways[0] = as_lexeme(hosts, str(number), likely=likely)
    if isinstance(number, int):
        ways += [as_count(hosts, number), _beside(hosts, number, sentences)]
    return in_turn(ways)


def packed(hosts: Hosts, numbers: Iterable[int]) -> Iterator[Draft]:
    """Many numbers and their neighbours, a dozen to a list."""
    texts = dict.fromkeys(str(number + step) for number in numbers for step in (0, 1, -1))
    tokens = [text for text in texts if hosts.class_of(text) and len(text) > 1]
    lists = [each for each in hosts.repetitions if _slots(each.part)]
    for start in range(0, len(tokens), PACKED):
        group = tokens[start : start + PACKED]
        if lists:
            # A sum may have room for numbers whose product is too large.
            yield [_filled(each.repeated(len(group)), group[:count], "1") for count in (PACKED, 3) for each in lists]
        else:
            sentence = max(hosts.sentences, key=lambda each: len(_slots(each)), default=())
            size = len(_slots(sentence)) or len(group)
            yield from ([_filled(sentence, group[at:], "1")] for at in range(0, len(group), size))


def as_count(hosts: Hosts, count: int, steps: Sequence[int] = (1, 0, -1)) -> Iterator[Draft]:
    """That many items, levels of nesting, different names and characters of a token, and one more or less."""
    for times in (count + step for step in steps):
        if 2 < times <= hosts.longest:
            yield from (_repeated(hosts, each, times) for each in (*hosts.two_lists[:1], *hosts.repetitions))
            yield from _long_tokens(hosts, times)
            yield from (_repeated(hosts, each, times) for each in (*hosts.two_lists[1:], *hosts.variants))


def _repeated(hosts: Hosts, repetition: Repetition, times: int) -> Draft:
    """With a new name and number on each turn; or with ones, whose product stays small; or as it is."""

    def is_alike(one: str, other: str) -> bool:
        return hosts.class_of(one) == hosts.class_of(other) and hosts.spelling.terminal_of(one) is not None

    def varied(numbers: Sequence[str]) -> Iterator[str]:
        for turn, run in repetition.pieces(times):
            for token in run:
                others = numbers if token.isdigit() else hosts.names if hosts.is_name(token) else ()
                other = others[0 if turn is None else (turn + 1) % len(others)] if others else token
                yield other if is_alike(other, token) else token

    for numbers in (NUMBERS, ("1",)):
        yield tuple(varied(numbers))
    yield repetition.repeated(times)


def _long_tokens(hosts: Hosts, length: int) -> Iterator[Draft]:
    """The names differ only in their last character, for a table that keeps the first few."""
    if hosts.is_name(stem := "m" * (length - 1) + "a") and hosts.is_fair(stem):
        named = sorted(hosts.sentences, key=lambda each: -min(len({*filter(hosts.is_name, each)}), 2))
        yield ([stem[:-1] + token[0] if hosts.is_name(token) else token for token in each] for each in named[:4])
    if hosts.class_of(number := ("1234567890" * length)[:length]) and hosts.is_fair(number):
        yield [_filled(each, [number], "1") for each in hosts.sentences if _slots(each)][:2]


def _as_token(hosts: Hosts, number: Constant, sentences: Sequence[Tokens]) -> Iterator[Draft]:
    """At each place for a number. Among ones and zeros, it is also the value of a product, a sum or a difference."""
    text = str(number) if isinstance(number, int) else f"{float(number):f}".rstrip("0")
    if not hosts.spelling.terminal_of(text):
        return
    for sentence in sentences:
        slots = _slots(sentence)
        for slot in slots:
            yield [_with(sentence, {slot: text}), _with(sentence, dict.fromkeys(slots, "1") | {slot: text})]
        if len(slots) > 1:
            for filler in "10":
                yield from ([_with(sentence, dict.fromkeys(slots, filler) | {slot: text})] for slot in slots[:3])
            yield [_with(sentence, dict.fromkeys(slots, text))]


def _beside(hosts: Hosts, number: int, sentences: Sequence[Tokens]) -> Iterator[Draft]:
    """Its neighbours, for `<` in place of `<=`; among ones they also add up to it."""
    texts = [text for text in (str(number + 1), str(number - 1)) if hosts.class_of(text)]
    for sentence in sentences if texts else ():
        slots = _slots(sentence)
        yield from ([_with(sentence, dict.fromkeys(slots, "1") | {slot: text})] for slot in slots[:2] for text in texts)


def _digit_by_digit(hosts: Hosts, number: Constant) -> Iterator[Draft]:
    """Where a token holds one digit: the number in base ten and two, as a sum, and as a product."""
    if hosts.class_of("10") or number > hosts.oracle.bounds.integer:
        return
    lists = [each for each in (*hosts.repetitions, *hosts.variants) if _slots(each.part)]
    for digits in _spellings(number, hosts.longest):
        if all(map(hosts.spelling.terminal_of, set(digits))):
            for repetition in lists:
                yield from ([tokens] for tokens in _listed(repetition, digits))


def _spellings(number: Constant, longest: int) -> Iterator[str]:
    if isinstance(number, Fraction):
        places = number.denominator.bit_length() - 1
        if number.denominator == 2**places:
            yield f"{number.numerator % number.denominator:0{places}b}"
        return
    yield from (str(number), f"{number:b}")
    nines, rest = divmod(number, LARGEST_DIGIT)
    if nines < longest:
        yield "9" * nines + str(rest)
    factors = ""
    for digit in range(LARGEST_DIGIT, 1, -1):
        while number > 1 and number % digit == 0:
            number, factors = number // digit, factors + str(digit)
    if number == 1 and factors:
        yield factors


def _listed(repetition: Repetition, digits: str) -> Iterator[Tokens]:
    """The digits as the items of the list, with zeros or ones for any other numbers of the sentence."""
    derivation, ((outer, _),) = repetition.derivation, repetition.loops
    start, after = derivation.positions[outer], len(derivation.tokens) - derivation.positions[derivation.ends[outer]]
    for times in range(max(len(digits) - 2, 0) // len(_slots(repetition.part)), len(digits) + 1):
        tokens = repetition.repeated(times)
        own = [slot for slot in _slots(tokens) if start <= slot < len(tokens) - after]
        if len(own) >= len(digits):
            placed = dict(zip(reversed(own), reversed(digits), strict=False))
            yield from (_with(tokens, dict.fromkeys(_slots(tokens), filler) | placed) for filler in "01")
            return


def _slots(tokens: Tokens) -> list[int]:
    return [place for place, token in enumerate(tokens) if token[:1].isdigit()]


def _with(tokens: Tokens, changes: dict[int, str]) -> Tokens:
    return tuple(changes.get(place, token) for place, token in enumerate(tokens))


def _filled(tokens: Tokens, texts: Sequence[str], filler: str) -> Tokens:
    """The last numbers are the texts."""
    slots = _slots(tokens)
    return _with(tokens, dict.fromkeys(slots, filler) | dict(zip(reversed(slots), texts, strict=False)))
