"""Other ways to take an answer's symbols, for where they do not fit the exercise's."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from grader.grammar.model import Terminal
from grader.grammar.patterns import matches
from grader.grammar.sets import reachable
from grader.notation.actions import Attribute, Lexeme
from grader.notation.readings.coherence import Kind, LooseEnd, unmatched
from grader.notation.readings.stages import Outcome, Trial
from grader.notation.scheme import Alternative, Scheme, Symbol

_NOTHING = re.compile(
    r"(?i)null|nil|empty|none|nothing|lambda|eps\w*|vac[ií]o|vazio|vide|leer|vuot[oa]|[∅Øøξ℮£€@#$&^ƐΕ]"
)
_CLOSING_MARKS = (";", ",", ".", "。", "、", "-")
_NUMBER_WORDS = re.compile(r"(?i)n[uúo]m\w*|int\w*|ent(?:ero|ier)|c(?:on)?st\w*|cte|zahl|整?数")
_DIGIT_WORDS = re.compile(r"(?i)d[ií]g\w*|chiffre|ziffer|cifra|数字")
_NAME_WORDS = re.compile(r"(?i)id|ident\w*|name|nombre|var\w*|标识符")
_MARK_WORDS = {
    "+": "plus add",
    "-": "minus sub",
    "*": "times mul mult star",
    "/": "div divide slash",
    "(": "lparen lpar lp",
    ")": "rparen rpar rp",
    "[": "lbracket lbrack",
    "]": "rbracket rbrack",
    ",": "comma",
    ";": "semi semicolon",
    ".": "dot point",
    ":": "colon",
}


def _is_quoted(end: LooseEnd, outcome: Outcome) -> bool:
    lines = outcome.trial.text.source.lines
    return end.span is not None and lines[end.span.line - 1][end.span.column - 1 :].startswith(("'", "‘", "’"))


def _foreign(outcome: Outcome, ends: Sequence[LooseEnd]) -> list[tuple[Terminal, LooseEnd]]:
    """A terminal in single quotes is meant as it is written."""
    places = {end.name: end for end in ends if end.kind is Kind.FOREIGN_TERMINAL and not _is_quoted(end, outcome)}
    terminals = outcome.scheme.terminals if outcome.scheme else ()
    return [(each, places[each.name]) for each in terminals if each.name in places and each.pattern is None]


def terminals_by_other_names(outcome: Outcome, ends: Sequence[LooseEnd]) -> Trial | None:
    """`number` for the exercise's `num`, `PLUS` for `+`, `IF` for `if`: where the answer lacks the exercise's own."""
    scheme, trial = outcome.scheme, outcome.trial
    if scheme is None or trial.reference is None:
        return None
    unused = unmatched(trial.reference.terminals, scheme.terminals)
    meant: dict[str, Terminal] = {}
    for terminal, end in _foreign(outcome, ends):
        word = re.sub(r"(?<=[^\W\d]{2})\d$", "", terminal.spelling)
        alike = [each for each in unused if _is_name_for(word, each)]
        if len(alike) == 1 and (word in meant or alike[0] not in meant.values()):
            trial = (
                trial if word in meant else trial.guessing("guess-terminal", end.span, word=word, name=alike[0].name)
            )
            meant[word] = alike[0]
    tokens = {word: terminal.pattern for word, terminal in meant.items() if terminal.pattern is not None}
    return (
        replace(trial, tokens={**trial.tokens, **tokens}, changes=(*trial.changes, _renaming(meant))) if meant else None
    )


def _is_name_for(word: str, terminal: Terminal) -> bool:
    """A word for a digit is none for a number, since to mix them up is a mistake."""
    if terminal.name.lower() == word.lower():
        return True
    if terminal.pattern is None:
        return word.lower() in _MARK_WORDS.get(terminal.spelling, "").split()
    if matches(terminal.pattern, "x"):
        return matches(terminal.pattern, "xy") and bool(_NAME_WORDS.fullmatch(word))
    return bool((_NUMBER_WORDS if matches(terminal.pattern, "12") else _DIGIT_WORDS).fullmatch(word))


def _is_read(alternative: Alternative, names: Collection[str]) -> bool:
    values = (node for node in alternative.inside if isinstance(node, Attribute | Lexeme))
    return any(alternative.symbols[value.position].name in names for value in values)


def _renaming(meant: Mapping[str, Terminal]) -> Callable[[Scheme], Scheme]:
    def renamed(alternative: Alternative) -> Alternative:
        items = [
            replace(item, name=meant[item.name].name) if isinstance(item, Symbol) and item.name in meant else item
            for item in alternative.items
        ]
        return replace(alternative, items=tuple(items))

    def change(scheme: Scheme) -> Scheme:
        terminals = tuple(dict.fromkeys(meant.get(each.name, each) for each in scheme.terminals))
        return replace(scheme, alternatives=tuple(map(renamed, scheme.alternatives)), terminals=terminals)

    return change


def words_for_nothing(outcome: Outcome, ends: Sequence[LooseEnd]) -> Trial | None:
    """`R -> null` has an empty body, and the full stop of `R -> + T R.` is punctuation."""
    scheme, trial, names = outcome.scheme, outcome.trial, set[str]()
    for terminal, end in _foreign(outcome, ends):
        assert scheme
        bodies = [each.body for each in scheme.grammar.productions if terminal.name in each.body]
        if _NOTHING.fullmatch(terminal.spelling) and all(len(body) == 1 for body in bodies):
            trial = trial.guessing("guess-empty", end.span, word=terminal.spelling)
        elif terminal.spelling in _CLOSING_MARKS and _closes(terminal.name, bodies, scheme):
            trial = trial.guessing("guess-punctuation", end.span, mark=terminal.spelling)
        else:
            continue
        names.add(terminal.name)
    if not scheme or not names or any(_is_read(each, names) for each in scheme.alternatives):
        return None
    return replace(trial, changes=(*trial.changes, _dropping(names)))


def _closes(mark: str, bodies: Sequence[tuple[str, ...]], scheme: Scheme) -> bool:
    """Punctuation is a habit, or else the full stop of the last line. One stray mark is a mistake."""
    last = scheme.alternatives[-1].symbols[-1].name
    ends_the_text = mark == last and mark in ".。" and len(bodies[0]) > 1
    return not any(mark in body[:-1] for body in bodies) and (len(bodies) > 1 or ends_the_text)


def _dropping(names: Collection[str]) -> Callable[[Scheme], Scheme]:
    """Each stands last in its body, so that no attribute's position moves."""

    def change(scheme: Scheme) -> Scheme:
        alternatives = tuple(
            replace(each, items=tuple(item for item in each.items if getattr(item, "name", None) not in names))
            for each in scheme.alternatives
        )
        terminals = tuple(each for each in scheme.terminals if each.name not in names)
        return replace(scheme, alternatives=alternatives, terminals=terminals)

    return change


