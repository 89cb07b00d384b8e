"""LaTeX and Typst mathematics, as the plain text that they show."""

import re

from grader.notation.markup.mathematics import with_cases_as_choices
from grader.notation.markup.typst import without_typst, without_typst_tables
from grader.notation.source import CELL, HEADING, Excerpt, Replacement, Source

_SHOWN = {
    "→": "to rightarrow longrightarrow rarr textrightarrow mapsto",
    "⇒": "Rightarrow Longrightarrow implies",
    "←": "gets leftarrow longleftarrow larr",
    " ε ": "epsilon varepsilon textepsilon",
    " λ ": "lambda",
    "|": "mid vert textbar lvert rvert",
    "||": "parallel Vert lVert rVert",
    "×": "times texttimes",
    "·": "cdot centerdot bullet cdotp",
    "*": "ast star",
    "÷": "div",
    " mod ": "bmod mod",
    "≠": "ne neq",
    "≤": "le leq leqslant",
    "≥": "ge geq geqslant",
    "<": "lt langle textless",
    ">": "gt rangle textgreater",
    "∧": "land wedge",
    "∨": "lor vee",
    "¬": "neg lnot",
    "↑": "uparrow",
    "▷": "triangleright triangleleft rhd",
    "∪": "cup",
    "⊕": "oplus",
    "∘": "circ",
    "⌢": "frown",
    "⌊": "lfloor",
    "⌋": "rfloor",
    "∈": "in",
    "∅": "emptyset varnothing",
    "'": "prime",
    ":": "colon",
    ":=": "coloneqq coloneq",
    "::=": "Coloneqq",
    "...": "dots ldots cdots vdots",
    "[": "lbrack",
    "]": "rbrack",
    "_": "textunderscore",
    "^": "textasciicircum",
    " max": "max",
    " min": "min",
    " arg": "arg",
    "  ": "quad qquad hfill",
    " ": "space enspace thinspace",
    "\n": "newline cr par item tabularnewline linebreak",
    "": "left right big Big bigg Bigg bigl bigr Bigl Bigr hline toprule midrule bottomrule centering noindent nonumber "
    "notag displaystyle textstyle limits rm bf it tt sf em bfseries itshape ttfamily tiny scriptsize footnotesize "
    "small normalsize large Large medskip smallskip bigskip hdashline maketitle",
}
_COMMANDS = {name: shown for shown, names in _SHOWN.items() for name in names.split()}
_COMMANDS |= {"lbrace": "{", "rbrace": "}", "textbraceleft": "{", "textbraceright": "}"}
_ESCAPES = {"\\": "\n", "!": "", "(": "", ")": "", "[": "\n", "]": "\n", "\n": "\n"} | dict.fromkeys(",;: >", " ")
_WORD_FONTS = {"mathbf", "textbf", "texttt", "mathtt", "boldsymbol", "bm", "bold", "pmb", "operatorname"}
_FONTS = r"(?:text|math)[a-z]*|[mhf]box|boxed|emph|underline|ensuremath|makecell|shortstack|lstinline"
_BRACKETS = {"set": ("{", "}"), "Set": ("{", "}"), "textsubscript": ("_", ""), "textsuperscript": ("^(", ")")}
_LAYOUT = (
    r"\\(?:[hv]space\*?|[hv]?phantom|label|tag\*?|cline|color|textcolor|colorbox|rowcolor|cellcolor|parbox)"
    r"\{[^{}\n]*\}|\\multi(?:row|column)\{[^{}\n]*\}\{[^{}\n]*\}"
)
_BOX = r"\\(?:multi(?:row|column)\{[^{}\n]*\}|textcolor|colorbox|parbox)\{[^{}\n]*\}(?=\{)"
_COLUMNS = r"(?:\[[^\]\n]*\])?(?:\{(?:[^{}\n]|\{[^{}\n]*\})*\})"
_PIECE = (
    rf"\\begin\{{(?P<begin>(?:array|tabular[x*]?|longtable|alignat\*?|alignedat|minipage)\}}{_COLUMNS}{{0,2}}"
    r"|[\w*]+\}(?:\[[^\]\n]*\])?)|\\end\{(?P<end>[\w*]+)\}|\\\\\*?\[-?[\d.]+\w\w\]"
    r"|(?P<unseen>\\(?:left|right) ?\.)"
    r"|\\(?P<command>[A-Za-z]+)(?P<argument>(?:\[[lcrtb]+\])? ?\{)?|\\(?P<escape>[\s\S])"
    r"|(?P<script>[_^]) ?\{|\}(?P<next> ?\{)?|\{|&&?|~"
)
_PIECE_OR_COMMENT = rf"{_PIECE}|(?<!\S)%(?!(?:token|ignore|left|right|nonassoc|prec|form|start)\b).*"
_ALIGNMENT = r"(?m)&\s{0,9}(?:\\to|\\\w{0,9}arrow|-+>|→|::=|arrow)|&[^&\n]*\\[ \t$]*(?:\\hline\s*)?$"
_VERBATIM = ("verbatim", "Verbatim", "lstlisting", "minted", "alltt")
_BLOCKS = ("enumerate", "itemize", "table", "longtable")  # what follows is no part of their last rule
_MACRO = (
    r"\\(?:(?:(?:re)?new|provide)command\*?|DeclareMathOperator\*?|def)"
    r"\{?\\([A-Za-z]+)\}?(?:\[([1-9])\])?\{((?:\\.|[^{}\\\n]|\{(?:\\.|[^{}\\\n]|\{[^{}\n]*\})*\}){0,200})\}"
)
_EMPTY_GROUP = r"(?<=[=+-]) ?\{\}(?= ?[&\\\w(])|(?<=&) ?\{\}|\{\}(?==)"
_WORD_WITH_SIGN = r"\\(?:math|text)(?:bf|tt)\{([A-Za-z]{2,}(?:\+\+|--|[*+/-]))\}(?! ?(?:\\(?:math|text)|[\w(]))"
_MOST_EXPANSIONS = 2000


