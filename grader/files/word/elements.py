"""Word's XML, by names without their namespaces."""

from xml.etree.ElementTree import Element


def tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def children(element: Element, name: str) -> list[Element]:
    return [child for child in element if tag(child) == name]


def setting(element: Element, *path: str, attribute: str = "val") -> str | None:
    """None if the property is absent; one that is present with no value gives ""."""
    for name in path:
        if not (found := children(element, name)):
            return None
        element = found[0]
    return next((value for key, value in element.items() if key.rpartition("}")[2] == attribute), "")


def number(text: str | None, default: int = 0) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 10 else default
