"""Lines of one answer that have an arrow and are no part of it: titles, and productions that are only quoted."""

import re
from collections.abc import Collection

from grader.notation.faults import Findings
from grader.notation.layout.drafts import RawAlternative
from grader.notation.layout.shapes import LineShapes
from grader.notation.scheme import Alternative
from grader.notation.vocabulary import EMPTY_WORDS, KEYWORD_TERMINALS


def without_titles(drafts: list[RawAlternative], declared: Collection[str], findings: Findings) -> list[RawAlternative]:
    """`Infix -> postfix` has an arrow, but no action and nothing to do with the other productions."""
    if not any(draft.actions for draft in drafts):
        return drafts
    names = [draft.name for draft in drafts]
    shapes = LineShapes(frozenset(names))
    bodies = " ".join(draft.body for draft in drafts)
    kept = []
    for draft in drafts:
        alone = not draft.actions and names.count(draft.name) == 1 and draft.name not in bodies
        in_words = len(draft.name) > 2 and _is_phrase(draft.body)
        if alone and in_words and draft.name not in declared and not shapes.nonterminals_in(draft.body):
            findings.note("ignored-text", draft.text.span, "skipped-line")
        else:
            kept.append(draft)
    return kept


def _is_phrase(body: str) -> bool:
    return any(word not in (*EMPTY_WORDS, *KEYWORD_TERMINALS) for word in re.findall(r"[^\W\d]{3,}", body))


def without_restatements(alternatives: list[Alternative], findings: Findings) -> tuple[Alternative, ...]:
    """A production may be quoted bare, beside its copy that has the actions."""
    with_actions = {alternative.production for alternative in alternatives if alternative.actions}
    kept = []
    for alternative in alternatives:
        if not alternative.actions and alternative.production in with_actions:
            findings.note("ignored-text", alternative.span, "quoted-production")
        else:
            kept.append(alternative)
    if kept and kept[0].head.name != alternatives[0].head.name:
        kept.sort(key=lambda alternative: alternative.head.name != alternatives[0].head.name)
    return tuple(kept)
