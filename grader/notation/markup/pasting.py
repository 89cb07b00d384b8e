"""What pasting and numbering leave in a text: lost arrows, line numbers, circled numbers, dots in a column."""

import re
from itertools import groupby

from grader.notation.patterns import ARROW, WRITTEN_ARROW
from grader.notation.source import Excerpt, Replacement

_HEAD = r"[ \t\x1f]*(?:\(?\d{1,2}[.)] *)?[A-Z]'?_?\d?[ \x1f]*"
_FALSE_ARROW = rf"(?m)^({_HEAD})([=>□\ufffd]|\\[a-z]+)(?![=>])(?=.*(?:\w\.\w+ *:?=|\{{ *[a-z]+ ?\())"
_PAGE_NUMBER = r"(?mi)^[ \t]*(?:- ?\d{1,3} ?-|page \d+(?: of \d+)?|第 ?\d+ ?页.{0,9})[ \t]*$"
_CIRCLED = "[①-⑳]"
_FEWEST_NUMBERED = 4  # lines


def without_circled_numbers(text: Excerpt) -> Excerpt:
    """They number productions or rules. One that stands in a body names an action that is given below."""
    if not re.search(_CIRCLED, text.text):
        return text
    given = rf"(?m)^[ \t]*({_CIRCLED})[ \t:：]*(?!.*(?:{WRITTEN_ARROW}))([^\n]*[=(（][^\n]*)$"
    used = {
        number for line in re.findall(rf"(?:{WRITTEN_ARROW}).*", text.text) for number in re.findall(_CIRCLED, line)
    }
    found = list(re.finditer(given, text.text))
    actions = {each[1]: text.group(each, 2).strip() for each in found if each[1] in used}
    if len(actions) != len(used) or len(actions) != len(found):
        return text.sub(_CIRCLED, " ")

    def action(number: re.Match[str]) -> Replacement:
        rules = actions.get(number[0])
        return " " if rules is None else rules if rules.text[0] in "{｛" else ("{", rules, "}")

    return text.sub(given, "").sub(_CIRCLED, action)


def without_pasting_marks(text: Excerpt) -> Excerpt:
    """Of a text whose markup is stripped."""
    text = text.sub(r"(?m)(?:^[ \t]*[.·][ \t]*\n){3}", "...\n").sub(_PAGE_NUMBER, "")
    return _with_lost_arrows(_without_line_numbers(text))


def _without_line_numbers(text: Excerpt) -> Excerpt:
    """A listing's lines count up by one."""
    numbers = list(re.finditer(r"(?m)^[ \t]*(\d{1,3})(?=[ \t]|$)", text.text))
    places = [(int(each[1]) - text.text.count("\n", 0, each.start()), each.start()) for each in numbers[:500]]
    runs = ([start for _, start in run] for _, run in groupby(places, lambda place: place[0]))
    counted = {start for run in runs if len(run) >= _FEWEST_NUMBERED for start in run}
    is_listing = any(re.match(rf"[ \t]*\d+[ \t]+\S+ *{ARROW}", text.text[start : start + 60]) for start in counted)
    if not is_listing:
        return text
    return text.sub(r"(?m)^[ \t]*\d{1,3}", lambda number: "" if number.start() in counted else number[0])


def _with_lost_arrows(text: Excerpt) -> Excerpt:
    """Word's arrow is a letter of the font Wingdings, and shows as `à` once the font is lost.

    In a text with no arrow at all, so is any one mark that follows the head of each production.
    """
    lost = r"(?m)^([\W\d]{0,12}[A-Z]'?_?\d? ?)à"
    if len(re.findall(lost, text.text)) > 1:
        return text.unwrap(lost, "", "→")
    marks = [] if re.search(ARROW, text.text) else re.findall(_FALSE_ARROW, text.text)
    has_alternatives = re.search(r"(?m)^[ \t]*\|", text.text)
    if len({mark for _, mark in marks}) != 1 or not (marks[1:] or has_alternatives):
        return text
    return text.sub(rf"(?m)^({_HEAD}){re.escape(marks[0][1])}(?![=>])", lambda found: (text.group(found, 1), "→"))
