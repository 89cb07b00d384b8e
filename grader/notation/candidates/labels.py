"""Question labels and headings, as they stand in a text whose markup is not yet stripped."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import takewhile

from grader.notation.patterns import DOUBTFUL_ARROW, WRITTEN_ARROW

QUESTION_WORDS = (
    "question|exercise|problem|task|assignment|homework|ex|prob|ejercicio|exerc[ií]cio|exercice|esercizio|aufgabe"
    "|quest[aã]o|pregunta|problema|zadanie|задача|задание|упражнение|문제|[习習例]题|習題|练习|题目|问题|作业|题"
)
_NUMBER = r"\d{1,3}(?:[.-]\d{1,2}){0,3}(?!\d)"
_CHINESE_DIGITS = "一二三四五六七八九十"
_SUBPART = r"(?: ?\.? ?\((?:[a-z]|\d{1,2}|[ivx]{1,4})\)|[. ]?[a-h]\)|\.?[a-h]\b)"
_DECORATION = re.compile(
    r"(?:\s|[>*_【\[]|//|</?(?:p|b|strong|li)>|\\(?:noindent|par|bigskip|medskip|large|Large|bf|textbf|emph)\b|\{(?=\\)"
    r"|(?<=[a-z])\{|(?P<heading>#{2,6}|^={1,4} (?!.*\w\.[a-z])|<h\d[^<>]*>|\\(?:(?:sub){0,2}section|paragraph)\*?\{)"
    r"|(?P<title>#)|(?P<item>\\(?:item|part)\b))*"
)
_QUESTION = re.compile(
    rf"(?i)(?:{QUESTION_WORDS})[\s.:#~]{{0,3}}(?:{_NUMBER}|[{_CHINESE_DIGITS}]{{1,2}}"
    rf"|(?-i:(?<= )[IVX]{{1,4}}\b)){_SUBPART}?"
    rf"|第 ?(?:{_NUMBER}|[{_CHINESE_DIGITS}]{{1,2}}) ?大?题{_SUBPART}?"
)
_SHEET = re.compile("(?i)homework|assignment|作业")  # may name the whole sheet, whose questions are then 1, 2, 3
_ENVIRONMENT = re.compile(r"(?i)\\(?:begin\{\w*(?:problem|question|exercise)\}|(?:question|problem|exercise)\b)")
_SHORT_QUESTION = re.compile(rf"Q ?{_NUMBER}{_SUBPART}?")
_NUMBERED = re.compile(
    rf"{_NUMBER}{_SUBPART}|\d{{1,3}}(?:\.\d{{1,2}}){{1,3}}(?!\d)|\d{{1,3}}(?=[.、](?!\d))|[{_CHINESE_DIGITS}]{{1,2}}(?=[.、])"
)
_PART = re.compile(r"\(?(?:[a-p]|\d{1,2}|[ivx]{1,4})\)|[a-h](?=\.(?:\s|$))|(?i:part) \(?(?:\d|[A-Pa-p])\b\)?")
_GOES_ON = re.compile(r"[\s$`*.):]*(?:[-+/^=|&{×→]|\\\{|\S{1,30}?\.\S{1,20} ?(?::?=|←)|(?:print|emit|gen) ?\()")
_PRODUCTION = re.compile(
    rf"[\W\d_]{{0,12}}(?:[\w ]{{1,20}}: ?\W{{0,3}})?(?:\\[a-z]+\{{)?[^\s\W]\S{{0,20}}?[\s$&]*(?:{WRITTEN_ARROW})"
)
_YACC_RULE = re.compile(rf"\W{{0,4}}[\w']+ ?{DOUBTFUL_ARROW}.*[{{|']")
_CARRIES_ON = re.compile(
    r"\s*(?:[{}]|\|(?!.*\|\s*$)|[\w']+\.\w+ ?(?::?=|←)|(?:print|emit|gen) ?\()"
)  # the answer above
_BREAKS_OFF = re.compile(r"(?:[-+=(,→]|->|[^*]\*|\|\|)\s*$")
_LONGEST_LINE = 200  # characters that decide


class Parting(IntEnum):
    """What stands between two productions, the weakest first."""

    NOTHING = 0
    BLANK_LINE = 1
    PROSE = 2  # or a heading, or the edge of a table or a code block
    PART = 3  # a number or a letter, which may also be a step of one answer
    QUESTION = 4


@dataclass(frozen=True)
class Label:
    line: int  # from 1
    text: str  # with the question's own, where this is a part of one: 2(b)
    parting: Parting


def label_key(label: str) -> tuple[str, ...]:
    """The same for `1(b)`, `Question 1 b` and `第一题(b)`."""
    plain = unicodedata.normalize("NFKC", label).lower()
    parts = re.findall(rf"\d+|[{_CHINESE_DIGITS}]|(?<![^\W\d])(?:[a-p]|[ivx]{{1,4}})(?![^\W\d])", plain)
    return tuple(str(_CHINESE_DIGITS.index(part) + 1) if part in _CHINESE_DIGITS else part for part in parts)


def label_in_title(title: str) -> str:
    """An exercise's title may say which question of a book it is."""
    plain = unicodedata.normalize("NFKC", title)
    found = re.search(rf"\d+(?:\.\d+){{1,2}}{_SUBPART}?", plain) or _QUESTION.search(plain)
    return found[0] if found else ""


