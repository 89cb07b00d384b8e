"""A picture that stands for text leaves a mark that it could not be read. A figure leaves nothing."""

import math
import re

from grader.files.line_kinds import ARROW, is_prose
from grader.files.pdf.layout.phrases import Line
from grader.files.pdf.page import AXIS, UNKNOWN, Box, Page, Run, clusters


def unread_marks(page: Page, words: list[Run], grids: list[Box], size: float) -> list[Run]:
    marks = []
    for box, parts in clusters([box for box in page.pictures if box.height < 12 * size], 0.3 * size):
        level = [word for word in words if box.top - size / 3 < word.middle[1] < box.bottom + size / 3]
        if any(box.holds(*word.middle) for word in level):
            continue  # the ground of some text
        before = [word for word in level if box.left - word.left > 0 and box.left - word.right < 3 * size]
        after = [word for word in level if -1 < word.left - box.right < 3 * size]
        if max(box.width, box.height) < 0.6 * size and not before:
            continue  # a bullet
        in_line = box.height < 3 * size and (before or after or len(parts) > 3)
        in_cell = box.height < 6 * size and any(grid.holds(box.left, box.top, 1) for grid in grids)
        if in_line or in_cell:
            y = (box.top + box.bottom) / 2
            near = min(before + after, key=lambda word: abs(word.middle[1] - y), default=None)
            base, own_size = (near.base, near.size) if near else (y + AXIS * size, size)
            marks.append(Run(UNKNOWN, box.left, box.right, base, own_size))
    return marks


def without_labels(lines: list[Line], page: Page, size: float) -> list[Line]:
    """The labels of a drawn tree, such as `E.val = 3`, would pass for rules of the production above it."""
    trees = [box for box, edges in clusters(page.slants, 4 * size) if len(edges) > 1]
    for post in sorted(page.posts, key=lambda post: post.top) if trees else []:
        if post.height < 5 * size and not any(bar.meets(post, 1) for bar in page.bars):  # an edge to an only child
            trees = [tree.joined(post) if tree.meets(post, 2.5 * size) else tree for tree in trees]
    kept = []
    for line in lines:
        if trees and not line.rows:
            arrow = next((run.left for run in line.phrases if re.search(ARROW, run.text)), math.inf)
            line.phrases = [
                run
                for run in line.phrases
                if run.left >= arrow or is_prose(run.text) or not any(_labels(run, tree, size) for tree in trees)
            ]
        if line.phrases:
            kept.append(line)
    return kept


def _labels(phrase: Run, tree: Box, size: float) -> bool:
    x, y = phrase.middle
    return tree.holds(min(max(tree.left, phrase.left), phrase.right), y, 1.1 * size) and tree.holds(x, y, 5 * size)