def is_latex(text: str) -> bool:
    return any(
        name in _COMMANDS or name in ("begin", "frac", "set") or re.fullmatch(_FONTS, name)
        for name in re.findall(r"\\([A-Za-z]+)", text)
    ) or bool(re.search(r"_\{|\\\{", text))


def latex_string(written: str) -> str:
    """What a string in a LaTeX text shows; `\\n` stays an escape."""
    if written == "$" or not re.search(r"\\[^nt]|\\[nt][a-z]|\$|~", written):
        return written
    shown = _Typesetter(Source(written.replace("\\$", "\0").replace("$", "")).whole(), aligned=False).plain().text
    return shown.replace("\0", "$").replace("×", "*").replace("·", ".").replace("  ", " ")


def without_latex(text: Excerpt) -> Excerpt:
    aligned = bool(re.search(_ALIGNMENT, text.text))
    text = text.sub(r"(?<=\$ )--(?= *(?:[&$]|\\\\))", "-")  # a dash between two formulas
    text = without_typst(_without_dollars(without_typst_tables(text)))
    if "\\" not in text.text and not aligned and not re.search(r"[_^]\{", text.text):
        return text
    text = (
        _with_macros_expanded(text).sub(_BOX, r"\mbox").sub(_LAYOUT, lambda found: "  " if "hspace" in found[0] else "")
    )
    text = text.sub(_EMPTY_GROUP, "")  # only keeps a sign's spacing
    text = text.sub(_WORD_WITH_SIGN, lambda word: text.source.stand_in(word[1]))
    text = text.unwrap(r"\\(?:verb|lstinline)([|!+])([^\n]{0,200}?)\1")
    text = _Typesetter(with_cases_as_choices(text), aligned).plain()
    return text.unwrap(r"\^\(('+)\)").unwrap(r"\^('+)")


def _without_dollars(text: Excerpt) -> Excerpt:
    if "$" not in text.text or re.search(r"\$\$(?:\.\w+)? *[-+*:]?=|[(,] *\$\d+(?:\.\w+)? *[-+*,)]", text.text):
        return text  # Yacc's names

    def inline(found: re.Match[str]) -> Replacement:
        opens_line = not text.text[max(0, found.start() - 8) : found.start()].rpartition("\n")[2].strip()
        is_mathematics = (
            opens_line or not found[1][0].isspace() or re.search(r"[\\_^→]|->|^[^{|]*(?:=|\w[.(]\w)", found[1])
        )
        return text.group(found, 1) if is_mathematics else found[0]

    text = text.sub(r"\$\$", "")
    text = text.sub(r"(?<!\\)\$((?:\\.|[^$\n\\])+)\$", inline)
    return text.unwrap(r"(?m)^[ \t]*\$((?:\\[\s\S]|[^$\\])*)\$")


