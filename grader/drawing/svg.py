"""From a graph to SVG that can stand inline in a page whose content security policy allows no inline style."""

from __future__ import annotations

import re
import threading
import unicodedata
from html import escape
from itertools import pairwise
from typing import Any
from xml.etree import ElementTree

from grader.diagnostics import Unusable, error
from grader.messages import Message, message
from grader.values.printing import clip

INK, FAINT, PAPER = "#1f2937", "#6b7280", "#ffffff"
INHERITED, SYNTHESIZED, MARK, MARK_FILL, FILL = "#1d4ed8", "#166534", "#b91c1c", "#fee2e2", "#f3f4f6"
FONT, FONT_SIZE = "monospace", 12
# Graphviz may know no font's metrics, so every box is sized here, for a font whose cells are at most this wide.
CELL_WIDTH, LINE_HEIGHT, PADDING = 0.62 * FONT_SIZE, 1.4 * FONT_SIZE, 6
POINTS_AN_INCH = 72

_NAMESPACE = "http://www.w3.org/2000/svg"
_KEPT = {
    "g": (),
    "path": ("d", "fill", "stroke", "stroke-width", "stroke-dasharray"),
    "polygon": ("points", "fill", "stroke", "stroke-width", "stroke-dasharray"),
    "ellipse": ("cx", "cy", "rx", "ry", "fill", "stroke", "stroke-width", "stroke-dasharray"),
}
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_GRAPHVIZ = threading.Lock()  # it keeps global state


class LabelLine:
    """A line of a label. Its text never reaches Graphviz, which would read markup and escapes in it."""

    def __init__(self, text: str, colour: str = INK, *, bold: bool = False, width: int = 44) -> None:
        self.text, self.colour, self.bold = _UNPRINTABLE.sub("\ufffd", clip(text, width)), colour, bold

    @property
    def points(self) -> float:
        return sum(FONT_SIZE if unicodedata.east_asian_width(each) in "WF" else CELL_WIDTH for each in self.text)


class Picture:
    """Graphviz lays out empty shapes, and the labels are written into them afterwards."""

    def __init__(self, title: Message, language: str, **layout: object) -> None:
        try:
            import pygraphviz
        except ImportError as problem:  # its wheel leans on a few libraries that a minimal system lacks
            raise Unusable(error("no-graphviz", message("drawing.no-graphviz", why=str(problem)))) from None

        self._title, self._language = title, language
        self._labels: dict[str, list[LabelLine]] = {}
        self._caption: LabelLine | None = None
        self._graph: Any = pygraphviz.AGraph(directed=True, strict=False, bgcolor=PAPER, pad=0.15, **layout)

    def node(self, lines: list[LabelLine], shape: str = "box", **looks: object) -> str:
        name = f"n{len(self._labels)}"
        self._labels[name] = lines
        width = max(line.points for line in lines) + 2 * PADDING
        height = len(lines) * LINE_HEIGHT + PADDING
        if shape == "ellipse":
            width, height = max(width * 1.2, height * 1.3), height * 1.3
        size = {"width": f"{width / POINTS_AN_INCH:.3f}", "height": f"{height / POINTS_AN_INCH:.3f}"}
        self._graph.add_node(name, label="", shape=shape, fixedsize=True, **size, **{"color": FAINT, **looks})
        return name

    def edge(self, tail: str, head: str, **looks: object) -> None:
        self._graph.add_edge(tail, head, **{"color": FAINT, "arrowsize": 0.7, **looks})

    def row(self, groups: list[list[str]]) -> None:
        """Puts the nodes side by side in that order, those of a group close together."""
        self._graph.add_subgraph([name for group in groups for name in group], rank="same")
        for group in groups:
            for left, right in pairwise(group):
                self._graph.add_edge(left, right, style="invis", weight=50)
        for before, after in pairwise(groups):
            self._graph.add_edge(before[-1], after[0], style="invis", minlen=3)

    def caption(self, text: Message) -> None:
        self._caption = LabelLine(text.render(self._language), FAINT, width=200)

    def svg(self) -> str:
        with _GRAPHVIZ:
            drawn = self._graph.draw(format="svg", prog="dot")
            self._graph.close()
        root = ElementTree.fromstring(drawn)
        width, height = map(float, root.attrib["viewBox"].split()[2:])
        body = "".join(self._element(child) for child in root)
        if self._caption:
            width, height = max(width, self._caption.points + 2 * PADDING), height + LINE_HEIGHT + PADDING
            body += _text(self._caption, width / 2, height - PADDING - 4)
        title = escape(self._title.render(self._language))
        return (
            f'<svg xmlns="{_NAMESPACE}" role="img" aria-label="{title}" width="{width * 1.15:.0f}" '
            f'height="{height * 1.15:.0f}" viewBox="0 0 {width:.0f} {height:.0f}" font-family="{FONT}" '
            f'font-size="{FONT_SIZE}" text-anchor="middle"><title>{title}</title>'
            f'<rect width="100%" height="100%" fill="{PAPER}"/>{body}</svg>'
        )

    def _element(self, element: ElementTree.Element) -> str:
        """Copies only known shapes and attributes, and no id, since a page may hold several pictures."""
        tag = element.tag.rpartition("}")[2]
        if tag not in _KEPT:
            return ""
        names = (*_KEPT[tag], "transform")
        attributes = "".join(f' {name}="{escape(element.attrib[name])}"' for name in names if name in element.attrib)
        if tag != "g":
            return f"<{tag}{attributes}/>"
        inside = "".join(self._element(child) for child in element)
        if element.get("class") == "node":
            inside += self._label(element)
        return f"<g{attributes}>{inside}</g>"

    def _label(self, group: ElementTree.Element) -> str:
        title, shape, *_ = group
        lines = self._labels[title.text or ""]
        x, y = _centre(shape)
        top = y - (len(lines) - 1) * LINE_HEIGHT / 2 + FONT_SIZE / 3
        return "".join(_text(line, x, top + number * LINE_HEIGHT) for number, line in enumerate(lines))


def _centre(shape: ElementTree.Element) -> tuple[float, float]:
    if "cx" in shape.attrib:
        return float(shape.attrib["cx"]), float(shape.attrib["cy"])
    numbers = [float(number) for number in re.findall(r"-?[\d.]+", shape.get("points") or shape.attrib["d"])]
    xs, ys = numbers[::2], numbers[1::2]
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


def _text(line: LabelLine, x: float, y: float) -> str:
    weight = ' font-weight="bold"' if line.bold else ""
    return f'<text x="{x:.1f}" y="{y:.1f}" fill="{line.colour}"{weight}>{escape(line.text)}</text>'
