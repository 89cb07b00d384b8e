"""Patterns in which valid inputs fail: something that all of them have, and that few passing ones have."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from grader.grammar.lexer import lexer_for
from grader.grammar.model import Grammar
from grader.grammar.tree import Token
from grader.judge.running.responses import Outcome
from grader.messages import Message, message

ENOUGH = 3
LEAST_FAILURE_RATE = 0.7  # among the inputs that have the feature
MOST_USUAL = 0.7  # a feature that more inputs have explains nothing, unless all of them fail
DEEP, LONG, LONG_TOKEN = 5, 8, 4  # below these, a threshold is more likely chance
BRACKETS = {"(": 1, ")": -1}


def input_pattern(valid: Sequence[Outcome], grammar: Grammar) -> Message | None:
    failed = [outcome for outcome in valid if not outcome.passed]
    answers = {outcome.case.expected for outcome in valid}
    right = {outcome.case.expected for outcome in valid if outcome.passed}
    # What passes only where the answer is 0 is simply wrong, whatever the other inputs have in common.
    if not failed or len(valid) - len(failed) < ENOUGH or len(right) < min(ENOUGH, len(answers)):
        return None
    tokens = {outcome.case.input: lexer_for(grammar).tokens(outcome.case.input) for outcome in valid}
    literals = {terminal.name for terminal in grammar.terminals if terminal.pattern is None}
    features = [list(_features(outcome, tokens[outcome.case.input], literals)) for outcome in valid]
    of_failed = [found for outcome, found in zip(valid, features, strict=True) if not outcome.passed]
    common = [feature for feature in of_failed[0] if all(feature in found for found in of_failed)]
    rates = {feature: len(failed) / sum(feature in found for found in features) for feature in common}
    best = max(rates, key=rates.__getitem__, default=None) if len(failed) >= ENOUGH else None
    if best and rates[best] == 1:
        return best
    threshold = _threshold(valid, tokens, literals) if len(failed) >= 2 else None
    is_telling = best and rates[best] >= LEAST_FAILURE_RATE and len(failed) / rates[best] <= MOST_USUAL * len(valid)
    return threshold or (best if is_telling else None)


def _features(outcome: Outcome, tokens: Sequence[Token], literals: set[str]) -> Iterator[Message]:
    """The more telling come first, and win a tie."""
    variable = [token.text for token in tokens if token.symbol not in literals]
    depth = _depth(tokens)
    if depth >= 2:
        yield message("patterns.only-nested")
    for keyword in sorted({token.text for token in tokens if token.symbol in literals and token.text.isalpha()}):
        yield message("patterns.only-with", token=keyword)  # `while` says more than the parentheses after it
    if depth >= 1:
        yield message("patterns.only-parentheses")
    if any(text[0].isdigit() and "." in text for text in variable):
        yield message("patterns.only-decimals")
    if any(text.isdigit() and len(text) > 1 and text[0] == "0" for text in variable):
        yield message("patterns.only-leading-zeros")
    if any(text.isdigit() and len(text) > 1 for text in variable):
        yield message("patterns.only-multi-digit")
    if any(text.isidentifier() and len(text) > 1 for text in variable):
        yield message("patterns.only-long-names")
    if "0" in variable:
        yield message("patterns.only-zero")
    if (outcome.case.expected or "").startswith("-") and (outcome.case.expected or "")[1:2].isdigit():
        yield message("patterns.only-negative")
    spelt = [token.text for token in tokens if token.symbol in literals and token.text not in BRACKETS]
    for text in sorted(set(spelt)):
        if not text.isalpha():
            yield message("patterns.only-with", token=text)
        if spelt.count(text) > 1:
            yield message("patterns.only-with-several", token=text)


def _threshold(valid: Sequence[Outcome], tokens: dict[str, list[Token]], literals: set[str]) -> Message | None:
    """A measure by which every input that fails is greater than nearly every one that passes."""

    def least_failing(sizes: Sequence[int], floor: int) -> int:
        least = min(size for size, outcome in zip(sizes, valid, strict=True) if not outcome.passed)
        above = [outcome for size, outcome in zip(sizes, valid, strict=True) if size >= least]
        is_clear = sum(not outcome.passed for outcome in above) >= 0.9 * len(above)
        return least if least >= floor and is_clear else 0

    rows = [tokens[outcome.case.input] for outcome in valid]
    if length := least_failing([len(outcome.case.input) for outcome in valid], LONG):
        return message("patterns.only-long", length=length)
    if depth := least_failing([_depth(row) for row in rows], DEEP):
        return message("patterns.only-deep", depth=depth)
    longest = [max((len(token.text) for token in row if token.symbol not in literals), default=0) for row in rows]
    if length := least_failing(longest, LONG_TOKEN):
        return message("patterns.only-long-tokens", length=length)
    return None


def _depth(tokens: Sequence[Token]) -> int:
    return max(accumulate(BRACKETS.get(token.text, 0) for token in tokens), default=0)
