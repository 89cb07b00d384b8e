"""A text cut into productions, before their symbols and actions are read."""

import re
from dataclasses import dataclass, field

from grader.notation.layout.heads import head_label
from grader.notation.source import Excerpt


@dataclass(frozen=True)
class RawPiece:
    text: Excerpt  # with its braces, if it has them
    is_action: bool = False
    braced: bool = False

    @property
    def content(self) -> Excerpt:
        return self.text[1:-1] if self.braced else self.text


@dataclass
class RawAlternative:
    """One alternative. It grows line by line."""

    head: Excerpt
    opener: Excerpt  # its arrow, or its bar
    block: int  # productions with no prose between them share one
    after_colon: bool = False
    closes: bool = True  # no further alternative follows it after a bar
    pieces: list[RawPiece] = field(default_factory=list)

    @property
    def name(self) -> str:
        return head_label(self.head.text)

    @property
    def body(self) -> str:
        return " ".join(piece.text.text for piece in self.pieces if not piece.is_action).strip()

    @property
    def closed_body(self) -> str:
        """Without the semicolon that ends a rule of Yacc."""
        return self.body.removesuffix(";").strip() if self.after_colon and self.closes else self.body

    @property
    def bare(self) -> tuple[str, str]:
        """The production, whatever its blanks and subscripts."""
        return self.name, re.sub(r"\s|(?<=[^\W\d]|')_?\d", "", self.head.source.shown(self.body)).replace("'", "")

    @property
    def actions(self) -> list[Excerpt]:
        return [piece.content for piece in self.pieces if piece.is_action]

    @property
    def ends_in_bare_rules(self) -> bool:
        return bool(self.pieces) and self.pieces[-1].is_action and not self.pieces[-1].braced

    @property
    def last_written(self) -> RawPiece | None:
        """The piece that ends the production itself; rules with no braces stand beside it."""
        return next((piece for piece in reversed(self.pieces) if piece.braced or not piece.is_action), None)

    @property
    def after_bar(self) -> bool:
        return self.opener.text == "|"

    @property
    def text(self) -> Excerpt:
        return self.head.join([self.opener if self.after_bar else self.head, *(piece.text for piece in self.pieces)])


@dataclass
class Layout:
    drafts: list[RawAlternative] = field(default_factory=list)
    declarations: list[Excerpt] = field(default_factory=list)  # `%` lines and `def`s
    declared_in: list[int] = field(default_factory=list)  # the block of each
    unread: list[tuple[int, Excerpt]] = field(default_factory=list)  # lines that have a fault, each with its block
