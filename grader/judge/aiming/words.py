"""Inputs that hold a submission's words and marks: as names, and in the place of the language's own."""

from collections.abc import Iterator, Sequence

from grader.judge.aiming.choosing import Draft
from grader.judge.aiming.hosts import Hosts, Tokens
from grader.suite.turns import in_turn

MOST_HOSTS = 12
PACKED = 8  # names in one input
CLOSERS = {"(": ")", "[": "]", "{": "}", "<": ">"}


def as_lexeme(hosts: Hosts, text: str, terminal: str | None = None, likely: Sequence[Tokens] = ()) -> Iterator[Draft]:
    """In the place of each name or number of its class, throughout, so that what is declared stays declared."""
    terminal = terminal or hosts.class_of(text)
    places = (
        (sentence, old)
        for sentence in (*likely, *hosts.sentences)
        for old in dict.fromkeys(sentence)
        if terminal and hosts.class_of(old) == terminal
    )
    for sentence, old in places:
        yield [_replaced(sentence, {old: text})]


def packed_names(hosts: Hosts, words: Sequence[str]) -> Iterator[Draft]:
    """Several words in one input, as the items of two lists, which may declare and use them; then of one."""
    names = [word for word in words if hosts.is_name(word) or (hosts.class_of(word) and not word[0].isdigit())]
    names = list(filter(hosts.is_fair, names))
    lists = [*hosts.two_lists[:1], *[each for each in hosts.repetitions if any(map(hosts.is_name, each.part))][:2]]
    if not lists:
        yield from in_turn(as_lexeme(hosts, name) for name in names)
    for repetition in lists:
        for start in range(0, len(names), PACKED):
            group = names[start : start + PACKED]
            pieces = repetition.pieces(len(group))
            yield [
                [group[turn] if turn is not None and hosts.is_name(old) else old for turn, run in pieces for old in run]
            ]


def as_stranger(hosts: Hosts, text: str, neighbours: Sequence[str]) -> Iterator[Draft]:
    """A word or mark that the language lacks, where its `neighbours` in the source stand in a sentence.

    A program that takes `%` for one more operator tests for it beside `*`.
    """
    is_word = text[0].isalpha()
    alike = [each for each in dict.fromkeys((*neighbours, *hosts.spelling.literals)) if each[0].isalpha() == is_word]
    if text in CLOSERS:
        alike.sort(key=lambda each: each not in CLOSERS)
    instead = (draft for literal in alike if (draft := _instead_of(hosts, literal, text)))
    return in_turn([instead, _beside_an_operand(hosts, text)])


def _instead_of(hosts: Hosts, literal: str, text: str) -> list[Tokens]:
    changes = {literal: text}
    if literal in CLOSERS and text in CLOSERS:
        changes[CLOSERS[literal]] = CLOSERS[text]
    elif literal in CLOSERS or literal in CLOSERS.values():
        return []
    # A word alone on its line may be a command, so a longer sentence says more.
    sentences = sorted((each for each in hosts.sentences if literal in each), key=lambda each: len(each) == 1)
    return [_replaced(sentence, changes) for sentence in sentences[:1]]


def _beside_an_operand(hosts: Hosts, text: str) -> Iterator[Draft]:
    """As a prefix, a function, an operator between two, or a suffix."""
    for sentence in hosts.sentences[:MOST_HOSTS]:
        if places := [place for place, token in enumerate(sentence) if hosts.class_of(token)]:
            before, operand, after = sentence[: places[-1]], sentence[places[-1]], sentence[places[-1] + 1 :]
            ways = [(text, operand), (operand, text, operand), (operand, text)]
            if text[0].isalpha():
                ways = [(text, "(", operand, ")"), (text,), *ways]
            elif text in CLOSERS:
                ways.insert(0, (text, operand, CLOSERS[text]))
            yield from ([(*before, *middle, *after)] for middle in ways)
            return


def _replaced(sentence: Tokens, changes: dict[str, str]) -> Tokens:
    return tuple(changes.get(token, token) for token in sentence)
