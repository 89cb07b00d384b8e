"""What textbooks and Yacc leave unsaid, written out so that the normal form shows it."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import cast

from grader.builtins.registry import RESERVED
from grader.notation import actions
from grader.notation.actions import HEAD, Attribute, Binary, Call, Expression, Located, Name, walk
from grader.notation.faults import Findings
from grader.notation.rules.resolution import rebuilt
from grader.notation.scheme import Action, Alternative
from grader.notation.source import Excerpt
from grader.notation.symbols.bodies import Body
from grader.notation.symbols.lexicon import Lexicon


def with_body_as_text(rules: Excerpt, body: Body, lexicon: Lexicon, findings: Findings) -> Excerpt:
    """In `H -> id . id { H.text = id . id }` the value is the body, written out again."""
    names = [symbol.name for symbol in body.symbols[1:]]
    is_token = [name in lexicon.tokens for name in names]
    if len(names) < 2 or not any(is_token) or any(name in lexicon.nonterminals or name in "+-*/^%" for name in names):
        return rules

    def joined(found: re.Match[str]) -> str:
        findings.note("assumed-rule", rules.group(found).strip().span, "body-as-text")
        parts = zip(body.symbols[1:], is_token, strict=True)
        return " || ".join(each.label if token else rules.source.stand_in(each.name) for each, token in parts)

    again = " ?".join(re.escape(each.label if each.name in lexicon.tokens else each.name) for each in body.symbols[1:])
    return rules.sub(rf"(?m)(?<==) *{again}(?= *(?:;|$))", joined)


def with_yacc_defaults(alternatives: list[Alternative], findings: Findings) -> list[Alternative]:
    """In a text that uses `$$`, an alternative with no action does `$$ = $1`, where that value is wanted."""
    valued = {
        alternative.symbols[node.position].name
        for alternative in alternatives
        for node in walk(alternative)
        if isinstance(node, Attribute) and node.name == "val"
    }
    ruled = {alternative.production for alternative in alternatives if alternative.actions}
    bare = [each for each in alternatives if each.production not in ruled and len(each.symbols) > 1]
    while more := {each.symbols[1].name for each in bare if each.head.name in valued} - valued:
        valued |= more
    defaulted = {each.production for each in bare if each.head.name in valued}
    return [_handing_on(each, findings) if each.production in defaulted else each for each in alternatives]


def _handing_on(alternative: Alternative, findings: Findings) -> Alternative:
    span = alternative.span
    findings.note("assumed-rule", span, "yacc-default")
    copy = actions.Assign((Attribute(HEAD, "val", span=span),), Attribute(1, "val", span=span), span=span)
    return replace(alternative, items=(*alternative.items, Action((copy,), span=span)))


def with_names_as_entries(alternatives: list[Alternative], findings: Findings) -> list[Alternative]:
    """The textbook's code generators look up names that another scheme has declared."""
    called = {node.function for each in alternatives for node in walk(each) if isinstance(node, Call)}
    if "lookup" not in called or called & {"enter", "addtype"}:
        return alternatives

    def changed(node: Located) -> Located:
        match node:
            case Call(function="lookup", arguments=[Attribute() | actions.Lexeme() as name]):
                findings.note("assumed-declared", node.span, "nothing-entered")
                return name
            case actions.Perform(call=Call(function="lookup")):
                return node
        return rebuilt(node, changed)

    return [cast(Alternative, changed(alternative)) for alternative in alternatives]


def with_patterns_matched(alternative: Alternative, defined: Collection[str], findings: Findings) -> Alternative:
    """`if E1.type = array(s, t) then t` tests the term's name, and calls its arguments s and t."""

    def changed(node: Located) -> Located:
        if isinstance(node, actions.If | actions.Conditional):
            for test, term, pattern in _pattern_tests(node.test, defined):
                letters = _letters(pattern, term, defined)
                if sum(isinstance(part, Name) and part.word in letters for part in walk(node)) > len(letters):
                    findings.note("assumed-pattern", pattern.span, "term-pattern", name=pattern.function)
                    name = Name(pattern.function, span=pattern.span)
                    named = replace(test, left=Call("head", (term,), span=term.span), right=name)
                    return rebuilt(_substituted(node, test, named, letters), changed)
        return rebuilt(node, changed)

    has_choice = any(isinstance(node, actions.If | actions.Conditional) for node in walk(alternative))
    return cast(Alternative, changed(alternative)) if has_choice else alternative


def _pattern_tests(test: Expression, defined: Collection[str]) -> Iterator[tuple[Binary, Attribute, Call]]:
    for part in walk(test):
        match part:
            case Binary("==", Attribute() as term, Call(function=name) as pattern):
                if name not in RESERVED and name not in defined and _letters(pattern, term, defined):
                    yield part, term, pattern


def _letters(pattern: Call, term: Attribute, defined: Collection[str]) -> dict[str, Expression]:
    """What each argument stands for, if all are different single letters that mean nothing else."""
    letters: dict[str, Expression] = {
        word.word: Call("arg", (term, actions.Number(place, span=word.span)), span=word.span)
        for place, word in enumerate(pattern.arguments, 1)
        if isinstance(word, Name) and re.fullmatch(r"[a-z_]\d?", word.word) and word.word not in defined
    }
    return letters if len(letters) == len(pattern.arguments) else {}


def _substituted(node: Located, old: Located, new: Located, words: Mapping[str, Expression]) -> Located:
    if node is old:
        return new
    if isinstance(node, Name):
        return words.get(node.word, node)
    return rebuilt(node, lambda part: _substituted(part, old, new, words))
