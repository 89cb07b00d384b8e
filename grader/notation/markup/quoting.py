"""Takes strings and comments out of a text, and tells a quote from a prime."""

import html
import re

from grader.look_alikes import shapes_of
from grader.notation.limits import MAX_LINE
from grader.notation.markup.characters import plain_string
from grader.notation.markup.latex import is_latex, latex_string
from grader.notation.source import HEADING, Excerpt

_SINGLE = shapes_of("'")
_DOUBLE = shapes_of('"')
_OPENING = re.compile(
    rf"(?m)(?P<token>^[ \t]*%token[ \t]+\w+[ \t]+(?:=[ \t]+)?)(?P<pattern>\S.*)"
    r"|(?P<ignore>^[ \t>]*[%％]ignore(?![\w-])[^\S\n]*)(?P<skipped>\S.*)"
    r"|(?P<heading>^[ \t]*[#＃](?![ \t]*\||(?:table|grid|figure)\(|sym\.).*)"
    r"|(?P<comment>(?://|／／|(?<=\s)#(?= ?[^\W\x00-\u052f]| [a-z]+ [a-z]{2})).*|/\\?\*|<!--)"
    rf"|(?P<quote>``(?=[^`\n]{{1,80}}'')(?<!```)|`(?=[^`'\s]{{1,12}}'(?![^`\n]*`))|&quot;|[{_SINGLE}{_DOUBLE}])"
)
_CLOSED = {
    "'": rf"((?:\\.|[^'\n\\])*)'|(\\)'|([^{_SINGLE}\n]*)[{_SINGLE}]",
    "’": rf"([^{_SINGLE}\n]*)[{_SINGLE}]",
    '"': rf'((?:\\.|[^"\n\\])*)"|(\\)"|([^{_DOUBLE}\n]*)[{_DOUBLE}]',
    "”": rf"([^{_DOUBLE}\n]*)[{_DOUBLE}]",
    "``": r"([^\n]*?)''",
    "`": r"([^\n']*)'",
    "&quot;": r"([^\n]{0,200}?)&quot;",
}
_SUBSCRIPT = r"(?:_?\d{1,3}|_\{\w{1,5}\}|[₀-₉]{1,3}|~\d{1,3}~|<sub>\w{1,5}</sub>|\[\d\])?"
_NAME_END = rf"(?P<letter>[^\W\d_])(?:\}}|\*{{1,2}})?{_SUBSCRIPT}(?P<raised>\^\{{?|<sup>)?[{_SINGLE}]*$"
_ATTRIBUTE_END = rf"[\w}}~₀-₉{_SINGLE}] ?\.(?:\\\w+\{{)?[a-z]\w*\}}?\^?$"
_PRIMED = re.compile(
    rf"([^\W\d_])\}}?{_SUBSCRIPT}[{_SINGLE}]{{1,4}}{_SUBSCRIPT}[\s&]{{0,40}}(?:[.．]\s*[\w\\]|-+>|[→⟶\uf0ae]|::=|\\to|\\right)"
)
_PRIMED_ATTRIBUTE = re.compile(
    rf"(?<![\w(])\w{{1,20}}(\.\w{{1,20}})[{_SINGLE}] ?:?= ?[\w(]"
)  # a derivative: E.f' = ...
_DIVIDEND = r"(?:\.\w+ ?:?=|print\()[^{};]*[\w)] ?$"
_DIVISOR = r"// ?\(?(?:\d|[A-Za-z]\w*'?\.\w)(?:[-+*/^%()\d ]|[A-Za-z]\w*+'?\.[A-Za-z]++)*+(?:[;}]|$)"
_TIGHT_STRING = rf"[^{_SINGLE}\s]+ ?[{_SINGLE}]"
_ESCAPE = r"""\\(?:u([0-9a-fA-F]{4})|U(00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4})|([nt\\'"*_]))"""


def without_strings_and_comments(text: Excerpt) -> Excerpt:
    """Each string, and the pattern of each token or comment, becomes one character (see `Source.stand_in`)."""
    return _Scanner(text).scan()


