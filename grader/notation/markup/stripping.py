"""The stage that strips markup: Markdown, HTML and LaTeX become plain lines, with CELL between a table's cells."""

import html
import re
from collections.abc import Iterator
from itertools import groupby

from grader.notation.markup.characters import with_plain_characters, with_plain_lines
from grader.notation.markup.latex import without_latex
from grader.notation.markup.mathematics import with_plain_mathematics
from grader.notation.markup.pasting import without_circled_numbers, without_pasting_marks
from grader.notation.markup.quoting import without_strings_and_comments
from grader.notation.markup.typst import with_raw_cells_in_brackets
from grader.notation.patterns import WRITTEN_ARROW
from grader.notation.source import CELL, HEADING, STRING, Excerpt, Replacement

_BREAK = r"(?i)</?br ?/?>"
_INLINE_TAGS = "b|i|u|em|strong|code|tt|span|font|var|kbd|mark|small|big|a|nobr|center"
_BLOCK_TAGS = "p|div|pre|dl|dt|dd|section|article|figure|"
_BLOCK_TAGS += "li|ul|ol|h[1-6]|table|thead|tbody|caption|blockquote|html|body|details|summary"
_TAG = rf"(?i)</?(?:({_INLINE_TAGS})|({_BLOCK_TAGS}))(?:\s[^<>\n]{{0,300}})?>"
_RULER = r"(?=.*\|)(?=.*-)[\s|:+-]{3,}"
_HEADER = r"(?i)[\W_]*(?:produ\w+|产生式|文法)[\s*]*\|[^|=(>→]+\|?\s*"
_GRID_LINE = r"\s*[+├┌└╞][-=+┼┬┴┐┘┤═╪╡]{3,}\s*"
# In LaTeX a tilde is a blank, so Markdown's must hug what they strike, and that holds no command.
_STRUCK = re.compile(
    r"(?<![^\s>*|(])~~(?![\s~])(?:(?!\n\s*\n|\\[a-z\\])[^~]){1,2000}(?<!\s)~~(?![^\s*|<).,;，。；])"
    r"|(?<![\"'])<(del|strike|s)>(?:(?!<\1>)[\s\S]){1,2000}?</\1>"
    r"|\\(?:sout|xout|[bx]?cancel)\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\}){1,2000}\}"
)


def without_struck_text(text: str) -> str:
    """All else keeps its line and column."""
    return _STRUCK.sub(lambda found: re.sub(r"[^\r\n]", " ", found[0]), text)


def plain_text(written: Excerpt) -> Excerpt:
    text = _without_long_gaps(with_plain_lines(written))
    text = with_plain_characters(without_circled_numbers(without_strings_and_comments(text)))
    text = _without_fences(text).sub(r"(?m)^(?: ?>)+(?= |$)", "")
    text = _without_html(_without_markdown_tables(_without_long_gaps(text)))
    text = _without_long_gaps(without_latex(_without_emphasis(with_raw_cells_in_brackets(text))))
    return with_plain_mathematics(without_pasting_marks(text))


def _without_fences(text: Excerpt) -> Excerpt:
    """Rules do not run on out of a code block that holds productions, or into one that holds none."""
    fence = r"^[ \t]*(?:```|~~~)[\w+ -]*$"

    def block(found: re.Match[str]) -> Replacement:
        inside = text.group(found, 1)
        return (inside, HEADING) if re.search(WRITTEN_ARROW, found[1]) else (HEADING, inside)

    return text.sub(rf"(?m){fence}((?:\n(?!{fence}).*)*\n){fence}", block).sub(f"(?m){fence}", "")


def _without_long_gaps(text: Excerpt) -> Excerpt:
    """Blank lines mean nothing, and patterns would take quadratic time over them."""
    text = text.sub(r"[^\S\n]{121,}", " " * 120)
    return text.sub(r"\n(?:[^\S\n]*\n)+", "\n")


def _without_emphasis(text: Excerpt) -> Excerpt:
    text = text.sub("`+", "").unwrap(r"(?<=[\w'*])~(\w{1,5})~", "_")
    text = text.unwrap(r"(?<=[\w)])\^([-\w.()]{1,30})\^(?![\w(-])", "^(", ")")
    if "*" in text.text:
        # Between operands, stars are products and powers.
        text = text.unwrap(r"(?<=[^\W\d])\*\*([a-z]{2,12})\*\*(?![\w(])", " ")
        text = text.unwrap(r"(?<![\w)*\\])\*\*(?=[^\s*])([^\n]{1,300}?)(?<=[^\s\\])\*\*(?![^\W_])")
        text = text.unwrap(r"(?<![\w)*\\])\*\*(\w+)\*\*", "", " ")
        text = text.unwrap(r"(?<![\w)*\\])\*([^\W\d](?:[\w'.]|-(?=[a-z]{2})){0,30})\*(?![^\W_]|[(*])")
    text = text.unwrap(r"(?<![\w\\}'])(__?)([^\W\d_][^\W_]{0,30}'*)(?:\1)(?!\w)")
    return text if re.search(r"\\[a-z]{2}", text.text) else text.unwrap(r"\\([\[\]()>#.+-])")


