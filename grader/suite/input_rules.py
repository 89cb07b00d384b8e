"""The paragraph that tells a student what inputs may look like. Whatever it allows is fair to test.

It is made from the tokens and the limits, never from the rules, and it is stored with the suite that it describes.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from grader.grammar.derive import stand_apart
from grader.grammar.patterns import matches
from grader.messages import Message, message
from grader.notation.vocabulary import DEFAULT_TOKENS
from grader.suite.inputs.quoted import quotes_of
from grader.suite.kinds import Kind
from grader.suite.layout.free import FreeLayout
from grader.suite.model import Case
from grader.suite.reference.lab import Lab
from grader.suite.reference.observation import Bounds, Observation
from grader.suite.reference.oracle import Oracle

LONG_INTEGER = 2**63 - 1


def input_rules(oracle: Oracle, cases: Sequence[Case], chosen: Sequence[Observation]) -> tuple[Message, ...]:
    """`chosen` are the instructor's own inputs. They may break any rule, so each sentence gives way to them."""
    texts = [each.input for each in chosen]
    return (
        *(_free_layout(oracle, oracle.layout, texts) if oracle.layout else _layout(oracle, cases, texts)),
        *_tokens(oracle, cases, texts),
        *_words(oracle, cases, texts),
        *_limits(oracle, cases, chosen),
        *_errors(oracle.lab),
    )


def as_paragraph(rules: Sequence[Message], language: str) -> str:
    return ("" if language.lower().startswith("zh") else " ").join(rule.render(language) for rule in rules)


def _layout(oracle: Oracle, cases: Sequence[Case], chosen: Sequence[str]) -> Iterator[Message]:
    spelling = oracle.spelling
    length = _raised(oracle.bounds.length, [len(text) for text in chosen])
    if spelling.terminal_of("\n") or any("\n" in case.input for case in cases):
        yield message("inputs.lines", length=length)
    else:
        yield message("inputs.one-line", length=length)
    tokens = {text: spelling.tokens(text) for text in chosen}
    if any(text not in ("".join(own), spelling.spell_loosely(own)) for text, own in tokens.items()):
        yield message("inputs.blanks-anywhere")
    elif spelling.needs_blanks or any(case.input != "".join(spelling.tokens(case.input)) for case in cases):
        yield message("inputs.blanks-where-needed")
    else:
        yield message("inputs.no-blanks")
    pairs = ((text, pair) for text, own in tokens.items() for pair in pairwise(own))
    touches = any(stand_apart(spelling.keywords, *pair) and "".join(pair) in text for text, pair in pairs)
    if spelling.keywords and spelling.needs_blanks and not touches:
        yield message("inputs.keywords-apart")


def _free_layout(oracle: Oracle, layout: FreeLayout, chosen: Sequence[str]) -> Iterator[Message]:
    length = _raised(oracle.bounds.length, [len(text) for text in chosen])
    width = _raised(layout.longest_line, [len(line) for text in chosen for line in text.split("\n")])
    yield message("labs.source-file", length=length, width=min(width, length))
    yield message("labs.blanks-and-tabs") if oracle.spelling.terminal_of("\n") else message("labs.any-white-space")
    for form in oracle.spelling.comments.forms:
        if form.closer:
            yield message("labs.block-comment", opener=form.opener, closer=form.closer)
        else:
            yield message("labs.line-comment", opener=form.opener)


def _errors(lab: Lab) -> Iterator[Message]:
    if lab.errors.names_a_place:
        yield message("labs.place-of-an-error")
    if lab.errors.semantic:
        yield message("labs.first-semantic-error")
    if lab.errors.semantic and lab.model:  # the model never sees such an input
        yield message("labs.errors-come-first")


def _tokens(oracle: Oracle, cases: Sequence[Case], chosen: Sequence[str]) -> Iterator[Message]:
    spelling = oracle.spelling
    patterns = _patterns(oracle)
    for name, pattern in patterns.items():
        if pattern == DEFAULT_TOKENS["digit"]:
            yield message("inputs.digit", name=name)
        elif pattern == DEFAULT_TOKENS["num"]:
            yield message("inputs.number", name=name)
        elif pattern == DEFAULT_TOKENS["id"]:
            yield message("inputs.name", name=name)
        else:
            yield message("inputs.pattern", name=name, pattern=pattern)
            if quotes_of(name, [spelling.samples[name]], spelling):
                yield message("labs.text-in-a-token", name=name)
    padded = (token for case in cases if case.kind == Kind.LEADING_ZEROS for token in spelling.tokens(case.input))
    if "010" in padded:
        yield message("inputs.decimal")
    if set(patterns.values()) - {DEFAULT_TOKENS["digit"]}:
        lengths = [len(token) for text in chosen for token in spelling.tokens(text)]
        yield message("inputs.longest-token", length=_raised(spelling.longest_token, lengths))


def _words(oracle: Oracle, cases: Sequence[Case], chosen: Sequence[str]) -> Iterator[Message]:
    spelling, patterns = oracle.spelling, _patterns(oracle).values()
    words = [text for text in spelling.literals if text[0].isalpha()]
    if reserved := [word for word in words if any(matches(pattern, word) for pattern in patterns)]:
        yield message("inputs.reserved", words=tuple(f"`{word}`" for word in reserved))
        longer = (word + end for word in reserved for end in "xX" if word in spelling.keywords)
        if example := next((text for text in longer if any(matches(pattern, text) for pattern in patterns)), None):
            yield message("inputs.keyword-in-name", example=example)
    if any(letter.lower() != letter.upper() for text in spelling.samples.values() for letter in text):
        yield message("inputs.letter-case")
    has_temporaries = any(case.generated_names for case in cases)
    is_kept = all(spelling.is_fair_token(token) for text in chosen for token in spelling.tokens(text))
    if has_temporaries and is_kept and not spelling.is_fair_token("t1") and spelling.terminal_of("t1"):
        yield message("inputs.no-temporaries")


def _limits(oracle: Oracle, cases: Sequence[Case], chosen: Sequence[Observation]) -> Iterator[Message]:
    bounds, spelling = oracle.bounds, oracle.spelling
    if (
        any(character.isdigit() for case in cases for character in case.expected or "")
        and (spelling.terminal_of("1") or not _patterns(oracle))
        and not oracle.lab.model
    ):
        runs = (oracle.annotated(each.tree, each.input) for each in chosen if each.tree)
        largest = max((run.largest_integer for run in runs), default=0)
        if limit := next((limit for limit in (bounds.integer, LONG_INTEGER) if largest <= limit), None):
            yield message("inputs.integers", limit=limit)
    if bounds.depth != Bounds.depth or bounds.length > bounds.depth:
        depths = [each.derivation.depth for each in chosen if each.derivation]
        yield message("inputs.depth", depth=_raised(bounds.depth, depths))
    absent = [marker for marker in spelling.markers if not any(marker in case.input for case in cases)]
    if absent:
        yield message("inputs.any-character-but", markers=tuple(f"`{marker}`" for marker in absent))
    else:
        yield message("inputs.any-character")


def _patterns(oracle: Oracle) -> dict[str, str]:
    terminals = oracle.reference.terminals
    return {each.name: each.pattern for each in terminals if each.pattern and each.name in oracle.spelling.samples}


def _raised(limit: int, sizes: Sequence[int]) -> int:
    """Doubled until it holds, so that it does not tell the size of a hidden input."""
    while limit < max(sizes, default=0):
        limit *= 2
    return limit