def _with_macros_expanded(text: Excerpt) -> Excerpt:
    """The author's own `\\newcommand`s, one level deep and a bounded number of times."""
    macros = {name: (int(count or 0), body) for name, count, body in re.findall(_MACRO, text.text)}
    if not macros:
        return text
    text = text.sub(_MACRO, "")
    allowance = iter(range(_MOST_EXPANSIONS))
    argument = r"\{((?:\\.|[^{}\\]|\{[^{}]{0,80}\}){0,400})\}"
    for _ in range(2):  # once more, for the macros in a macro's arguments
        for name, (count, body) in list(macros.items())[:50]:

            def expand(use: re.Match[str], body: str = body, text: Excerpt = text) -> Replacement:
                if next(allowance, None) is None or len(text.text) > 2 * len(text.source.text) + 5000:
                    return use[0]
                pieces = re.split(r"#([1-9])", body)[:9]
                return tuple(
                    text.group(use, int(piece)) if index % 2 and int(piece) <= len(use.groups()) else piece
                    for index, piece in enumerate(pieces)
                )

            text = text.sub(rf"\\{name}(?![A-Za-z]){argument * count}", expand)
    return text


class _Typesetter:
    """One pass over commands and groups, with a stack of what each open group's `}` will show."""

    def __init__(self, text: Excerpt, aligned: bool) -> None:
        self.text = text
        self.aligned = aligned
        self.environments: list[str] = []
        self.closers: list[str] = []
        self.open_actions = 0

    def plain(self) -> Excerpt:
        return self.text.sub(_PIECE_OR_COMMENT if "\\begin{" in self.text.text else _PIECE, self._shown)

    def _shown(self, piece: re.Match[str]) -> str:
        if piece["begin"]:
            self.environments.append(piece["begin"].partition("}")[0])
            return "\n"
        if piece["end"]:
            del self.environments[-1:]
            return f"\n{HEADING}\n" if piece["end"] in _BLOCKS else "\n"
        if self.environments and self.environments[-1] in _VERBATIM and piece["command"] not in _COMMANDS:
            return piece[0]
        if piece["unseen"]:  # rules are often gathered under one tall brace
            closes = "right" in piece[0] and self.open_actions > 0
            self.open_actions -= closes
            return "}" if closes else ""
        if piece["command"]:
            return self._command(piece)
        if escaped := piece["escape"]:
            self.open_actions = max(0, self.open_actions + (escaped == "{") - (escaped == "}"))
            return _ESCAPES.get(escaped, escaped)
        if piece["script"]:
            return self._open("_", "") if piece["script"] == "_" else self._open("^(", ")")
        return self._mark(piece)

    def _mark(self, piece: re.Match[str]) -> str:
        match piece[0][0]:
            case "{":
                return self._group(piece.end())
            case "}":
                closer = self.closers.pop() if self.closers else "}"
                if closer == ")/(":
                    return self._open(closer, "))") if piece["next"] else "))"
                return closer + (self._group(piece.end()) if piece["next"] else "")
            case "&":
                is_and = piece[0] == "&&" and (self.open_actions or "}" in self.closers[-5:] or not self.environments)
                return CELL if (self.aligned or self.environments) and not is_and else piece[0]
            case "%":
                return ""
            case "~":
                return " "
        return "\n"

    def _open(self, shown: str, closer: str) -> str:
        self.closers.append(closer)
        return shown

    def _group(self, inside: int) -> str:
        """Bare braces only group in LaTeX, but people write actions in them all the same."""
        ahead = self.text.text[inside : inside + 40]
        only_groups = re.match(r"\\(?:rm|bf|it|tt|sf|color)\b| ?\\\{|[\w']+\}[_^.]", ahead)
        if only_groups or ((self.environments or self.closers) and re.match(r"(?:[\w']+|[^\w\s])\}", ahead)):
            return self._open("", "")
        return self._open("{", "}")

    def _command(self, piece: re.Match[str]) -> str:
        name = piece["command"]
        if name in _COMMANDS:
            if piece["argument"] and self.text.text.startswith("}", piece.end()):
                return self._open(_COMMANDS[name], "")
            return _COMMANDS[name] + (self._group(piece.end()) if piece["argument"] else "")
        if not piece["argument"]:
            return piece[0]
        if name in _BRACKETS:
            return self._open(*_BRACKETS[name])
        if name in ("frac", "dfrac", "tfrac", "cfrac"):
            return self._open("((", ")/(")
        if name in _WORD_FONTS or re.fullmatch(_FONTS, name):
            # A word in its own font is a symbol of its own, even with no blank beside it.
            before = self.text.text[piece.start() - 1 : piece.start()]
            word = re.compile(r"\w+\}(?=[^\W_]|\\(?:math|text))").match(self.text.text, piece.end())
            return self._open(" " if before.isalnum() and name in _WORD_FONTS else "", " " if word else "")
        if re.compile(r"\s*[\w'{}]+\.\w+ ?:?=").match(self.text.text, piece.end()):
            return self._open("{", "}")  # a macro from another file, round an action
        return self._open(f"\\{name}(", ")")
