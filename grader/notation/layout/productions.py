"""The stage that splits productions: which lines are the scheme, and which production each belongs to."""

import re

from grader.notation.faults import Findings, unreadable
from grader.notation.layout.continuations import Continuation, breaks_off
from grader.notation.layout.declarations import is_declaration
from grader.notation.layout.drafts import Layout, RawAlternative
from grader.notation.layout.heads import NUMBERING, Start
from grader.notation.layout.lines import Lines, indent_of
from grader.notation.layout.pieces import PieceCutter
from grader.notation.layout.shapes import is_sentence, unclosed
from grader.notation.limits import MAX_LINE
from grader.notation.patterns import ARROW, ASSIGN, BAR, CHINESE, NAME
from grader.notation.source import Excerpt

_NEXT_ALTERNATIVE = re.compile(rf"(?:{NUMBERING})({BAR}|{ARROW})")
_BRANCH = re.compile(r"[\s|/\\]*(?:$|[|+`├└]?[-_]{2})|\s*\|\s*[|/\\]")  # of a drawn tree
_MOST_PROSE = 4  # lines between a production and its rules
_RULER = re.compile(r"(?:[-=*_~+#]\s*){3,}|%%")
_ELLIPSIS = re.compile(r"(?:[.·]{3,}[\s|]*)+")
_RULE = re.compile(rf"\w\.\w+\s*{ASSIGN}|\{{\s*\w+\s*[(=]")


def split_productions(text: Excerpt, findings: Findings) -> Layout:
    return _Splitter(Lines(text, findings), findings).layout()


