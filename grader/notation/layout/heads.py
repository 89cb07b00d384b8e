"""Puts each production at the start of a line, and finds the lines that start one."""

import re
from collections import Counter
from dataclasses import dataclass

from grader.notation.layout.shapes import LineShapes, is_sentence
from grader.notation.patterns import ARROW, CHINESE, DOUBTFUL_ARROW, NAME, WORD, label_of, stems_of
from grader.notation.source import STRING, Excerpt, Replacement
from grader.notation.vocabulary import CONDITION_WORDS

_NUMBER = r"[(\[]?\d{1,3}(?:\.\d{1,2})?[)\].、:]{0,2}|\(?[a-zA-Z]\)|[a-z]\.\s|\([ivx]+\)"
NUMBERING = rf"\s*(?:(?:[-*+>]\s|[•·▪◦●○■□◆◇▷►▶➢✓]|{_NUMBER})\s*){{0,3}}"
REMARK = r"(?i:说明|注意?|例如?|如|note|example|e\.g\.|ejemplo|exempl[eo]|beispiel|пример) ?:"
CAPTION = r"(?:[^\s:{}|>→][^:{}|>→]{0,30}:(?![:=])\s*)"  # "Answer:", "产生式："
_HEAD = rf"(?P<head>{NAME}(?:\[\d\]| \d(?= ?{ARROW}))?)"
_SURE_START = re.compile(rf"{NUMBERING}(?P<caption>{CAPTION}{{1,2}}{NUMBERING})?{_HEAD}\s*(?P<arrow>{ARROW})")
_DOUBTFUL_START = re.compile(rf"{NUMBERING}{_HEAD}\s*(?P<arrow>{DOUBTFUL_ARROW})")
_ANY_ARROW = rf"(?:{ARROW}|{DOUBTFUL_ARROW})"
_BRACKETED_NAME = r"<([^\W\d][\w' -]{0,40}?)>"
_FURTHER_PRODUCTION = re.compile(
    rf"[{{(]|\)|\}}(?=\s*[;,]?\s*(?:\(\d+\)\s*)?{NAME}\s*{ARROW})(?P<after>\s*[;,]?\s*)|\}}"
    rf"|(?P<between>[;,、]\s*|(?<=\S)(?:\s\s+|[\t\x1f]))(?=(?:\(\d+\)\s*)?(?P<head>{NAME})\s*{ARROW})"
)


@dataclass(frozen=True)
class Start:
    head: Excerpt
    arrow: Excerpt
    rest: Excerpt

    @property
    def name(self) -> str:
        return head_label(self.head.text)


def head_label(written: str) -> str:
    return label_of(re.sub(r"[ \[](\d)\]?$", r"_\1", written))


def with_plain_names(text: Excerpt) -> Excerpt:
    """Names of nonterminals that are more than a word: `<digit list>`, `var-list`, and Typst's `"expr"`."""
    if re.search(rf"{_BRACKETED_NAME}[\d_']*\s*{_ANY_ARROW}", text.text):
        text = text.sub(_BRACKETED_NAME, lambda name: f"⟨{re.sub('[ -]+', '_', name[1].strip())}⟩")
    joined = set(re.findall(rf"(?m)^{NUMBERING}([^\W\d]+(?:-[^\W\d]+)+)\d*\s*{ARROW}", text.text))
    if joined:
        text = text.sub(r"(?<![^\W\d])[^\W\d]+(?:-[^\W\d]+)+", lambda name: _underscored(name[0], joined))
    strings = re.findall(rf"(?m)^{NUMBERING}({STRING})[\d_']*\s*{ARROW}", text.text)
    quoted = {name for name in map(text.source.string, strings) if re.fullmatch(WORD, name)}
    if quoted:
        text = text.sub(STRING, lambda string: name if (name := text.source.string(string[0])) in quoted else string[0])
    return text


def _underscored(name: str, heads: set[str]) -> str:
    return name.replace("-", "_") if name.rstrip("_") in heads else name


