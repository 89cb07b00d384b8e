"""Which question each line of a document stands under.

Lists, productions, pages and inputs are numbered too, so a label that does not stand out must also fit with the others.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from grader.judge.sheets.labels import HAN_DIGITS, ROMAN, SPELT, WORDS, LabelTree, Path, plain, steps_of
from grader.notation.candidates.listings import program_lines
from grader.notation.patterns import WRITTEN_ARROW

LONGEST_LINE = 200  # characters that decide
MOST_MARKS = 500
_DECORATION = re.compile(
    r"(?:(?P<loud>#|\*\*|__|==|【|<(?:h\d|b|strong)\b[^<>]*>|\\(?:(?:sub)*section|paragraph|textbf|bf)\b\*?)"
    r"|(?P<comment>//|/\*|%|<!--|--|;;)|</?\w+[^<>]*>|\\(?:item|part|question|noindent|par|\w*skip|[lL]arge|emph|underline)\b"
    r"|\\begin\{\w+\}|[\s\ufeff>*_|\[{=—•/-])*"
)
_LETTER = r"(?:[ivx]{2,4}|[a-p]|[vx])"
_PART = (
    rf"\((?:{_LETTER}|\d\d?)\)|(?:{_LETTER}|\d\d?)\)|part \(?(?:{_LETTER}|\d)\b\)?"
    rf"|第?[\d{HAN_DIGITS}](?:小?问|小题)"
)
_PARTS = rf"(?:[ .,:、-]{{0,2}}(?:{_PART})|[.-]?(?:[a-h]|[iv]{{1,3}})\b(?!\.\w)| [a-h](?=[.:]|\W*$))*"
_NUMBER = r"\d{1,3}(?:[.-]\d{1,2}){0,3}(?!\d)"
_WORDED = re.compile(
    rf"(?i)(?:(?:answers?|solutions?|ans|解答|答案?)[ .:]{{0,2}}(?:to |for |of )?)?(?:"
    rf"(?:(?<![a-z])(?:{WORDS}|answer|solution|no|q|(?-i:P))|§|№)[\s.:#~]{{0,3}}"
    rf"(?:{_NUMBER}|[{HAN_DIGITS}]{{1,3}}|(?<= )(?:(?-i:[IVX]{{1,4}}|[A-H])|{'|'.join(SPELT)})\b)"
    rf"|第 ?(?:{_NUMBER}|[{HAN_DIGITS}]{{1,3}}) ?大?题){_PARTS}"
)
_NUMBERED = re.compile(
    rf"(?i)(?:(?:answers?|solutions?) (?:to|for) )?(?:{_NUMBER}(?!\))"
    rf"|[{HAN_DIGITS}]{{1,3}}(?=[、.])|(?-i:[IVX]{{1,4}}(?=[.、]))){_PARTS}"
)
_LETTERED = re.compile(rf"(?i)(?:{_PART}|\([{HAN_DIGITS}]\)|[a-h](?=[.:、](?:\s|$|[^\x00-\x7f])|\W*$)){_PARTS}")
_CLOSING = re.compile(r"[\s.:、,*_\]}】|=#—–/-]*(?:</\w+>)*")
_FURTHER = re.compile(
    rf"(?i) ?(?:,? ?and |[,&+/、和与及] ?)(?:(?:{WORDS}|part|q|第) ?)?"
    rf"(?P<label>{_NUMBER}{_PARTS}|{_PART}|[a-h](?=\W*$))(?! ?(?:分|p[ot]|mark))"
)
_PRODUCTION = re.compile(rf"[\s$`]*[^\s\W]\S{{0,20}}?[\s$&]*(?:{WRITTEN_ARROW})")
_FORMULA = re.compile(
    rf"\s*(?:[+/^=×<,;)]|[*-] ?[\w(]+(?:\.\w|\W*$)|{WRITTEN_ARROW})|\.[a-z]|\w|\s*\S{{1,30}}\.\w+ ?:?="
)
_SENTENCE = re.compile(r",? +[a-z]+ \S+ \S|[中的和与里是]")
_RULE = re.compile(rf"(?:{WRITTEN_ARROW}).*(?:\{{|\w\.\w+ *:?=)")
_LATEX = re.compile(
    r"\s*\\(?:(?P<edge>begin|end)\{(?:enumerate|itemize|parts|questions)\}|(?P<item>item|part)\b(?!\s*\[\D)"
    r"|(?P<section>(?:sub)?section)\{|(?P<question>question\b|begin\{\w*(?:[pP]roblem|[qQ]uestion|[eE]xercise)\}))"
)


@dataclass(frozen=True)
class Mark:
    """What may be a label."""

    line: int  # from 1
    steps: Path
    end: int = 0  # where it ends in its line
    is_part: bool = False  # such as (b), which says nothing of its question
    is_loud: bool = False  # it is a heading, has a word before it, or has several steps
    style: str = ""
    rest: str = ""
    named: Path | None = None  # the question whose title it is
    is_sentence: bool = False
    level: int = 0  # of a heading, from 1


@dataclass(frozen=True)
class Heading:
    line: int
    path: Path  # empty where the label is none of the sheet's
    end: int  # of the label, in its line


def headings_in(lines: Sequence[str], outline: LabelTree, own: Path = ()) -> list[Heading]:
    """`own` is what the file is named after."""
    lines = [line[:LONGEST_LINE] for line in lines]
    marks = _without_lists(list(_with_steps(islice(_marks(lines, outline), MOST_MARKS))), lines)
    if own and not outline.children(own):
        marks = [each for each in marks if each.is_loud and not each.is_part and each.style != "0"]
    found = list(_resolved(marks, lines, outline, own))
    if not any(each.path for each in found) and not own:
        found = list(_counted_by_latex(lines, outline)) or found
    return _counted_through(marks, outline) or found


def further_labels(line: str, heading: Heading) -> Iterator[Path]:
    """Those that follow the heading's own, one upon the other."""
    end = heading.end
    for found in _FURTHER.finditer(plain(line[:LONGEST_LINE])):
        if found.start() <= end:
            end = max(end, found.end())
            yield steps_of(found["label"])