def labels_in(lines: Sequence[str]) -> Iterator[Label]:
    written = [(number, _plain(line)) for number, line in enumerate(lines, 1) if line.strip()]
    plain = [line for _, line in written]
    names = _Names()
    for index, (number, line) in enumerate(written):
        decoration = _DECORATION.match(line)
        assert decoration
        rest = line[decoration.end() :]
        stands_out = bool(decoration["heading"] or decoration["title"])
        if named := _question_in(rest, stands_out or "**" in decoration[0] or "textbf" in decoration[0]):
            is_sure = not _SHEET.match(named) and not re.match(r",? +[a-z]", rest[len(named) :])  # or a sentence
            text, parting = names.of_question(named), Parting.QUESTION if is_sure else Parting.PART
        elif (found := _number_in(rest, stands_out)) and _is_label(found, plain, index, stands_out):
            text, parting = names.of_number(found, stands_out), Parting.PART
        elif decoration["heading"] or (decoration["item"] and not _is_in_an_answer(rest)):
            text, parting = "", Parting.PART if "\\" in decoration[0] else Parting.PROSE  # LaTeX numbers these
        else:
            continue
        below = "".join(plain[index + 1 : index + 2])
        if decoration["title"] or "//" in decoration[0]:
            parting = Parting.PROSE  # in a plain scheme it is a comment, and may stand inside a production
            if below[:1].isspace() and not re.search(WRITTEN_ARROW, below):
                continue
        if parting is Parting.QUESTION or not _CARRIES_ON.match(below):
            yield Label(number, text, parting)


class _Names:
    """Names each part after the question that it stands under."""

    def __init__(self) -> None:
        self._question, self._has_numbered_parts, self._count = "", False, 0

    def of_question(self, written: str) -> str:
        self._count += 1
        name = written if label_key(written) else str(self._count)
        self._question, self._has_numbered_parts = ("", False) if _SHEET.match(written) else (name, True)
        return name

    def of_number(self, number: re.Match[str], stands_out: bool) -> str:
        is_part = number.re is _PART or (self._has_numbered_parts and not stands_out and "." not in number[0])
        if is_part and self._question:
            return f"{self._question}({label_key(number[0])[-1]})"
        self._question, self._has_numbered_parts = "" if is_part else number[0], stands_out or "." in number[0]
        return number[0]


def _plain(line: str) -> str:
    line = re.sub("[①-⑳]", lambda number: f"({unicodedata.digit(number[0], 0)})", line[:_LONGEST_LINE])
    return unicodedata.normalize("NFKC", line).replace("\\.", ".").lstrip("\ufeff")


def _question_in(line: str, stands_out: bool) -> str:
    if _ENVIRONMENT.match(line):
        number = re.search(rf"[\[{{]({_NUMBER})", line)
        return number[1] if number else "?"
    if found := _SHORT_QUESTION.match(line):  # or else an occurrence of Q
        is_label = stands_out or bool(re.match(r"[.:)](?:\s|$)", line[found.end() :]))
    else:
        found = _QUESTION.match(line)
        is_label = found is not None and not re.match(rf"\s*(?:{WRITTEN_ARROW}|[{{=|])|\.[a-z]", line[found.end() :])
    return found[0].strip() if found and is_label else ""


def _number_in(line: str, stands_out: bool) -> re.Match[str] | None:
    found = _NUMBERED.match(line) or _PART.match(line)
    return found or (re.match(rf"{_NUMBER}(?!\w)", line) if stands_out else None)


def _is_in_an_answer(rest: str) -> bool:
    return bool(_GOES_ON.match(rest) or _PRODUCTION.match(rest) or _YACC_RULE.match(rest))


def _is_label(number: re.Match[str], lines: Sequence[str], index: int, stands_out: bool) -> bool:
    """Productions and rules are numbered too, and a rule's second line may start with a number."""
    rest, above = number.string[number.end() :], lines[index - 1] if index else ""
    if _PRODUCTION.match(rest):
        return _stands_among_unnumbered(lines, index)
    return stands_out or not (_is_in_an_answer(rest) or _BREAKS_OFF.search(above) or re.match(r" \* ", rest))


def _stands_among_unnumbered(lines: Sequence[str], index: int) -> bool:
    """`(b) S -> ...` begins an answer if the next production has no number."""
    near = takewhile(lambda line: "```" not in line, lines[index + 1 : index + 5])
    below = next((line for line in near if re.search(WRITTEN_ARROW, line)), None)
    return below is not None and bool(re.match(rf"[\s$`]*[A-Z<]\S{{0,20}}?\s*(?:{WRITTEN_ARROW})", below))