class _Scanner:
    def __init__(self, text: Excerpt) -> None:
        self.text = text
        self.primed = set(_PRIMED.findall(text.text))
        self.primed_attributes = tuple(set(_PRIMED_ATTRIBUTE.findall(text.text)))
        outside_strings = re.sub(
            r"""(?m)^[ \t>]*[%％](?:token|ignore).*|(?<![\w'])'(?:\\.|[^'\n])*'|"(?:\\.|[^"\n])*\"""", "", text.text
        )
        self.in_latex = is_latex(outside_strings)
        self.in_html = bool(re.search(r"</\w+>|&(?:[gl]t|rarr|quot);", outside_strings))
        self.in_table = bool(re.search(r"(?m)^[ \t|:]*-{3,}[ :]*\|", outside_strings))
        self.last_closer = {closer: text.text.rfind(closer) for closer in ("*/", "-->")}
        self.string_end = 0

    def scan(self) -> Excerpt:
        parts: list[Excerpt | str] = []
        done = position = 0
        while found := _OPENING.search(self.text.text, position):
            taken = self._take(found)
            position = taken[0] if taken else found.end()
            if taken:
                parts += [self.text[done : found.start()], taken[1]]
                done = position
        return self.text.join([*parts, self.text[done:]])

    def _take(self, found: re.Match[str]) -> tuple[int, Excerpt] | None:
        """Where the thing that opens here ends, and what stands in for it."""
        if found["token"]:
            pattern = re.sub(r"\s(?:\s*//\s.*|\s*/\*\s.*\*/\s*)$", "", found["pattern"][:MAX_LINE]).strip()
            return found.end(), self.text.group(found, "token").extended(self._pattern(pattern, found.span("pattern")))
        if found["ignore"]:
            stand_in = self._pattern(found["skipped"].rstrip(), found.span("skipped"))
            return found.end(), self.text.group(found, "ignore").extended(" ", stand_in)
        if found["heading"]:
            taken: tuple[int, str] | None = found.end(), HEADING if re.match(r"\s*#{2,6} ", found[0]) else ""
        else:
            taken = self._comment(found) if found["comment"] else self._string(found)
        return (taken[0], self.text.in_place_of(taken[1], found.start(), taken[0])) if taken else None

    def _pattern(self, pattern: str, span: tuple[int, int]) -> Excerpt:
        return self.text.in_place_of(self.text.source.stand_in(pattern), *span)

    def _comment(self, found: re.Match[str]) -> tuple[int, str] | None:
        closer = {"/*": "*/", "/\\*": "*/", "<!--": "-->"}.get(found[0])
        if closer is None and self._is_division(found):
            return found.start() + 2, " div "
        if closer is None:
            # A comment in a table's cell ends with the cell, or with the line in it.
            border = re.search(r"<br\b|</t[dh]>|\\\\|\|\s*$|\}\s*$(?<!\{)", found[0])
            stays = border and (border[0][0] != "}" or found[0].count("}") > found[0].count("{"))
            return found.start() + (border.start() if border and stays else len(found[0])), " "
        if self.last_closer[closer] < found.end():
            return None
        end = self.text.text.index(closer, found.end()) + len(closer)
        return end, "\n" if "\n" in self.text.text[found.end() : end] else " "

    def _is_division(self, comment: re.Match[str]) -> bool:
        """Python's `//` stands close behind a value, with only arithmetic after it."""
        before = self.text.text[max(0, comment.start() - 200) : comment.start()].rpartition("\n")[2]
        return bool(re.match(_DIVISOR, comment[0]) and re.search(_DIVIDEND, before))

    def _string(self, found: re.Match[str]) -> tuple[int, str] | None:
        quote = found[0]
        if quote in _SINGLE and self._is_prime(found.start()):
            return None
        kind = quote if quote in _CLOSED else "’" if quote in _SINGLE else "”"
        closed = re.compile(_CLOSED[kind]).match(self.text.text, found.end(), found.end() + MAX_LINE)
        if not closed and quote == "”" and self.text.text.endswith(("= ", "=", "|| "), 0, found.start()):
            return found.end(), self.text.source.stand_in("")  # TeX sets '' as one character
        if not closed:
            return None
        self.string_end = closed.end()
        value = self._value(closed[closed.lastindex or 0])
        return closed.end(), self.text.source.stand_in(value, '"' if quote in _DOUBLE else "'")

    def _is_prime(self, position: int) -> bool:
        before = self.text.text[max(self.string_end, position - 24) : position]
        name = re.search(_NAME_END, before)
        if not name:
            return False
        if before.endswith(self.primed_attributes):
            return True
        if re.search(_ATTRIBUTE_END, before) or re.search(r"(?i)\b(?:print|emit)$", before):
            return False
        tight_string = re.compile(_TIGHT_STRING).match(self.text.text, position + 1, position + 40)
        return bool(name["raised"]) or name["letter"] in self.primed or not tight_string

    def _value(self, written: str) -> str:
        if self.in_html:
            written = html.unescape(written)
        if self.in_latex:
            written = latex_string(written)
        if self.in_table:
            written = written.replace("\\|", "|")
        return re.sub(_ESCAPE, _unescaped, plain_string(written))


def _unescaped(escape: re.Match[str]) -> str:
    if escape[3]:
        return {"n": "\n", "t": "\t"}.get(escape[3], escape[3])
    code = int(escape[1] or escape[2], 16)
    return "\ufffd" if 0xD800 <= code <= 0xDFFF else chr(code)