def _marks(lines: Sequence[str], outline: LabelTree) -> Iterator[Mark]:
    programs, is_fenced = program_lines(lines), False
    for number, line in enumerate(lines, 1):
        is_fenced ^= line.lstrip().startswith(("```", "~~~"))
        below = next(filter(str.strip, lines[number : number + 3]), "")
        text = plain(line).replace("\\.", ". ").replace("\\)", ") ")
        decoration = _DECORATION.match(text)
        assert decoration
        if number in programs or not text[decoration.end() :].strip():
            continue
        is_heading = bool(
            decoration["loud"] or re.fullmatch(r"={3,}|-{3,}", "".join(lines[number : number + 1]).strip())
        )
        mark = _mark(number, text, decoration.end(), is_heading, bool(decoration["comment"]), outline)
        if (
            mark
            and mark.style == "0 alone"
            and (is_fenced or not (_PRODUCTION.match(below) or below.startswith("```")))
        ):
            mark = None  # a page's number, or an answer
        title = text[mark.end if mark else decoration.end() :]
        is_title = is_heading or bool(decoration["comment"])
        named = None if _RULE.search(text) else outline.named(title, alone=not is_title and not mark)
        if mark:
            yield replace(mark, named=named, level=_level(text))
        elif named:
            yield Mark(number, (), len(line), is_loud=True, named=named)