class _Splitter:
    def __init__(self, lines: Lines, findings: Findings) -> None:
        self.lines = lines
        self.findings = findings
        self.shapes = lines.shapes
        self.made = Layout()
        self.cutter = PieceCutter(lines, self.made, findings)
        self.block = 0
        self.margin = 0  # of the current production's first line
        self.interrupted = False  # by prose, since the current production
        self.failed = False  # the current production has a fault, which explains the lines below it

    def layout(self) -> Layout:
        for line, start in self.lines:
            faults = self.findings.faults
            with self.findings.independent():
                self._read(line, start)
            if self.findings.faults > faults:
                self.made.unread.append((self.block, line))
                self.failed = True
        return self.made

    def _read(self, line: Excerpt, start: Start | None) -> None:
        if len(line.text) > MAX_LINE:
            raise unreadable(line.span, "long-line", limit=MAX_LINE)
        if is_declaration(line.text):
            self.made.declarations.append(self._whole_declaration(line).strip())
            self.made.declared_in.append(self.block)
        elif start and not self._only_mentions_a_production(start):
            self.margin, self.interrupted, self.failed = indent_of(line), False, False
            self.cutter.begin(RawAlternative(start.head, start.arrow, self.block, after_colon=start.arrow.text == ":"))
            self.cutter.add(start.rest)
        elif self.made.drafts and (opener := _NEXT_ALTERNATIVE.match(line.text)) and self._is_alternative(line):
            self.interrupted = self.failed = False
            self.cutter.begin_alternative(line.group(opener, 1))
            self.cutter.add(line[opener.end() :])
        elif self.failed and not is_sentence(line.text) and not re.search(ARROW, line.text):
            self.made.unread.append((self.block, line))
        elif not _RULER.fullmatch(line.text.strip()) and (start or not self._continues(line)):
            self._skip(line, is_known_prose=start is not None)

    def _whole_declaration(self, line: Excerpt) -> Excerpt:
        while line.text.lstrip().startswith("def") and len(line.text) < MAX_LINE and self.lines.below() is not None:
            if not breaks_off(line.text) and unclosed(line.text, "()") <= 0:
                break
            line = line.join([line, " ", self.lines.take()])
        return line

    def _only_mentions_a_production(self, start: Start) -> bool:
        """`E -> E + T is the one that recurs`, or a derivation."""
        body = self.shapes.body_of(start.rest.text)
        words = " ".join(word for word in body.split() if not re.search(CHINESE, word))
        below = self.lines.below()
        if below and (below.text.lstrip().startswith("{") or self.shapes.is_sure_rule(below.text.strip())):
            return False
        is_known = any(draft.name == start.name for draft in self.made.drafts)
        if body == start.rest.text and is_known and body.count("->") > 1:
            return True
        return body == start.rest.text and (
            self.shapes.is_prose(words) or len(re.findall("→|⇒|=>", start.arrow.text.replace("→", "") + body)) > 1
        )

    def _is_alternative(self, line: Excerpt) -> bool:
        body = self.shapes.body_of(line.text)
        if self.interrupted and _BRANCH.match(line.text):
            return False
        if self.interrupted and body == line.text:
            return self.shapes.is_symbols(body) and not self.shapes.is_prose(body)
        return True

    def _continues(self, line: Excerpt) -> bool:
        """Adds the line to the current production, if it belongs there."""
        if not self.made.drafts or (self.interrupted and self.made.drafts[-1].actions):
            return False
        continuation, text = self._continuation(line), line.strip()
        is_far = self.block - self.made.drafts[-1].block > _MOST_PROSE
        if self.interrupted and (is_far or ("{" not in text.text and self._has_braces())):
            return False
        if _ELLIPSIS.fullmatch(text.text) and not self.interrupted:
            self.cutter.begin_alternative(text)
            self.cutter.add(text[:3])
        elif rules := continuation.as_rules():
            self.cutter.add(self.cutter.add_rules(rules))
        elif more := continuation.as_body():
            self.cutter.add(more)
        else:
            return False
        self.interrupted = False
        return True

    def _has_braces(self) -> bool:
        """Where the last few productions have their actions in braces, bare lines after prose are other work."""
        return any(piece.braced for draft in self.made.drafts[-8:] for piece in draft.pieces)

    def _continuation(self, line: Excerpt) -> Continuation:
        indented = indent_of(line) > self.margin
        return Continuation(self.made.drafts[-1], line.strip(), self.shapes, indented, self.interrupted)

    def _skip(self, line: Excerpt, *, is_known_prose: bool) -> None:
        """Skips prose, but never silently if it may have been meant as part of the scheme."""
        text = line.strip()
        body = self.shapes.body_of(text.text)
        has_rule = body != text.text and bool(_RULE.search(text.text))
        follows_scheme = bool(self.made.drafts) and not self.interrupted
        is_prose = is_known_prose or is_sentence(re.sub(r"\{[^{}]*\}", " ", text.text))
        if not (is_prose or re.search(CHINESE, body) or body.startswith("\\")):
            self._refuse_broken_production(line, body, has_rule, follows_scheme)
        if has_rule:
            self.findings.warn(
                "ignored-text", text.span, "skipped-rule" if is_prose or re.search(CHINESE, body) else "dropped-rule"
            )
        elif re.search(ARROW, body) or (follows_scheme and self._could_be_body(line)):
            self.findings.note("ignored-text", text.span, "skipped-line")
        self.block += 1
        self.interrupted, self.failed = True, False

    def _could_be_body(self, line: Excerpt) -> bool:
        if is_sentence(line.text) or not re.search(NAME, line.text):
            return False
        named = re.match(rf"\s*({NAME}) ?:\s*\S", line.text)
        if named and any(named[1] in draft.body.split() for draft in self.made.drafts):
            return True  # with a colon for its arrow, or a legend
        return indent_of(line) > self.margin or self.shapes.is_symbols(line.text)

    def _refuse_broken_production(self, line: Excerpt, body: str, has_rule: bool, follows_scheme: bool) -> None:
        text = line.strip()
        if arrow := re.search(ARROW, body):
            left = text.source.shown(body[: arrow.start()])
            if has_rule or (follows_scheme and self.shapes.is_symbols(body) and re.search(NAME, left)):
                raise unreadable(text[: max(arrow.start(), 1)].span, "bad-head" if left else "no-head", found=left)
            return
        few_words = len(re.findall(r"\b[A-Za-z][a-z]{2,}\b", body)) < 3
        head_and_body = has_rule and re.match(rf"{NUMBERING}{NAME}(?!:)\W.*\S", body) and (few_words or follows_scheme)
        if head_and_body or (self.made.drafts and self._continuation(line).lacks_arrow()):
            raise unreadable(text.span, "no-arrow")