def lost_epsilon(outcome: Outcome, ends: Sequence[LooseEnd]) -> Trial | None:
    """A lost character that is a whole body is ε, if none of the exercise's terminals is missing."""
    scheme, trial = outcome.scheme, outcome.trial
    lost = next((end for end in ends if end.name == "\ufffd"), None)
    if not lost or not scheme or not trial.reference or unmatched(trial.reference.terminals, scheme.terminals):
        return None
    if any(lost.name in each.body and each.body[1:] for each in scheme.grammar.productions):
        return None
    trial = trial.guessing("guess-empty", lost.span, word=lost.name)
    return replace(trial, changes=(*trial.changes, _dropping([lost.name])))


def start_written_later(outcome: Outcome, ends: Sequence[LooseEnd]) -> Trial | None:
    """An answer may add `S' -> S` below the rest, or be written from the leaves up."""
    scheme, trial = outcome.scheme, outcome.trial
    if scheme is None or trial.reference is None or not any(end.kind is Kind.USELESS for end in ends):
        return None
    if "%start" in trial.text.text:
        return None
    grammar = scheme.grammar
    used = {name for each in grammar.productions for name in each.body if name != each.head}
    roots = [each for each in dict.fromkeys(each.head for each in grammar.productions) if each not in used]
    if len(roots) != 1 or roots[0] == grammar.start:
        return None

    def change(scheme: Scheme) -> Scheme:
        return replace(scheme, alternatives=tuple(sorted(scheme.alternatives, key=lambda a: a.head.name != roots[0])))

    started = change(scheme)
    if grammar.start not in reachable(started.grammar):
        return None
    trial = trial.guessing("guess-start", started.alternatives[0].head.span, name=roots[0])
    return replace(trial, changes=(*trial.changes, change))


GUESSES = (terminals_by_other_names, words_for_nothing, lost_epsilon, start_written_later)
