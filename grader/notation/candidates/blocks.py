"""A first look at a file: its sections from label to label, and the runs of productions in each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice, pairwise

from grader.notation.candidates.labels import Label, Parting, labels_in
from grader.notation.candidates.listings import program_lines
from grader.notation.faults import Findings, ReadingStopped, unreadable
from grader.notation.layout.drafts import Layout, RawAlternative
from grader.notation.layout.productions import split_productions
from grader.notation.limits import MAX_CHARACTERS, MAX_PRODUCTIONS, MAX_SECTIONS, MAX_WORDS
from grader.notation.markup.stripping import plain_text
from grader.notation.patterns import DOUBTFUL_ARROW, WRITTEN_ARROW
from grader.notation.source import Excerpt, Source

_WORD_OR_MARK = re.compile(r"\w{1,20}|-{1,20}|\S")
_MAY_HOLD_A_SCHEME = re.compile(rf"(?m){WRITTEN_ARROW}|{DOUBTFUL_ARROW}|à|\w\.\w+ *:?=|print|^[ \t]*(?:%|def )")
_MACRO = re.compile(r"\s*\\(?:(?:(?:re)?new|provide)command|DeclareMathOperator|def\b)")
_EDGE = re.compile(r"\s*(?:```|~~~|\\end\{(?:verbatim|lstlisting|minted|tabular|longtable)|</(?:table|pre)>|-{3,}\s*$)")


@dataclass(frozen=True)
class Section:
    """From one label to the next."""

    label: str
    question: int  # sections with no question's label between them share one
    part: int  # and those with no label at all between them share this
    lines: tuple[int, ...]  # from 1, without those of programs
    layout: Layout


@dataclass(frozen=True, eq=False)
class Block:
    """Productions with nothing between them."""

    section: Section
    drafts: tuple[RawAlternative, ...]
    lines: range
    parting: Parting  # from the block above, labels aside
    declarations: tuple[Excerpt, ...]  # those that stand with it

    @cached_property
    def has_actions(self) -> bool:
        return any(draft.actions for draft in self.drafts)


@dataclass(frozen=True)
class Survey:
    sections: tuple[Section, ...]
    blocks: tuple[Block, ...]
    macros: tuple[int, ...]  # the lines of LaTeX's definitions, which hold in every section


def survey(source: Source, findings: Findings) -> Survey:
    if len(source.text) > MAX_CHARACTERS:
        findings.stop(unreadable(source.span(0, 0), "long-text", size=len(source.text), limit=MAX_CHARACTERS))
    macros = tuple(number for number, line in enumerate(source.lines, 1) if _MACRO.match(line))
    sections = tuple(_sections(source, macros, findings))
    if sum(len(section.layout.drafts) for section in sections) > 2 * MAX_PRODUCTIONS:
        findings.stop(unreadable(source.span(0, 0), "many-productions", limit=2 * MAX_PRODUCTIONS))
    return Survey(sections, tuple(block for each in sections for block in _blocks(each, source.lines)), macros)


def lines_of(part: RawAlternative | Excerpt) -> range:
    span = part.span if isinstance(part, Excerpt) else part.text.span
    return range(span.line, span.end_line + 1)


def _sections(source: Source, macros: Sequence[int], findings: Findings) -> Iterator[Section]:
    programs = program_lines(source.lines)
    labels = list(islice((each for each in labels_in(source.lines) if each.line not in programs), MAX_SECTIONS))
    ends = [Label(1, "", Parting.PART), *labels, Label(len(source.lines) + 1, "", Parting.PART)]
    name, question, part, words = "", 0, 0, 0
    waiting: Section | None = None  # productions whose rules may follow under the next heading
    for label, following in pairwise(ends):
        name, question = label.text or name, question + (label.parting is Parting.QUESTION)
        part += label.parting >= Parting.PART
        lines = tuple(number for number in range(label.line, following.line) if number not in programs)
        text = "\n".join(source.lines[number - 1] for number in lines)
        layout = Layout()
        if _MAY_HOLD_A_SCHEME.search(text) or waiting:
            words += len(_WORD_OR_MARK.findall(text))
            if words > MAX_WORDS:
                findings.stop(unreadable(source.excerpt(lines).span_of(0, 1), "many-words", limit=MAX_WORDS))
            layout = _rough_layout(source, [*(line for line in macros if line < label.line), *lines], findings)
        section = Section(name, question, part, lines, layout)
        if waiting and waiting.question == question and not layout.drafts:
            both = (*waiting.lines, *lines)
            joined = _rough_layout(source, [*(line for line in macros if line < both[0]), *both], findings)
            if joined.drafts and joined.drafts[-1].actions:
                section, waiting = Section(waiting.label, question, part, both, joined), None
        if waiting:
            yield waiting
        waiting = section if section.layout.drafts and not any(d.actions for d in section.layout.drafts) else None
        if not waiting:
            yield section
    if waiting:
        yield waiting


def _rough_layout(source: Source, lines: Sequence[int], findings: Findings) -> Layout:
    """Its faults are found again when an answer is read, if they are that answer's."""
    own = Findings(most_faults=None)
    try:
        return split_productions(plain_text(source.excerpt(lines)), own)
    except ReadingStopped:
        findings.stop_as(own)


def _blocks(section: Section, lines: Sequence[str]) -> Iterator[Block]:
    layout = section.layout
    for number, run in groupby(layout.drafts, lambda draft: draft.block):
        pieces = list(_pieces(list(run), lines))
        faulty = [line.span.end_line for block, line in layout.unread if block == number]
        declared = [
            line for line, block in zip(layout.declarations, layout.declared_in, strict=True) if block == number
        ]
        for (before, drafts), following in zip(pieces, [*pieces[1:], None], strict=True):
            end = lines_of(following[1][0]).start if following else len(lines) + 1
            last = max(lines_of(drafts[-1])[-1], *(line for line in faulty if line < end), 0)
            own = [line for line in declared if line.span.line <= last or not following]
            declared = declared[len(own) :]
            yield Block(section, tuple(drafts), range(lines_of(drafts[0]).start, last + 1), before, tuple(own))


def _pieces(drafts: list[RawAlternative], lines: Sequence[str]) -> Iterator[tuple[Parting, list[RawAlternative]]]:
    """Cuts at what the layout does not see, since stripping removes it: blank lines, fences, a table's end."""
    parting, piece = Parting.PROSE, drafts[:1]
    for above, draft in pairwise(drafts):
        between = lines[lines_of(above)[-1] : lines_of(draft).start - 1]
        gap = Parting.NOTHING if all(map(str.strip, between)) else Parting.BLANK_LINE
        gap = Parting.PROSE if any(map(_EDGE.match, between)) else gap
        starts_a_line = draft.head is not above.head and lines_of(draft).start > lines_of(above)[-1]
        if starts_a_line and (gap or _begins_again(piece, draft)):
            yield parting, piece
            parting, piece = gap, []
        piece.append(draft)
    yield parting, piece


def _begins_again(piece: Sequence[RawAlternative], draft: RawAlternative) -> bool:
    return draft.name == piece[0].name and (draft.name != piece[-1].name or draft.bare == piece[0].bare)
