"""Markdown as a page shows it: with maths, no raw HTML, and no picture but the exercise's own."""

import base64
import posixpath
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import unquote

from django.utils.html import format_html
from django.utils.safestring import SafeString
from markdown_it import MarkdownIt
from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from markdown_it.utils import EnvType, OptionsDict

from submissions.presentation.maths import maths_plugin
from submissions.services.authoring.wording import picture_type

MOST_INLINED_BYTES = 16 * 2**20

PictureAddress = Callable[[str], str | None]  # of a path in the exercise; None where it has no such picture


@dataclass(frozen=True)
class Prose:
    tokens: Sequence[Token]
    pictures: tuple[str, ...]  # the paths that it names
    faulty_formulas: Mapping[str, str]  # each with the reason

    def html(self, address: PictureAddress = lambda _path: None) -> SafeString:
        return SafeString(_MARKDOWN.renderer.render(self.tokens, _MARKDOWN.options, {"address": address}))


@lru_cache(maxsize=32)  # a whole class reads the same few statements
def read_prose(text: str) -> Prose:
    env: EnvType = {}
    tokens = _MARKDOWN.parse(text, env)
    pictures = (_path(each) for token in tokens for each in token.children or () if each.type == "image")
    return Prose(tokens, tuple(dict.fromkeys(pictures)), env.get("faults", {}))


def inlined(files: Mapping[str, bytes]) -> PictureAddress:
    """For an exercise that is not stored, and so has no addresses. In an `<img>` an SVG runs no script."""
    room = MOST_INLINED_BYTES

    def address(path: str) -> str | None:
        nonlocal room
        if path not in files or (room := room - len(files[path])) < 0:
            return None
        return f"data:{picture_type(path)};base64,{base64.b64encode(files[path]).decode()}"

    return address


def _path(image: Token) -> str:
    return posixpath.normpath(unquote(str(image.attrs["src"])))


def _image(renderer: RendererHTML, tokens: Sequence[Token], index: int, options: OptionsDict, env: EnvType) -> str:
    image = tokens[index]
    path, words = _path(image), renderer.renderInlineAsText(image.children, options, env)
    if address := picture_type(path) and env["address"](path):
        return format_html('<img src="{}" alt="{}">', address, words or path)
    if str(image.attrs["src"]).startswith(("http://", "https://")):
        return format_html('<a href="{}">{}</a>', image.attrs["src"], words or image.attrs["src"])
    return format_html("[{}]", words or path)


_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"]).use(maths_plugin)
_MARKDOWN.add_render_rule("image", _image)
