"""Text as an exercise's comparison sees it. Two texts with one normal form pass that comparison in any context."""

import re
from dataclasses import dataclass
from zlib import crc32

from grader.proof.terms import sorts
from grader.proof.terms.logic import CHOICE, choice
from grader.proof.terms.model import CONSTANT, Operator, Term, make
from grader.proof.terms.structures import CALL, JOINED, TREE, flattened
from grader.values.limits import Budget, Limits
from grader.values.model import Value
from grader.values.printing import text_of
from grader.values.text import Rope

# Not `+`, `-` or `.`, which may be part of a number; and `.5` is no number just after a closing bracket.
_BLANK_BEFORE, _BLANK_AFTER = re.compile(r"(?=[(\[{,:;=*/<>})\]])"), re.compile(r"(?<=[(\[{,:;=*/<>}])")
_BLANKS = re.compile(r"[ \t\n]+")


@dataclass(frozen=True)
class Spacing:
    """What a comparison makes of blanks."""

    blank: str | None  # what a run of blanks comes to; None if each one counts
    keeps_lines: bool = False
    marks_stand_alone: bool = False

    @property
    def sees_edges(self) -> bool:
        """Whether it matters that a label or an instruction starts a line."""
        return self.keeps_lines or self.blank is None

    def normal(self, text: str) -> str:
        if self.blank is None:
            return text
        if self.marks_stand_alone:
            text = _BLANK_AFTER.sub(" ", _BLANK_BEFORE.sub(" ", text))
        return _BLANKS.sub((lambda run: "\n" if "\n" in run[0] else " ") if self.keeps_lines else self.blank, text)

    def joined(self, *texts: str) -> str:
        """Of texts that are normal already."""
        whole = ""
        for text in texts:
            meet = whole[-1:] + text[:1]
            whole = whole[:-1] + self.normal(meet) + text[1:] if len(meet) == 2 and meet.isspace() else whole + text
        return whole


SPACINGS = {
    "tokens": Spacing(" ", marks_stand_alone=True),
    "renaming": Spacing(" ", marks_stand_alone=True),
    "unordered": Spacing(" ", keeps_lines=True, marks_stand_alone=True),
    "execution": Spacing(" ", keeps_lines=True),
    "characters": Spacing(""),
    "exact": Spacing(None),
}


def letters(spacing: Spacing, text: str) -> Term:
    return make(CONSTANT, (), sorts.SHOWN, spacing.normal(text))


def row(spacing: Spacing, *parts: Term | str) -> Term:
    """Shown texts, one after another."""
    pieces: list[Term] = []
    for piece in flattened(ROW, (letters(spacing, part) if isinstance(part, str) else part for part in parts)):
        if piece.operator is CONSTANT and pieces and pieces[-1].operator is CONSTANT:
            pieces[-1] = letters(spacing, pieces[-1].detail + piece.detail)
        elif piece.operator is not CONSTANT or piece.detail:
            pieces.append(piece)
    if len(pieces) <= 1:
        return pieces[0] if pieces else letters(spacing, "")
    return make(ROW, pieces, sorts.SHOWN, spacing)


def shown(spacing: Spacing, term: Term) -> Term:
    """How the value prints."""
    operator, parts = term.operator, term.arguments
    if term.sort == sorts.SHOWN:
        return term
    if operator is CONSTANT:
        return letters(spacing, text_of(term.detail, Budget(Limits())))
    if operator is CHOICE:
        return choice(parts[0], shown(spacing, parts[1]), shown(spacing, parts[2]))
    if not (spacing.sees_edges and sorts.at_any_depth(term.sort) & sorts.EDGED):
        if operator is JOINED:
            return row(spacing, *(shown(spacing, part) for part in parts))
        if operator is TREE and term.detail is not None:
            return row(spacing, f"{term.detail}(", *_between(spacing, ", ", parts), ")")
        if operator is TREE and len(parts) > 1:
            return row(spacing, "(", *_between(spacing, " ", parts), ")")
        if operator is TREE and not parts[0].sort & sorts.EDGED:
            return shown(spacing, parts[0])
        if operator is CALL and term.detail[0] == "gen" and any(map(_is_written_out, parts)):
            return row(spacing, " ", *_between(spacing, " ", parts), " ")
    return make(SHOW, [term], sorts.SHOWN, spacing)


def line(spacing: Spacing, *words: Term) -> Term:
    """What `print` makes of its arguments, without the line's end."""
    if spacing.blank is None and len(words) > 1:  # an empty argument gets no blank
        return make(SHOW, [make(CALL, words, sorts.EDGED, ("gen", sorts.EDGED))], sorts.SHOWN, spacing)
    return row(spacing, *_between(spacing, " ", words))


def tally(text: Term) -> Term:
    """An unknown number for each line. Sums of these are equal only for the same lines, in any order."""
    return make(TALLY, [text], sorts.INTEGER)


def _between(spacing: Spacing, separator: str, terms: tuple[Term, ...]) -> list[Term | str]:
    parts: list[Term | str] = []
    for term in terms:
        parts += [separator, shown(spacing, term)]
    return parts[1:]


def _is_written_out(term: Term) -> bool:
    return term.operator is CONSTANT and term.detail != ""


def _printed(spacing: Spacing, value: Value) -> str:
    text = text_of(value, Budget(Limits()))
    if isinstance(value, Rope) and not spacing.sees_edges:
        text = " " * bool(value.opening) + text + " " * bool(value.closing)
    return spacing.normal(text)


ROW = Operator("row", row, Spacing.joined)
SHOW = Operator("show", shown, _printed)
TALLY = Operator("tally", lambda _, text: tally(text), lambda _, text: crc32(ascii(text).encode()))
