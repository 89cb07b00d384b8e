"""LaTeX in Markdown, as MathML. In this subject `$` is also the end marker and Yacc's value, and those stay text."""

import re

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline
from markdown_it.utils import EnvType
from math_core import LatexError, LatexToMathML

# The converter recurses, and deep nesting would end the process. So a formula is short, and has no macros.
LONGEST = 2000
_CONVERTER = LatexToMathML(fancy_error=False, max_expansions=0)

_BODY = rf"((?:\\[^(]|[^\\$`]){{1,{LONGEST}}}?)"
_NO_START = r"""(?![\s,;:.=)\]}'"?，。；：、）”’]|<\w+>|->)"""
_WORD = "[A-Za-z0-9$]"
_BRACKETED = re.compile(rf"\\\({_BODY}\\\)")
_DISPLAYED = re.compile(rf"(?<!{_WORD})\$\$(?!\s*(?:[=.,;]|->)){_BODY}\$\$(?![$\d]| *=)")
_INLINE = re.compile(rf"(?<!{_WORD})\${_NO_START}{_BODY}(?<!\s)\$(?:(?!{_WORD})|(?=(?:th|s)\b))")
_BLOCK = re.compile(rf"(?:\$\$(?!\s*(?:[=.]|->)){_BODY}\$\$|\\\[{_BODY}\\\])")
_TEX = re.compile(r"[\\^_]")
# Two words in a row, the end of a clause, a quotation mark or Chinese.
_WORDS = re.compile(r'(?i)[a-z]{2}\s+[a-z]{2}|[a-z]\s+[a-z]{3}|[a-z]{3}[.:]\s|["“”\u3000-\u9fff\uff00-\uffef]')
_STYLE = re.compile(r'(<\w+[^<>]*?) style="([^"]*)"')
_AS_ATTRIBUTE = {"color": "mathcolor", "background-color": "mathbackground", "font-size": "mathsize"}


def maths_plugin(markdown: MarkdownIt) -> None:
    """A formula that cannot be set stays as it was typed, and is listed with the reason in `env["faults"]`."""
    markdown.inline.ruler.before("escape", "maths", _inline)
    markdown.block.ruler.before("fence", "maths", _block, {"alt": ["paragraph", "list", "blockquote"]})


def _inline(state: StateInline, silent: bool) -> bool:
    for pattern in (_INLINE, _DISPLAYED, _BRACKETED):
        if found := pattern.match(state.src, state.pos, state.posMax):
            if pattern is not _BRACKETED and found[1] != found[1].strip() and not _TEX.search(found[1]):
                continue
            mathml = _set(found[1], pattern is _DISPLAYED, {} if silent else state.env)
            if not mathml and not _TEX.search(found[1]):
                continue
            if not silent:
                state.push("html_inline" if mathml else "text", "", 0).content = mathml or found[0]
            state.pos = found.end()
            return True
    return False


def _block(state: StateBlock, first: int, end: int, silent: bool) -> bool:
    """Its lines may begin with `-`, `+` or `=`, which Markdown would take for a list or a heading."""
    start = state.bMarks[first] + state.tShift[first]
    if state.is_code_block(first) or not state.src.startswith(("$$", "\\["), start):
        return False
    for last in range(first, min(end, first + 60)):
        if state.isEmpty(last):
            break
        if state.src[state.bMarks[last] : state.eMarks[last]].rstrip().endswith(("$$", "\\]")) and (
            found := _BLOCK.fullmatch(state.getLines(first, last + 1, state.blkIndent, False).strip())
        ):
            mathml = _set(found[1] or found[2], True, {} if silent else state.env)
            if mathml and not silent:
                state.push("html_block", "", 0).content = f"{mathml}\n"
                state.line = last + 1
            return bool(mathml)
    return False


def _set(latex: str, displayed: bool, env: EnvType) -> str:
    """Empty for a faulty formula, and for prose that merely lies between two end markers."""
    if _WORDS.search(latex) and not _TEX.search(latex):
        return ""
    try:
        return _STYLE.sub(_without_style, _CONVERTER.convert_with_local_state(latex, displaystyle=displayed))
    except LatexError as problem:
        if _TEX.search(latex):
            env.setdefault("faults", {})[latex.strip()] = str(problem).partition(": ")[2]
        return ""


def _without_style(tag: re.Match[str]) -> str:
    """The security policy blocks inline styles. components.css looks for the rest in `data-style`."""
    pairs = (declaration.partition(":")[::2] for declaration in tag[2].split(";"))
    attributes = (f' {_AS_ATTRIBUTE[name]}="{value.strip()}"' for name, value in pairs if name in _AS_ATTRIBUTE)
    return f'{tag[1]}{"".join(attributes)} data-style="{tag[2]}"'
