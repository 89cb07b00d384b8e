"""The candidate answers of a file, each with the lines that are to be read for it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from textwrap import dedent

from grader.notation.candidates.blocks import Survey, lines_of, survey
from grader.notation.candidates.bonds import Bond, joined
from grader.notation.candidates.groups import Group, GroupedDraft, as_groups, borrowed
from grader.notation.faults import Findings
from grader.notation.layout.heads import NUMBERING
from grader.notation.layout.shapes import LineShapes
from grader.notation.patterns import NAME
from grader.notation.scheme import Scheme
from grader.notation.source import Excerpt, Source
from grader.notation.vocabulary import EMPTY_WORDS

# Lines. Each answer in a long section is read with only the prose and markup that are near it, or it would be slow.
_LONG_SECTION, _NEAR = 400, 40
_MOST_GROUPS = 100
_PARTS = ("lines", "own", "stated")
_DECLARED = re.compile(r"(?:def|%token)\s+(\w+)")
_MARKUP_LINE = re.compile(
    r"\s*(?:\\(?:begin|end)\{(?!document)|\\(?:re)?newcommand|\\[\[\]]|\${1,2}\s*$|</?t(?:able|[rdh])\b|\|.*\|\s*$"
    r"|/\*|.*\*/)"
)


@dataclass(frozen=True)
class Candidate:
    label: str  # of its question; it may be empty
    lines: tuple[int, ...]  # from 1, in the order of reading; its prose and markup are among them
    own: tuple[int, ...]  # those that hold its productions and declarations
    stated: tuple[int, ...]  # those of its own productions, without any that it takes from elsewhere
    marks: frozenset[str] = frozenset()  # the words and signs of its bodies, by their looks alone
    has_rules: bool = False  # and not only what looks like them
    is_whole: bool = True  # it could be an answer by itself
    is_spare: bool = False  # it comes of a less likely cut, and overlaps others
    dropped: tuple[int, ...] = ()  # lines near it that cannot be read, and seem to be no part of it


@dataclass(frozen=True)
class Cut:
    candidates: tuple[Candidate, ...]  # at least one; in the file's order, and then the spare ones
    schemes: frozenset[int] = frozenset()  # the lines of all productions that have actions
    grammars: frozenset[int] = frozenset()  # and of those that stand in groups with none
    labels: tuple[str, ...] = ()  # of all its questions, answered or not


def cut(source: Source, findings: Findings) -> Cut:
    found = survey(source, findings)
    singles = as_groups(found.blocks)
    if not any(single.has_actions for single in singles):
        return whole_text(source)
    likely = joined(singles, Bond.LIKELY)
    candidates: dict[frozenset[int], Candidate] = {}
    for least in (Bond.LIKELY, Bond.UNLIKELY, Bond.SURE) if len(singles) > 1 else (Bond.LIKELY,):
        groups = likely if least is Bond.LIKELY else joined(singles, least)
        for group in islice((each for each in groups if each.has_actions), _MOST_GROUPS):
            lent = [] if least is Bond.SURE else borrowed(group, groups)
            candidate = _candidate(found, source, group, lent, is_spare=least is not Bond.LIKELY)
            candidates.setdefault(frozenset(candidate.own), candidate)
    schemes, grammars = _lines(likely, with_actions=True), _lines(likely, with_actions=False)
    return Cut(tuple(candidates.values()), schemes, grammars, tuple(section.label for section in found.sections))


def extending(found: Cut, given: Scheme) -> Cut:
    """The pieces of such an answer are tied together only by what is given, so all under one label may be one."""
    marks = marks_in(" ".join(each.spelling or each.name for each in given.terminals))
    candidates = [replace(each, marks=each.marks | marks) for each in found.candidates]
    for label in dict.fromkeys(each.label for each in found.candidates):
        pieces = [each for each in candidates if each.label == label and not each.is_spare]
        lines, own, stated = (tuple(sorted({n for each in pieces for n in getattr(each, part)})) for part in _PARTS)
        if pieces[1:] and all(set(each.own) != set(own) for each in candidates):
            every = frozenset[str]().union(*(each.marks for each in pieces))
            has_rules = any(each.has_rules for each in pieces)
            candidates.append(Candidate(label, lines, own, stated, every, has_rules, has_rules, is_spare=True))
    return replace(found, candidates=tuple(candidates))


def whole_text(source: Source) -> Cut:
    every = tuple(range(1, len(source.lines) + 1))
    return Cut((Candidate("", every, every, every),))


def texts_of(candidate: Candidate, text: str) -> Iterator[str]:
    """Its lines, the fewest first: with no others, with their markup, and with their prose too."""
    lines, own = Source(text).lines, set(candidate.own)
    marked = [number for number in candidate.lines if number in own or _MARKUP_LINE.match(lines[number - 1])]
    for numbers in (candidate.own, marked, candidate.lines):
        yield dedent("".join(f"{lines[number - 1]}\n" for number in numbers)).strip("\n") + "\n"


def marks_in(bodies: str) -> frozenset[str]:
    return frozenset(re.findall(r"[a-z]+|[^\w\s'⟨⟩]|\b\d", bodies)) - set(EMPTY_WORDS)


def _lines(groups: Sequence[Group], *, with_actions: bool) -> frozenset[int]:
    blocks = (block for group in groups if group.has_actions is with_actions for block in group.blocks)
    return frozenset(line for block in blocks for line in block.lines)


def _candidate(found: Survey, source: Source, group: Group, lent: list[GroupedDraft], *, is_spare: bool) -> Candidate:
    """Its own lines and those round them, less those of other blocks."""
    whole = Group(group.blocks, (*group.productions, *lent))
    sections = group.sections
    near = [line for section in sections for line in section.lines]
    own = {line for block in group.blocks for line in block.lines}
    of_blocks = {line for block in found.blocks for line in block.lines}
    strays = dict(_strays(whole, of_blocks))
    dropped = {line for line, belongs in strays.items() if not belongs}
    own |= set(strays) - dropped
    declared = sorted(number for line in _declarations(found, source, whole) for number in lines_of(line))
    of_others = of_blocks | dropped
    of_others |= {number for section in sections for line in section.layout.declarations for number in lines_of(line)}
    if len(near) > _LONG_SECTION and len(group.blocks) < len(found.blocks):
        of_others |= set(near) - {line for each in own for line in range(each - _NEAR, each + _NEAR)}
    kept = [line for line in near if line in own or line not in of_others]
    taken = [line for each in lent for line in lines_of(each.draft)]
    return Candidate(
        sections[0].label,
        tuple(dict.fromkeys([*(line for line in found.macros if line < near[0]), *sorted([*declared, *kept]), *taken])),
        tuple(dict.fromkeys([*sorted([*declared, *own]), *taken])),
        tuple(sorted(line for block in group.blocks for line in block.lines)),
        _marks(whole),
        whole.has_rules,
        whole.is_whole and whole.has_rules,
        is_spare,
        tuple(sorted(dropped)),
    )


def _strays(group: Group, of_blocks: set[int]) -> Iterator[tuple[int, bool]]:
    """Each broken line of its sections that lies in no block, and whether it belongs to the answer."""
    for section in group.sections:
        runs = {block.drafts[0].block for block in group.blocks if block.section is section}
        for run, line in section.layout.unread:
            if line.span.line not in of_blocks:
                is_just_above = run in runs and bool(re.search(r"\{|\w\.\w+ *:?=", line.text))
                yield line.span.line, is_just_above or _belongs(line, group)


def _belongs(line: Excerpt, group: Group) -> bool:
    """Whether a broken line after prose is a production that the answer lacks, and not a row of a table or a tree."""
    head = re.match(rf"{NUMBERING}({NAME})", line.text)
    if not head:
        return False
    if head[1] in group.heads:
        return "{" in line.text
    shapes = LineShapes(frozenset([head[1]]))
    return any(shapes.nonterminals_in(each.draft.body) for each in group.productions)


def _declarations(found: Survey, source: Source, group: Group) -> Iterator[Excerpt]:
    """Those that stand with its blocks, and of those that stand with no scheme, the ones that it has a use for."""
    own = [line for block in group.blocks for line in block.declarations]
    yield from own
    with_schemes = {id(line) for block in found.blocks if block.has_actions for line in block.declarations}
    taken = with_schemes | set(map(id, own))
    loose = [line for section in found.sections for line in section.layout.declarations if id(line) not in taken]
    rules = " ".join(action.text for each in group.productions for action in each.draft.actions)
    defined = {name[1] for line in own if (name := _DECLARED.match(line.text))}
    for line in loose:
        name = _DECLARED.match(line.text)
        if line.text.startswith("def"):
            is_used = bool((name and re.search(rf"\b{name[1]} ?\(", rules)) or re.match(r"[^:]*\) *:?=", line.text))
        else:
            is_other_start = line.text.startswith("%start") and line.text.split()[-1] not in group.heads
            is_used = "\\documentclass" not in source.text and not is_other_start  # or it is LaTeX's comment
        if is_used and not (name and name[1] in defined):
            defined |= {name[1]} if name else set()
            yield line


def _marks(group: Group) -> frozenset[str]:
    names = "|".join(map(re.escape, sorted((name for name in group.heads if len(name) > 1), key=len, reverse=True)))
    bodies = " ".join(each.draft.head.source.shown(each.draft.body) for each in group.productions)
    return marks_in(re.sub(rf"\b(?:{names})(?![a-z])", " ", bodies) if names else bodies) - group.heads
