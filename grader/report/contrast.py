"""Sets a failed answer against the expected one, so that a reader sees at once what went wrong."""

import re
import unicodedata
from dataclasses import replace
from itertools import zip_longest

from grader.compare.modes import Context, comparison
from grader.look_alikes import plain
from grader.messages import Message, message
from grader.report.difference import Place, first_difference
from grader.report.model import CUT, Contrast, Counterexample, Excerpt, FirstWrongValue, Verdict

MOST_LINES, MOST_CHARACTERS = 8, 160  # of an answer that is shown whole
ROOM_FOR_CODE = 4  # times as much, where code is judged by what it does and so has to be read as a whole
LINES_AROUND, CHARACTERS_AROUND = 3, 30  # on either side of the difference; the characters are those of one line
LONGEST_MARKED = 60
NO_CONTEXT = Context()

_LIKE_A_REJECTION = re.compile(r"error|reject|错误|拒绝", re.IGNORECASE)
_BLANK_LETTERS = "\u115f\u1160\u2800\u3164\uffa0"
_ALIKE = ("0O", "1lI")
_BLANKS = {" ": message("judge.a-blank"), "\t": message("judge.a-tab"), "\n": message("judge.a-line-break")}


def contrast(
    expected: str | None, actual: str | None, verdict: Verdict, mode: str = "tokens", context: Context = NO_CONTEXT
) -> Contrast:
    """Of a failed case. `actual` is the whole answer, since the difference may lie beyond what a report keeps."""
    if actual is None or verdict is Verdict.TIME_LIMIT:
        return Contrast()
    is_wrong = verdict is Verdict.WRONG_ANSWER
    if expected is None:
        return Contrast(_no_rejection(actual, is_wrong))
    if comparison(mode)(expected, actual, context):
        return Contrast(None if is_wrong or not actual.strip() else message("judge.right-but-ended-badly"))
    unseen = unseen_difference(expected, actual, mode) if is_wrong else None
    if not (_is_long(expected, mode) or _is_long(actual, mode)):
        return Contrast(unseen)
    if mode != "exact":
        expected, actual = (unicodedata.normalize("NFC", plain(text)).strip() for text in (expected, actual))
    wanted, found = first_difference(expected, actual, mode, context)
    # Where line breaks do not count, a column of single tokens reads better as a row.
    flows = mode in ("tokens", "characters", "renaming") and (_is_a_column(expected) or _is_a_column(actual))
    excerpts = _excerpt(expected, wanted, flows), _excerpt(actual, found, flows)
    return Contrast(unseen or _where(*excerpts, mode, line=actual.count("\n", 0, found.start) + 1), *excerpts)


def contrast_of(example: Counterexample) -> Contrast:
    """An older report kept neither the comparison nor the whole answer, so only what it shows is compared."""
    if example.contrast:
        return example.contrast
    expected, actual, verdict = example.expected, example.actual, example.verdict
    if expected is None or actual is None:
        return contrast(expected, actual, verdict)
    same = comparison("tokens")
    is_unexplained = verdict is Verdict.WRONG_ANSWER and not example.detail and same(expected, actual, NO_CONTEXT)
    found = contrast(expected, actual, verdict, "exact" if is_unexplained else "tokens")
    if actual.endswith(CUT) and found.expected and found.actual and found.actual.marked + found.actual.after == CUT:
        return Contrast(message("judge.differs-beyond-the-cut"), found.expected, found.actual)
    return Contrast(message("judge.differs-in-blank-lines")) if is_unexplained and not found.remark else found


def what_went_wrong(example: Counterexample) -> Message | None:
    """All that is to be said beside the two answers."""
    remark, detail = contrast_of(example).remark, example.detail
    return message("judge.sentences", first=remark, second=detail) if remark and detail else remark or detail


def shortened(found: FirstWrongValue) -> FirstWrongValue:
    """With long values cut down to where they first differ."""
    shown = contrast(found.expected, found.actual, Verdict.WRONG_ANSWER)
    if not (shown.expected and shown.actual):
        return found
    expected, actual = ((each.before + each.marked + each.after).strip() for each in (shown.expected, shown.actual))
    return replace(found, expected=expected, actual=actual)


def unseen_in(found: FirstWrongValue) -> Message | None:
    """What tells the two values apart, where they look the same."""
    if found.expected == found.actual:
        return message("judge.values-differ-unseen")
    return unseen_difference(found.expected, found.actual, "exact")


