"""Cuts what follows a production's arrow into alternatives, and each into runs of symbols and actions."""

import re
from dataclasses import replace

from grader.notation.faults import Findings, unreadable
from grader.notation.layout.drafts import Layout, RawAlternative, RawPiece
from grader.notation.layout.lines import Lines
from grader.notation.layout.remarks import body_remark, rule_remark
from grader.notation.layout.shapes import LOOKAHEAD, unclosed
from grader.notation.limits import MAX_BODY, MAX_PRODUCTIONS
from grader.notation.patterns import BAR, NAME
from grader.notation.source import CELL, STRING, Excerpt


class PieceCutter:
    def __init__(self, lines: Lines, layout: Layout, findings: Findings) -> None:
        self.lines = lines
        self.shapes = lines.shapes
        self.layout = layout
        self.findings = findings

    @property
    def current(self) -> RawAlternative:
        return self.layout.drafts[-1]

    def begin(self, draft: RawAlternative) -> None:
        self.layout.drafts.append(draft)
        if len(self.layout.drafts) > MAX_PRODUCTIONS:
            self.findings.stop(unreadable(draft.opener.span, "many-productions", limit=MAX_PRODUCTIONS))

    def begin_alternative(self, opener: Excerpt) -> None:
        above = self.current
        above.closes = False
        if above.after_bar and not above.pieces and above.opener.span.line < opener.span.line:
            self.layout.drafts.pop()  # a bar both ends a line and starts the next
        self.begin(replace(above, opener=opener, closes=True, pieces=[]))

    def add(self, text: Excerpt) -> None:
        """Adds the rest of a line to the current production."""
        while text.text.strip():
            if len(self.current.pieces) > 2 * MAX_BODY:
                self.findings.stop(unreadable(self.current.head.span, "long-body", limit=MAX_BODY))
            mark = re.search(rf"[{{}}]|{BAR}", text.text)
            end = mark.start() if mark else len(text.text)
            if (rules := self._rule_start(text.text, end)) is not None:
                self._add_symbols(text[:rules], before_rules=True)
                text = self.add_rules(text[rules:])
            elif mark is None:
                self._add_symbols(self._without_ending(text))
                return
            else:
                self._add_symbols(text[:end])
                text = self._after_mark(text[end:])

    def add_rules(self, text: Excerpt) -> Excerpt:
        """Takes rules that have no braces, and returns the alternatives that follow them on the line."""
        end = len(text.text)
        for bar in re.finditer(BAR, text.text):
            if self._parts_alternatives(text.text, bar.start()):
                end = bar.start()
                break
            if re.match(rf" *{NAME}\.\w+ *\|", text.text[bar.end() :]):
                break  # a chain of joined values
        rules = self._without(text[:end], rule_remark(text.text[:end], self.shapes)).strip()
        if self.current.ends_in_bare_rules:
            above = self.current.pieces.pop().text
            margin = " " * min(rules.span.column - 1, 200)  # a branch may be marked by its indentation
            rules = above.extended("\n" + margin, rules)
        self.current.pieces.append(RawPiece(rules, is_action=True))
        return text[end:]

    def _after_mark(self, text: Excerpt) -> Excerpt:
        if text.text[0] == "}":
            raise unreadable(text[:1].span, "unopened-action")
        if text.text[0] == "{":
            return self._add_action(text)
        self.begin_alternative(text[:1])
        return text[1:]

    def _rule_start(self, text: str, end: int) -> int | None:
        start = self.shapes.rule_start(text[: end + LOOKAHEAD], after_symbols=bool(self.current.pieces), before=end)
        cell = re.search(rf"(?<=\S) *{CELL}\s*(?=\S)", text[:end])
        if cell and (start is None or start > cell.end()) and not self.current.actions and text[end : end + 1] != "{":
            content = text[cell.end() : end].partition(CELL)[0]
            if not self.shapes.is_symbols(content) and re.match(r"(?!\().*(?:\w\.\w|[=(])", content):
                return cell.end()  # the column of rules, whatever is in it
        return start

    def _add_symbols(self, text: Excerpt, *, before_rules: bool = False) -> None:
        if before_rules:
            text = text.sub(rf"(?<=\S){CELL}[^{CELL}]*:\s*$", "")  # a caption in the column of rules
        if text.text.strip():
            self.current.pieces.append(RawPiece(text.strip()))

    def _without_ending(self, text: Excerpt) -> Excerpt:
        draft = self.current
        after_action = bool(draft.pieces) and draft.pieces[-1].is_action
        if after_action and not draft.after_colon and re.fullmatch(r"[;,.]\s*", text.text):
            below = self.lines.below()
            if below is None or not self.shapes.is_symbols(self.shapes.body_of(below.text)):
                self.findings.note("ignored-text", text.span, "closing-mark", mark=text.text[0])
                return text[:0]
        return self._without(text, body_remark(text.text, self.shapes, after_action=after_action))

    def _without(self, text: Excerpt, remark_start: int | None) -> Excerpt:
        if remark_start is None:
            return text
        remark = text[remark_start:].strip()
        if re.search(r"[^\W\d]", remark.text):
            self.findings.note("ignored-text", remark.span, "skipped-remark")
        return text[:remark_start]

    def _add_action(self, text: Excerpt) -> Excerpt:
        """Takes an action from its `{` to its `}`, over as many lines as it runs, and returns what follows."""
        taken: list[Excerpt | str] = []
        line, depth = text, 0
        while True:
            for brace in re.finditer("[{}]", line.text):
                depth += 1 if brace[0] == "{" else -1
                if not depth:
                    action = text.join([*taken, line[: brace.end()]])
                    self.current.pieces.append(RawPiece(action, is_action=True, braced=True))
                    return line[brace.end() :]
            if self.lines.below() is None:
                raise unreadable(text[:1].span, "unclosed-action")
            taken += [line, "\n"]
            line = self.lines.take()
            self.layout.unread.append((self.current.block, line))

    def _parts_alternatives(self, text: str, bar: int) -> bool:
        """Otherwise the bar is an operator in a rule."""
        if unclosed(text[:bar], "()") or unclosed(text[:bar], "{}"):
            return False
        after = text[bar + 1 : bar + LOOKAHEAD].partition("|")[0]
        body = self.shapes.body_of(after)
        if body == after and re.search(rf"{STRING}|\w\(", body):
            return False
        return self.shapes.is_symbols(body) and not re.search(r"\w\.\w", body)
