"""Picks the answer from homework that also has the grammar, a scheme before its rewriting, or other exercises."""

import re
from collections.abc import Collection
from itertools import groupby

from grader.notation.faults import Findings
from grader.notation.layout.drafts import RawAlternative
from grader.notation.layout.shapes import LineShapes
from grader.notation.scheme import Alternative
from grader.notation.vocabulary import EMPTY_WORDS, KEYWORD_TERMINALS

_MOST_EXERCISES = 20


def the_answer(
    drafts: list[RawAlternative], declared: Collection[str], terminals: Collection[str], findings: Findings
) -> list[RawAlternative]:
    """The last version of the exercise that is most like the reference's `terminals`, or else of the first."""
    if not any(draft.actions for draft in drafts):
        return drafts
    shapes = LineShapes(frozenset(draft.name for draft in drafts))
    exercises = _exercises(_without_titles(drafts, declared, shapes, findings), terminals)
    likest = _terminals_of(max(exercises, key=lambda exercise: _likeness(exercise, terminals)), shapes)
    chosen = next(each for each in reversed(exercises) if _terminals_of(each, shapes) == likest)  # it may be rewritten
    for other in [exercise for exercise in exercises if exercise is not chosen]:
        findings.warn("several-exercises", other[0].head.span, "other-exercise", line=chosen[0].head.span.line)
    versions = _versions(chosen)
    answer = next(version for version in reversed(versions) if any(draft.actions for draft in version))
    for version in [version for version in versions if version is not answer]:
        if any(draft.actions for draft in version):
            findings.warn("several-schemes", version[0].head.span, "earlier-scheme", line=answer[0].head.span.line)
        else:
            findings.note("ignored-text", version[0].head.span, "restated-grammar")
        answer = answer + _still_needed(version, answer, shapes)
    return answer


def _without_titles(
    drafts: list[RawAlternative], declared: Collection[str], shapes: LineShapes, findings: Findings
) -> list[RawAlternative]:
    """`Infix -> postfix` has an arrow, but no action and nothing to do with the other productions."""
    names = [draft.name for draft in drafts]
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


def _bare(draft: RawAlternative) -> tuple[str, str]:
    """The production, whatever its blanks and subscripts."""
    return draft.name, re.sub(r"\s|(?<=[^\W\d]|')_?\d", "", draft.body)


def _uses(drafts: list[RawAlternative], shapes: LineShapes) -> set[str]:
    return {name for draft in drafts for name in shapes.nonterminals_in(draft.body.replace(".", " . , "))}


def _blocks(drafts: list[RawAlternative]) -> list[list[RawAlternative]]:
    return [list(block) for _, block in groupby(drafts, lambda draft: draft.block)]


def _exercises(drafts: list[RawAlternative], terminals: Collection[str]) -> list[list[RawAlternative]]:
    """Another exercise starts after prose, once the one above has its rules."""
    first, *blocks = _blocks(drafts)
    exercises = [first]
    for block in blocks:
        above = exercises[-1]
        if len(exercises) < _MOST_EXERCISES and _is_other_exercise(above, block, terminals):
            exercises.append(block)
        else:
            above += block
    return [exercise for exercise in exercises if any(draft.actions for draft in exercise)]


def _is_other_exercise(above: list[RawAlternative], block: list[RawAlternative], terminals: Collection[str]) -> bool:
    if len(above) < 2 or len(block) < 2 or not any(draft.actions for draft in above):
        return False
    own = {draft.name for draft in block}
    shapes = LineShapes(frozenset(own | {draft.name for draft in above}))
    if not _uses(block, shapes) <= own or not _uses(above, shapes) <= {draft.name for draft in above}:
        return False  # one needs the other
    if block[0].name == above[0].name:
        # A rewriting keeps the language; it shows only beside the reference that the terminals have changed.
        return _starts_again(above, block, block) and _likeness(above, terminals) != _likeness(block, terminals)
    return above[0].name not in _uses(block, shapes) and all(draft.name != block[0].name for draft in above)


def _terminals_of(drafts: list[RawAlternative], shapes: LineShapes) -> set[str]:
    bodies = " ".join(draft.head.source.shown(draft.body) for draft in drafts)
    words = set(re.findall(r"[a-z]+|[^\w\s'⟨⟩]|\b\d", bodies))
    return words - shapes.heads - set(EMPTY_WORDS)


def _likeness(drafts: list[RawAlternative], terminals: Collection[str]) -> int:
    """The reference's terminals that the bodies have, less the marks that they have and it does not."""
    if not terminals:
        return 0
    bodies = " ".join(draft.head.source.shown(draft.body) for draft in drafts)
    foreign = set(re.findall(r"[^\w\s'⟨⟩]", bodies)) - set("".join(terminals))
    return sum(terminal in bodies for terminal in terminals) - len(foreign)


def _versions(drafts: list[RawAlternative]) -> list[list[RawAlternative]]:
    """A new version starts after prose, where what follows says again what came before."""
    blocks = _blocks(drafts)
    versions = [blocks[0]]
    for index, block in enumerate(blocks[1:], 1):
        if _starts_again(versions[-1], block, [draft for later in blocks[index:] for draft in later]):
            versions.append(block)
        else:
            versions[-1] += block
    return versions


def _starts_again(earlier: list[RawAlternative], block: list[RawAlternative], rest: list[RawAlternative]) -> bool:
    heads = {draft.name for draft in earlier}
    again = heads & {draft.name for draft in rest}
    if not any(draft.actions for draft in earlier):
        return bool(block[0].actions or len(block) > 1) and earlier[0].name in again and len(earlier) > 1
    if not any(draft.actions for draft in block) and len(block) == 1:
        return False
    if block[0].name != earlier[0].name:
        return again == heads and len(heads) > 1 and earlier[0].name in {draft.name for draft in block}
    repeats = _bare(block[0]) in set(map(_bare, earlier))
    return len(rest) * 2 >= len(earlier) and (repeats or (len(again) > 1 and len(again) * 2 > len(heads)))


def _still_needed(
    version: list[RawAlternative], answer: list[RawAlternative], shapes: LineShapes
) -> list[RawAlternative]:
    """The productions of nonterminals that the answer uses and does not state again."""
    needed: list[RawAlternative] = []
    missing = _uses(answer, shapes) - {draft.name for draft in answer}
    while found := [draft for draft in version if draft.name in missing]:
        needed += found
        missing = _uses(found, shapes) - {draft.name for draft in answer + needed}
    return needed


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