def _mark(number: int, text: str, start: int, is_heading: bool, is_comment: bool, outline: LabelTree) -> Mark | None:
    found = _WORDED.match(text, start) or _NUMBERED.match(text, start) or _LETTERED.match(text, start)
    # `Homework 5, Problem 2`, or `3. Exercise 5.2.3` on a sheet that has the book's numbers.
    if (is_heading or is_comment or found) and not (
        found and (found.re is _LETTERED or outline.find(steps_of(found[0])))
    ):
        found = next((each for each in _WORDED.finditer(text) if outline.find(steps_of(each[0]))), found)
    if found is None or not (steps := steps_of(found[0])):
        return None
    after, closing = text[found.end() :], _CLOSING.match(text, found.end())
    assert closing
    rest, is_worded = text[closing.end() :], found.re is _WORDED or found[0].lower().startswith("part")
    is_ended = bool(closing[0].strip()) or found[0].endswith(")") or not found[0].isascii()
    goes_on = rest and after[0].isascii() and _FORMULA.match(after)
    if goes_on and (not is_ended if after[0].isalnum() else not is_heading):
        return None
    is_decimal = bool(re.fullmatch(r"\d+[.-]\d+", found[0]))
    if is_decimal and not is_heading and len(outline.find(steps) or ()) < 2:
        return None
    is_loud = (
        is_heading or is_worded or (len(steps) > 1 and not is_decimal) or (steps[0] in ROMAN and found[0].isupper())
    )
    is_loud = is_loud or (found[0][0] in HAN_DIGITS) or (is_comment and not rest)
    style = re.sub(r"\d+", "0", re.sub(r"(?i)\b(?:[a-p]|[ivx]+)\b", "a", "".join(found[0].partition(")")[:2])))
    if not (is_loud or is_ended or is_decimal):
        if found.re is _LETTERED or (rest and not re.fullmatch(r"[^\Wa-z\d][^={}→]{2,60}", rest)):
            return None
        style += " titled" if rest else " alone"
    is_sentence = not is_heading and not closing[0].strip() and bool(_SENTENCE.match(after))
    return Mark(number, steps, closing.end(), found.re is _LETTERED, is_loud, style, rest, None, is_sentence)