def _without_markdown_tables(text: Excerpt) -> Excerpt:
    if "|" not in text.text:
        return text
    parts: list[Excerpt | str] = []
    if re.search(f"(?m)^{_GRID_LINE}$", text.text):
        text = text.sub(r"(?<=\| )\| (?=\S)", "")  # reStructuredText keeps a cell's lines apart by a bar
    lines = [line for line in text.lines() if line.text.strip() and not re.fullmatch(_GRID_LINE, line.text)]
    for has_bars, group in groupby(lines, lambda line: "|" in line.text):
        rows = list(group)
        for line in _table_lines(rows) if has_bars else rows:
            parts += [line, "\n"]
    return text.join(parts)


def _table_lines(rows: list[Excerpt]) -> Iterator[Excerpt]:
    """A table starts at the header over a ruler, at the usual header, or at a production with a bar before it."""
    columns, bordered = 0, False
    for row, below in zip(rows, [*rows[1:], None], strict=True):
        opens = row.text.lstrip().startswith("|")
        if below and re.fullmatch(_RULER, below.text) and not re.fullmatch(_RULER, row.text):
            columns, bordered = below.text.strip().strip("|").count("|") + 1, opens
        elif not columns and opens and row.text.rstrip().endswith("|") and re.search(WRITTEN_ARROW, row.text):
            columns, bordered = 100, True
        elif not columns and below and re.fullmatch(_HEADER, row.text) and re.search(WRITTEN_ARROW, below.text):
            columns, bordered = 2, opens
        elif bordered and not opens:
            columns = 0
        if not columns:
            yield row
        elif not re.fullmatch(_RULER, row.text):
            yield _row(row, _markdown_cells(row, columns))
    if columns and bordered:
        yield rows[-1].in_place_of(HEADING, len(rows[-1].text) - 1, len(rows[-1].text))


def _markdown_cells(row: Excerpt, columns: int) -> list[Excerpt]:
    row = row.strip().sub(r"^\||(?<!\\)\|$", "")
    borders = [
        found.start()
        for found in re.finditer(r"`[^`]*`|\$[^$|]*\\[a-z][^$]*\$|\\.|(?<=[^\s|]) ?\|\|(?= ?[^\s|])|\|", row.text)
        if found[0] == "|"
    ]
    if len(borders) >= columns and (arrow := re.search(WRITTEN_ARROW, row.text)):
        # Bars beyond the table's width were meant to part alternatives.
        first = sum(border < arrow.start() for border in borders)
        del borders[first : first + len(borders) - columns + 1]
    return [row[start + 1 : end] for start, end in zip([-1, *borders], [*borders, len(row.text)], strict=True)]


def _row(row: Excerpt, cells: list[Excerpt]) -> Excerpt:
    """Where a cell lists as many productions as the next has lines of rules, they belong together line by line."""
    columns = [[line.strip() for line in cell.split(_BREAK) if line.text.strip()] for cell in cells]
    tall = [column for column in columns if len(column) > 1]
    starts_alternative = re.compile(rf"^\W?\\?\||{WRITTEN_ARROW}")
    if len(tall) == 2 and len(tall[0]) == len(tall[1]) and all(starts_alternative.search(x.text) for x in tall[0]):
        return row.join(part for left, right in zip(*tall, strict=True) for part in (left, CELL, right, "\n"))
    parts: list[Excerpt | str] = []
    for column in columns:
        parts += [part for line in column for part in ("\n" + CELL, line)][1:]
        parts.append(CELL)
    return row.join(parts)


def _without_html(text: Excerpt) -> Excerpt:
    if "<" in text.text:
        for name in set(re.findall(r"</(style|script|head)>", text.text)):
            text = text.sub(rf"(?s)<{name}\b[^<>]{{0,300}}>.*?(?:</{name}>|\Z)", "")
        text = text.sub(r"(?i)<(?:!doctype|img|hr/?)\b[^<>]*>", "")
        text = _without_tags(_without_html_tables(text))
    if "&" in text.text:
        text = with_plain_characters(text.sub(r"&(?:#\d{1,5}|#x[0-9a-fA-F]{1,4}|[A-Za-z]{2,10});", _entity))
    return text


def _entity(found: re.Match[str]) -> str:
    shown = html.unescape(found[0])
    return shown if len(shown) == 1 and not re.match(STRING, shown) else found[0]


def _without_html_tables(text: Excerpt) -> Excerpt:
    def row(found: re.Match[str]) -> Replacement:
        content = text.group(found, 1).sub(r"(?i)</(?:p|div|li)>", "<br>").sub(r"(?i)</t[dh]>|<p>", "")
        cells = list(content.split(r"(?i)<t[dh]\b[^<>]{0,300}>"))[1:]
        return "\n", _row(content, cells), "\n"

    if not re.search(r"(?i)<t[dh]\b", text.text):
        return text
    return text.sub(r"(?is)<tr\b[^<>]{0,300}>(.*?)(?:</tr>|(?=<tr\b|</table>)|\Z)", row)


def _without_tags(text: Excerpt) -> Excerpt:
    """Only a name that is closed somewhere is a tag: `<p>` and `<b>` may be nonterminals."""
    closed = {name.lower() for name in re.findall(r"</(\w+)>", text.text)}
    text = text.unwrap(r"(?i)<sub> ?([^<>\n]{1,20}?) ?</sub>", "_").unwrap(r"(?i)<sup>('+)</sup>")
    text = text.unwrap(r"(?i)<sup>(.{1,80}?)</sup>", "^(", ")").sub(_BREAK, "\n")
    return text.sub(_TAG, lambda tag: tag[0] if (tag[1] or tag[2]).lower() not in closed else "\n" if tag[2] else "")
