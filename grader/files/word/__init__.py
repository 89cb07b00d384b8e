"""A .docx as plain text: a paragraph a line, tables as Markdown's, equations as they would be typed.

Only the three parts that make up the text are opened, so a dangling link does no harm. Names are matched without
their namespaces, which are all that a Strict file has differently.
"""

import posixpath
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from grader.diagnostics import Unusable, error
from grader.files.archive import MEGABYTE, ArchiveLimits, unpack
from grader.files.word.elements import children
from grader.files.word.styles import Styles
from grader.files.word.text import BodyText
from grader.messages import message

_LIMITS = ArchiveLimits(files=500, size=40 * MEGABYTE)
_MOST_MARKUP = 4 * MEGABYTE


class _Builder(TreeBuilder):
    def doctype(self, name: str, pubid: str | None, system: str | None) -> None:
        raise ParseError("Word declares no entities, and they can expand without bound.")


def word_text(name: str, data: bytes) -> str:
    parts = {path.lower(): part for path, part in unpack(name, data, _LIMITS, unwrap=False).items()}
    try:
        main = _related(parts, "", "officeDocument", "word/document.xml")
        others = (_related(parts, main, kind, f"word/{kind}.xml") for kind in ("styles", "numbering"))
        styles = Styles(*(_optional(parts, path) for path in others))
        if len(parts[main]) > _MOST_MARKUP:
            raise Unusable(error("unreadable", message("documents.too-long", name=name)))
        body = children(_parsed(parts[main]), "body")[0]
        return "".join(f"{line}\n" for line in BodyText(styles).lines(body))
    except (ParseError, LookupError, ValueError):
        raise Unusable(error("unreadable", message("documents.damaged", name=name))) from None
    except RecursionError:  # the walk follows the XML
        raise Unusable(error("unreadable", message("documents.too-long", name=name))) from None


def _parsed(markup: bytes) -> Element:
    parser = XMLParser(target=_Builder())
    parser.feed(markup)
    return parser.close()


def _optional(parts: dict[str, bytes], path: str) -> Element:
    """Empty if the part is missing or broken."""
    try:
        return _parsed(parts[path][:_MOST_MARKUP])
    except (ParseError, LookupError, ValueError):
        return Element("missing")


def _related(parts: dict[str, bytes], source: str, kind: str, usual: str) -> str:
    folder, file = posixpath.split(source)
    for link in _optional(parts, posixpath.join(folder, "_rels", f"{file}.rels")):
        path = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/").lower()
        if link.get("Type", "").endswith(f"/{kind}") and path in parts:
            return path
    return usual