def _level(text: str) -> int:
    found = re.match(r"\s*(?:(#+)|<h(\d)|\\((?:sub)*)section)", text)
    return 0 if found is None else len(found[1] or "") or int(found[2] or len(found[3]) // 3 + 1)


def _with_steps(marks: Iterable[Mark]) -> Iterator[Mark]:
    """Below a question's heading, smaller ones that count from 1 are its parts or its steps."""
    above, count = 0, 0
    for mark in marks:
        if 0 < above < mark.level and mark.style == "0" and mark.steps == (str(count + 1),):
            count += 1
            yield replace(mark, is_part=True)
        else:
            above, count = (mark.level, 0) if mark.level else (above, count)
            yield mark


def _without_lists(marks: Sequence[Mark], lines: Sequence[str]) -> list[Mark]:
    """Less the numbers of productions, and the items of a list inside an answer."""
    listed: set[Mark] = set()
    has_loud = False
    runs: list[list[Mark]] = []
    for mark in marks:
        if mark.is_loud or not mark.steps[0].isdigit() or mark.steps[1:]:
            has_loud = has_loud or (mark.is_loud and not mark.is_part)
            runs.append([])
            continue
        last = runs[-1][-1] if runs and runs[-1] else None
        if last and last.style == mark.style and int(last.steps[0]) + 1 == int(mark.steps[0]):
            between = [line for line in lines[last.line : mark.line - 1] if line.strip()]
            is_tight = not any(re.search(rf"{WRITTEN_ARROW}|```", line) for line in between)
            if is_tight and _PRODUCTION.match(last.rest) and _PRODUCTION.match(mark.rest):
                listed |= {last, mark}
            if (is_tight and len(between) < 3) or (has_loud and not mark.is_part):
                runs[-1].append(mark)
                continue
        runs.append([mark])
    for run in (each for each in runs if each[1:] and each[0].steps == ("1",)):
        elsewhere = {each.steps[:1] for each in marks if each not in run and each.is_part == run[0].is_part}
        is_inside = any(each.is_loud and each.line < run[0].line for each in marks) and not run[0].is_part
        listed |= {each for each in run if is_inside or (each.steps in elsewhere and not each.is_part)}
    return [mark for mark in marks if mark not in listed]


def _resolved(marks: Sequence[Mark], lines: Sequence[str], outline: LabelTree, own: Path) -> Iterator[Heading]:
    numbers = [each for each in marks if not each.is_part and each.steps]
    loud = {each.steps[0] for each in numbers if each.is_loud and not each.is_sentence}
    stated = {each.steps for each in marks if not each.is_sentence}
    has_letters = any(step.isalpha() and step not in ROMAN for each in marks for step in each.steps)
    ruled = [number for number, line in enumerate(lines, 1) if _RULE.search(line)]
    current, since, answered, top_style = own, 0, set[Path](), ""
    for mark in marks:
        if mark.is_sentence and not mark.is_part and mark.steps in stated:
            continue
        is_step = not mark.is_loud and not mark.is_part and (mark.steps[0] in loud or bool(own))
        path = mark.named
        if mark.is_part and mark.steps[0].isdigit() and not (numbers or own) and top_style in ("", mark.style):
            path, top_style = outline.find(mark.steps), mark.style  # the questions themselves are (1), (2), ...
        elif mark.is_part or is_step:
            parent = outline.find_part(mark.steps[0], current, by_place=not has_letters or not mark.steps[0].isdigit())
            path = (outline.find(mark.steps[1:], parent) if parent and mark.steps[1:] else parent) or path
            if not path and mark.style.lower().startswith("part") and not numbers:
                path = outline.find(mark.steps)
        elif mark.steps:
            numbered = outline.find(mark.steps)
            path = path if path and path[: len(numbered or ())] == (numbered or ()) else numbered
        if any(since < number < mark.line for number in ruled):
            answered.add(current)
        if path is None and (mark.is_part or not mark.is_loud or mark.is_sentence):
            continue
        if path in answered and (mark.is_sentence or not mark.is_loud) and not outline.children(path or ()):
            continue
        current, since = path or (), mark.line - 1
        yield Heading(mark.line, current, mark.end)


def _counted_through(marks: Sequence[Mark], outline: LabelTree) -> list[Heading]:
    """A student may call the answers to 1(a), 1(b) and 2 simply 1, 2 and 3."""
    numbers = [int(each.steps[0]) for each in marks if len(each.steps) == 1 and each.steps[0].isdigit()]
    is_plain = len(numbers) == len(marks) == len(set(numbers)) and len({each.style for each in marks}) == 1
    if not is_plain or sorted(numbers) != list(range(1, len(outline.leaves) + 1)) or outline.find((str(len(numbers)),)):
        return []
    return [Heading(each.line, outline.leaves[n - 1], each.end) for each, n in zip(marks, numbers, strict=True)]


def _counted_by_latex(lines: Sequence[str], outline: LabelTree) -> Iterator[Heading]:
    """LaTeX numbers its items and sections itself. They are the questions only if there are just as many."""
    found: list[tuple[int, re.Match[str]]] = []
    depth = 0
    for number, line in enumerate(lines, 1):
        if command := _LATEX.match(line):
            depth += {"begin": 1, "end": -1}.get(command["edge"], 0)
            level = 10 + depth if command["item"] else 2 if "sub" in (command["section"] or "") else 1
            found += [] if command["edge"] else [(level * len(lines) + number - 1, command)]
    levels = [(*divmod(place, len(lines)), command.end()) for place, command in found]
    yield from _in_turn(levels, (), outline)


def _in_turn(items: Sequence[tuple[int, int, int]], parent: Path, outline: LabelTree) -> Iterator[Heading]:
    """Each item is its level, the index of its line, and where its command ends."""
    paths = list(
        dict.fromkeys(leaf[: len(parent) + 1] for leaf in outline.leaves if leaf[: len(parent)] == parent != leaf)
    )
    top = [index for index, item in enumerate(items) if item[0] == min(items)[0]]
    if len(top) == len(paths):
        for path, (first, following) in zip(paths, pairwise([*top, len(items)]), strict=True):
            yield Heading(items[first][1] + 1, path, items[first][2])
            yield from _in_turn(items[first + 1 : following], path, outline)
