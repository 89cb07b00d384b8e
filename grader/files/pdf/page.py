"""What is drawn on a page. Lengths are in points, from the top left corner of the page with its text upright."""

from dataclasses import dataclass, field

UNKNOWN = "\ufffd"
AXIS = 0.27  # of the type size: how far above the baseline a minus sign or a fraction's bar lies


@dataclass(slots=True)
class Box:
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def holds(self, x: float, y: float, margin: float = 0) -> bool:
        return self.left - margin <= x <= self.right + margin and self.top - margin <= y <= self.bottom + margin

    def meets(self, other: "Box", margin: float = 0) -> bool:
        across = self.left - margin <= other.right and other.left <= self.right + margin
        return across and self.top - margin <= other.bottom and other.top <= self.bottom + margin

    def joined(self, other: "Box") -> "Box":
        left, top = min(self.left, other.left), min(self.top, other.top)
        return Box(left, top, max(self.right, other.right), max(self.bottom, other.bottom))


@dataclass(slots=True)
class Run:
    """A glyph, a word or a phrase on one baseline."""

    text: str
    left: float
    right: float
    base: float
    size: float
    italic: bool = False
    ink: Box | None = None  # of a bracket that was stretched, whose baseline tells nothing
    blank: float = 0.15  # the least gap before it that is a blank, in units of its size
    words: "list[Run] | None" = None  # of a phrase, with their scripts; a word's text starts with any blank before it

    @property
    def middle(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, self.base - AXIS * self.size


@dataclass
class Page:
    width: float
    height: float
    glyphs: list[Run] = field(default_factory=list)
    bars: list[Box] = field(default_factory=list)  # level lines
    posts: list[Box] = field(default_factory=list)  # upright lines
    slants: list[Box] = field(default_factory=list)  # the other lines, such as the edges of a tree
    shades: list[Box] = field(default_factory=list)  # filled areas, such as the ground of a listing
    pictures: list[Box] = field(default_factory=list)  # images, and outlines that are no known glyph


def clusters(boxes: list[Box], margin: float) -> list[tuple[Box, list[Box]]]:
    """The groups of boxes that touch each other, each with the box round it."""
    closed: list[tuple[Box, list[Box]]] = []
    groups: list[tuple[Box, list[Box]]] = []
    for box in sorted(boxes, key=lambda box: box.top):
        whole, members, apart = box, [box], []
        for group in groups:
            if group[0].bottom + margin < box.top:
                closed.append(group)
            elif group[0].meets(box, margin) and any(box.meets(other, margin) for other in reversed(group[1])):
                whole, members = whole.joined(group[0]), group[1] + members
            else:
                apart.append(group)
        groups = [*apart, (whole, members)]
    return closed + groups
