"""Mends two columns, productions and rules, that were typed with a mark between them or pasted one after the other."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import groupby

from grader.notation.faults import Findings
from grader.notation.layout.drafts import RawAlternative, RawPiece
from grader.notation.layout.shapes import LineShapes, unclosed
from grader.notation.patterns import ASSIGN, NAME, label_of
from grader.notation.source import Excerpt

_DIVIDER = re.compile(r"(?:={1,2}>|::|[:,;⇒▷•>])$")
_USUAL_TERMINALS = (",", ";")


def with_columns_mended(
    drafts: list[RawAlternative], terminals: Collection[str], findings: Findings
) -> list[RawAlternative]:
    """The `terminals` are the reference's, if there is one."""
    for mend in (_without_closers, _side_by_side, _without_bars, _with_rules_shared):
        drafts = mend(drafts, findings)
    return _without_dividers([_without_brackets(draft) for draft in drafts], terminals, findings)


def _without_closers(drafts: list[RawAlternative], findings: Findings) -> list[RawAlternative]:
    """A semicolon after the last action of every production ends it, as in Yacc."""
    closing = [draft for draft in drafts if draft.closes]
    if len(closing) < 2 or not all(
        len(d.pieces) > 1 and d.pieces[-1].text.text == ";" and d.pieces[-2].braced for d in closing
    ):
        return drafts
    if not closing[0].after_colon:
        findings.note("ignored-text", closing[0].pieces[-1].text.span, "closing-mark", mark=";")
    return [replace(draft, pieces=draft.pieces[:-1]) if draft.closes else draft for draft in drafts]


def _side_by_side(drafts: list[RawAlternative], findings: Findings) -> list[RawAlternative]:
    """A slide's two text boxes paste as all the productions, and then a line of rules for each."""
    if len(drafts) < 2 or not drafts[-1].ends_in_bare_rules or sum(len(draft.actions) for draft in drafts) > 1:
        return drafts
    bare = [*drafts[:-1], replace(drafts[-1], pieces=drafts[-1].pieces[:-1])]
    rules = [line.strip() for line in drafts[-1].actions[0].lines()]
    shapes = LineShapes(frozenset(draft.name for draft in drafts))
    if len(rules) != len(bare) or _can_have(bare[-1], rules[0], shapes):
        return drafts
    if not all(_can_have(draft, line, shapes) for draft, line in zip(bare, rules, strict=True)):
        return drafts
    findings.note("assumed-layout", rules[0].span, "rules-in-order")
    return [
        replace(draft, pieces=[*draft.pieces, RawPiece(line, is_action=True)])
        for draft, line in zip(bare, rules, strict=True)
    ]


def _can_have(draft: RawAlternative, rules: Excerpt, shapes: LineShapes) -> bool:
    """Whether the production has each nonterminal whose attributes the rules name."""
    owners = {shapes.nonterminal(owner) for owner in re.findall(rf"({NAME}) ?\.", rules.text)}
    return all(owner == draft.name or owner in draft.body for owner in owners if owner)


def _with_rules_shared(drafts: list[RawAlternative], findings: Findings) -> list[RawAlternative]:
    """Rules that stand beside or below a whole line of alternatives, and name only its head, are for all of them."""
    made: list[RawAlternative] = []
    for _, run in groupby(drafts, lambda draft: (id(draft.head), draft.opener.span.line)):
        *bare, last = line = list(run)
        rules = last.pieces[-1].text if bare and last.ends_in_bare_rules and len(last.actions) == 1 else None
        owners = set(re.findall(rf"({NAME}) ?\. ?[^\W\d]", rules.text)) if rules else set()
        if not rules or any(draft.actions for draft in bare) or set(map(label_of, owners)) != {last.name}:
            made += line
            continue
        rows = [row.strip() for row in rules.lines()]
        is_one_each = len(rows) == len(line) and len({re.split(ASSIGN, row.text)[0].strip() for row in rows}) == 1
        findings.note("assumed-layout", rules.span, "rules-in-order" if is_one_each else "rules-shared")
        unruled = [*bare, replace(last, pieces=last.pieces[:-1])]
        for draft, own in zip(unruled, rows if is_one_each else [rules] * len(line), strict=True):
            made.append(replace(draft, pieces=[*draft.pieces, RawPiece(own, is_action=True)]))
    return made


def _without_bars(drafts: list[RawAlternative], findings: Findings) -> list[RawAlternative]:
    """In `E -> T | E.val = T.val`, throughout a text, the bar is a table's and starts no alternative."""
    ruled = [draft for draft in drafts if draft.actions]
    if len(ruled) < 2 or not all(d.after_bar and len(d.pieces) == 1 and d.ends_in_bare_rules for d in ruled):
        return drafts
    findings.note("assumed-layout", ruled[0].opener.span, "column-divider", mark="|")
    joined: list[RawAlternative] = []
    for draft in drafts:
        joined.append(_followed_by(joined.pop(), draft) if draft.actions and joined else draft)
    return joined


def _followed_by(production: RawAlternative, rules: RawAlternative) -> RawAlternative:
    return replace(production, pieces=production.pieces + rules.pieces, closes=rules.closes)


def _without_brackets(draft: RawAlternative) -> RawAlternative:
    """`E -> T [E.val = T.val]` has other brackets for its braces."""
    if len(draft.pieces) < 2 or not draft.ends_in_bare_rules:
        return draft
    *before, symbols, rules = draft.pieces
    pair = symbols.text.text[-1] + rules.text.text[-1:]
    if pair not in ("[]", "()") or unclosed(rules.text.text, pair) >= 0:
        return draft
    return replace(draft, pieces=[*before, *_shortened(symbols, 1), *_shortened(rules, 1)])


def _without_dividers(
    drafts: list[RawAlternative], terminals: Collection[str], findings: Findings
) -> list[RawAlternative]:
    """A mark that ends the body before the rules in every production is no terminal."""
    marks = [_divider(draft) for draft in drafts if draft.actions]
    mark = marks[0] if marks else ""
    if not mark or mark in terminals or len(set(marks)) > 1 or len(marks) < 2:
        return drafts
    if mark in _USUAL_TERMINALS and (len(marks) < 3 or len({draft.name for draft in drafts if draft.actions}) < 2):
        return drafts  # a few forms of statement may well all end in a semicolon
    first = next(draft for draft in drafts if draft.actions).pieces[-2]
    findings.note("assumed-layout", first.text[-len(mark) :].span, "column-divider", mark=mark)
    return [
        replace(draft, pieces=[*draft.pieces[:-2], *_shortened(draft.pieces[-2], len(mark)), draft.pieces[-1]])
        if draft.actions
        else draft
        for draft in drafts
    ]


def _divider(draft: RawAlternative) -> str:
    if len(draft.pieces) < 2 or len(draft.actions) > 1 or not draft.pieces[-1].is_action:
        return ""
    found = _DIVIDER.search(draft.pieces[-2].text.text)
    return found[0] if found and (draft.ends_in_bare_rules or found[0] not in _USUAL_TERMINALS) else ""


def _shortened(piece: RawPiece, by: int) -> list[RawPiece]:
    text = piece.text[:-by].strip()
    return [replace(piece, text=text)] if text else []
