"""A PDF's affine map from one system of coordinates to another."""

from typing import NamedTuple

from grader.files.pdf.page import Box

Point = tuple[float, float]


class Matrix(NamedTuple):
    a: float
    b: float
    c: float
    d: float
    e: float
    f: float

    def point(self, x: float, y: float) -> Point:
        a, b, c, d, e, f = self
        return a * x + c * y + e, b * x + d * y + f

    def box(self, left: float, bottom: float, right: float, top: float) -> Box:
        return box_round([self.point(left, bottom), self.point(right, top)])

    def then(self, outer: "Matrix") -> "Matrix":
        turn = outer._replace(e=0, f=0)
        return Matrix(*turn.point(self.a, self.b), *turn.point(self.c, self.d), *outer.point(self.e, self.f))


def box_round(points: list[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))