def unseen_difference(expected: str, actual: str, mode: str) -> Message | None:
    """For a wrong answer that looks like the expected one: the first character that tells them apart."""
    wanted, found = _as_seen(expected), _as_seen(actual)
    if len(wanted) != len(found) or not all(map(_look_alike, wanted, found)):
        return None
    if mode != "exact":
        # A blank counts only where it parts a word, so it is named only if nothing else differs.
        words = [plain(text).split() for text in (expected, actual)]
        blank = " " if "".join(words[0]) == "".join(words[1]) else ""
        expected, actual = map(blank.join, words)
    for right, wrong in zip_longest(expected, actual, fillvalue=""):
        if right != wrong:
            return message("judge.unseen-difference", expected=_named(right), actual=_named(wrong))
    return message("judge.differs-in-blank-lines")


def _no_rejection(actual: str, ended_well: bool) -> Message | None:
    if not _LIKE_A_REJECTION.search(actual):
        return None
    return message("judge.no-rejection") if ended_well else message("judge.rejection-ended-badly")


def _as_seen(text: str) -> str:
    squeezed = "".join(unicodedata.normalize("NFKC", plain(text)).split())
    return squeezed if squeezed.isascii() and squeezed.isprintable() else "".join(filter(_is_visible, squeezed))


def _is_visible(character: str) -> bool:
    return character.isprintable() and unicodedata.category(character) != "Mn" and character not in _BLANK_LETTERS


def _look_alike(first: str, second: str) -> bool:
    if first == second or any(first in group and second in group for group in _ALIKE):
        return True
    plain_one, other = sorted((first, second))
    return plain_one.isascii() and unicodedata.name(other, "").startswith(("CYRILLIC", "GREEK"))


def _quoted(text: str) -> Message:
    return message("judge.quoted", text=text) if _as_seen(text) else _named(text[-1:])


def _named(character: str) -> Message:
    if not character:
        return message("judge.the-end")
    if character in _BLANKS:
        return _BLANKS[character]
    if character.isascii() and character.isprintable():
        return message("judge.quoted", text=character)
    return message("judge.a-character", name=f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip())


def _is_long(answer: str, mode: str) -> bool:
    answer, room = answer.strip("\n"), ROOM_FOR_CODE if mode == "execution" else 1
    return len(answer) > room * MOST_CHARACTERS or answer.count("\n") >= room * MOST_LINES


def _is_a_column(answer: str) -> bool:
    return "\n" in answer and len(answer.split()) <= answer.count("\n") + 1


def _excerpt(answer: str, place: Place, flows: bool) -> Excerpt:
    before, marked, after = answer[: place.start], answer[place.start : place.end], answer[place.end :]
    if len(marked) > LONGEST_MARKED:
        marked, after = marked[:LONGEST_MARKED], CUT
    if not marked and before and not before[-1].isspace():
        before += " "  # the mark for what is missing stands clear of the last token
    if flows:
        before, after = re.sub(r"\s+", " ", before), re.sub(r"\s+", " ", after)
    return Excerpt(_near(before[::-1])[::-1], marked, _near(after))


def _near(text: str) -> str:
    """The start of the text, up to a few lines or to the middle of a long one. Words are kept whole."""
    lines = text.split("\n", LINES_AROUND + 1)
    for index, line in enumerate(lines):
        room = CHARACTERS_AROUND * (2 if index else 1)
        if index > LINES_AROUND:
            return "\n".join([*lines[:index], CUT])
        if len(line) > room:
            words, blank, _ = line[:room].rpartition(" ")
            return "\n".join([*lines[:index], (words + blank if words else line[:room]) + CUT])
    return text


def _where(wanted: Excerpt, found: Excerpt, mode: str, line: int) -> Message:
    expected, actual = _quoted(wanted.marked), _quoted(found.marked)
    if mode == "unordered":
        if wanted.marked and found.marked:
            return message("judge.other-line", expected=expected, actual=actual)
        if wanted.marked:
            return message("judge.missing-line", expected=expected)
        return message("judge.spare-line", actual=actual)
    if not found.marked:
        where = message("judge.ends-too-soon", expected=expected)
    elif not wanted.marked:
        where = message("judge.goes-on", actual=actual)
    else:
        where = message("judge.first-difference", line=line, expected=expected, actual=actual)
    return message("judge.code-differs", where=where) if mode == "execution" else where