def productions_apart(line: Excerpt) -> list[Excerpt]:
    arrows = [found.end() for found in re.finditer(ARROW, line.text)]
    if len(arrows) < 2:
        return [line]
    depth = 0

    def cut(found: re.Match[str]) -> Replacement:
        nonlocal depth
        depth = max(0, depth + (found[0][0] in "{(") - (found[0][0] in "})"))
        if depth or found.start() <= arrows[0] or found[0] in ("}", ")"):
            return found[0]
        if found["between"]:
            return found[0] if found["head"][-1].isdigit() else "\n"
        return found[0] if re.compile(r"[^\W\d]+_?\d").match(line.text, found.end()) else (line.group(found)[:1], "\n")

    return line.sub(_FURTHER_PRODUCTION, cut).lines()


def production_starts(lines: list[Excerpt]) -> dict[int, Start]:
    """By the index of the line."""
    sure: dict[int, Start] = {}
    doubtful: dict[int, Start] = {}
    for index, line in enumerate(lines):
        found = _SURE_START.match(line.text)
        if found and not _is_quoted_in_prose(found, line.text):
            sure[index] = _start(line, found)
        elif found := _DOUBTFUL_START.match(line.text):
            doubtful[index] = _start(line, found)
    doubtful = {index: start for index, start in doubtful.items() if start.name.lower() not in CONDITION_WORDS}
    return dict(sorted((sure | _credible(doubtful, sure, lines)).items())) if doubtful else sure


def _start(line: Excerpt, found: re.Match[str]) -> Start:
    return Start(line.group(found, "head"), line.group(found, "arrow"), line[found.end() :])


def _is_quoted_in_prose(found: re.Match[str], line: str) -> bool:
    """Chinese prose needs no blank before a production; and in `type : type -> type` the colon is the arrow."""
    caption = (found["caption"] or "").strip(": \t")
    if re.match(REMARK, found["caption"] or "") and is_sentence(line[found.end() :]) and "{" not in line:
        return True
    return bool(re.match(rf"{CHINESE}{{2}}.*[A-Z]'*$", found["head"])) or caption in stems_of(found["head"])


def _credible(doubtful: dict[int, Start], sure: dict[int, Start], lines: list[Excerpt]) -> dict[int, Start]:
    """A colon is an arrow where the line takes part in the grammar."""
    everyone = [*sure.values(), *doubtful.values()]
    shapes = LineShapes(frozenset(start.name for start in everyone))
    bodies = {index: shapes.body_of(start.rest.text) for index, start in (sure | doubtful).items()}
    bodies = {index: body for index, body in bodies.items() if not shapes.is_prose(body)}
    alternatives = [shapes.body_of(line.text) for line in lines if line.text.lstrip().startswith("|")]
    used = Counter(name for body in [*bodies.values(), *alternatives] for name in shapes.nonterminals_in(body))
    owners = {label_of(owner) for line in lines for owner in re.findall(rf"(?<![\w'])({NAME})\.\w", line.text)}

    def has_action(index: int) -> bool:
        below = lines[index + 1].text.strip() if index + 1 < len(lines) else ""
        rest = doubtful[index].rest.text
        return bodies[index].strip() != rest.strip() or below[:1] in ("|", "{") or shapes.is_sure_rule(below)

    def takes_part(index: int, start: Start) -> bool:
        body = bodies[index].strip()
        connected = start.name in used or start.name in owners or bool(shapes.nonterminals_in(body))
        if has_action(index):
            return connected or bool(body)
        if len(sure) > 1 and re.search(r"[=(]", body) and not shapes.nonterminals_in(body):
            return False  # a labelled line of three-address code
        like_caption = re.fullmatch(rf"[A-Z][a-z]{{2,}}|(?i:input|output)|{CHINESE}+", start.name)
        if not sure and body and shapes.is_symbols(body) and not like_caption:
            return True
        return connected and (not sure or (start.arrow.text == ":" and bool(body) and shapes.is_symbols(body)))

    found = {index: start for index, start in doubtful.items() if index in bodies and takes_part(index, start)}
    if found or sure:
        return found
    return {index: start for index, start in doubtful.items() if index in bodies and len(start.name) <= 2}
