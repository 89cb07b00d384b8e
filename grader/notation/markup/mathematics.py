"""Notation that mathematics has and programs do not, in the form that the later stages read."""

import re

from grader.notation.patterns import ARROW
from grader.notation.source import STRING, Excerpt, Replacement

_RAISED_NUMBER = r"(?:\^\(\((\d)\)\)|\^?\((\d)\)|\^(\d))"
_RAISED_LETTERS = r"(?<![.\d])([A-Z]'?)\^\({1,2}([^\W\d_]{1,5})\)(?:(?<=\(\(.\))\))?"
_CASES = r"(?s)(?<==)[\s&]*\\begin\{d?cases\}(.{1,2000}?)\\end\{d?cases\}"
_CASE = (
    r"(?s)\s*(?P<value>[^&]*?[^\s&,])[\s,]*&[\s,]*"
    r"(?:\\\w+\{\s*(?:if|when|若|当|如果)\s*\}|(?:if|when)\b|若|当|如果)?(?P<test>.*)"
)
_OTHERWISE = r"(?i)\b(?:otherwise|else)\b|否则|其[他它余]"


def with_plain_mathematics(text: Excerpt) -> Excerpt:
    """Of a text whose markup is stripped."""
    text = _with_subscripts_as_attributes(_with_raised_letters_lowered(_with_raised_numbers_lowered(text)))
    text = _with_places_as_owners(_with_dots_joining(text)).unwrap(r"⌊([^⌊⌋\n]{1,200})⌋", "((", ") div 1)")
    return text.sub(
        r"(?<=[-+*=(,←]) {0,3}(max|min) ?\{(?! ?(?:print|gen|emit))([^{}=;\n]{1,200},[^{}=;\n]{1,200})\}",
        lambda found: (" ", text.group(found, 1), "(", text.group(found, 2), ")"),
    )


def _with_raised_numbers_lowered(text: Excerpt) -> Excerpt:
    """Chinese textbooks number occurrences above the line, as in `E⁽¹⁾.val`, which pastes as `E(1).val`."""
    names = {found[1] for found in re.finditer(rf"([^\W\d_]'?){_RAISED_NUMBER} ?[.·] ?[^\W\d]", text.text)}
    if not names:
        return text
    return text.sub(
        rf"(?<=[^\W\d_]|'){_RAISED_NUMBER}",
        lambda found: (
            f"_{found[found.lastindex or 0]}" if text.text.endswith(tuple(names), 0, found.start()) else found[0]
        ),
    )


def _with_raised_letters_lowered(text: Excerpt) -> Excerpt:
    """`K^(A)` is a name, and no power, if it has attributes or productions."""
    names = {found[0] for found in re.finditer(rf"{_RAISED_LETTERS}(?= ?\. ?[^\W\d]| ?{ARROW})", text.text)}
    if not names:
        return text
    return text.sub(_RAISED_LETTERS, lambda found: f"{found[1]}_{found[2]}" if found[0] in names else found[0])


def _with_subscripts_as_attributes(text: Excerpt) -> Excerpt:
    """`S_val = A_val`, in a text that has no `S.val`."""
    names = set(re.findall(r"\b[A-Z]'?\d?_([a-z]{2,12}) ?:?=(?!=)", text.text))
    if not names or re.search(r"[A-Z]'?_?\w*\.[a-z]", text.text):
        return text
    return text.sub(rf"(?<=[A-Z'\d])_(?=(?:{'|'.join(sorted(names))})\b)", ".")


def _with_dots_joining(text: Excerpt) -> Excerpt:
    """A raised dot that stands beside a string joins text, in all the rules."""
    found = re.search(rf"(?<==).*(?:{STRING} ([·•]) |([·•]) {STRING})", text.text)
    if not found:
        return text
    dot = f" {found[1] or found[2]} "
    return text.sub(r"(?<=\w)\.\w+ *:?=.*", lambda rule: text.group(rule).sub(dot, " || "))


def _with_places_as_owners(text: Excerpt) -> Excerpt:
    """`v[0] := v[1] + v[3]` numbers the production's symbols from its head, in a text that has no `E.v`."""
    names = set(re.findall(r"(?<![\w.⟩>])([a-z]\w*)\[0\] ?:?=(?!=)", text.text))
    if not names or re.search(r"[\w\]>]\.[^\W\d]|top\b", text.text):
        return text
    place = rf"(?<![\w.])({'|'.join(sorted(names))}|[a-z]\w*(?=\[[1-9]\] ?:?=))\[(\d)\]"
    return text.sub(place, lambda found: ("$$." if found[2] == "0" else f"${found[2]}.", text.group(found, 1)))


def with_cases_as_choices(text: Excerpt) -> Excerpt:
    """A value that LaTeX defines by `cases` becomes `if ... then ... else ...`."""

    def choice(found: re.Match[str]) -> Replacement:
        parts: list[Excerpt | str] = [" ("]
        for row in text.group(found, 1).sub(r"\s+", " ").split(r"\\\\"):
            if not row.text.strip():
                continue
            if not (case := re.match(_CASE, row.text)):
                return found[0]
            if re.search(_OTHERWISE, case["test"]):
                return (*parts, row.group(case, "value"), ")")
            parts += ["if ", row.group(case, "test"), " then ", row.group(case, "value"), " else "]
        return (*parts, "error())")

    return text.sub(_CASES, choice)
