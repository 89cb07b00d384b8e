"""Decides whether a line with no arrow goes on with the production above it."""

import re
from dataclasses import dataclass

from grader.notation.layout.drafts import RawAlternative
from grader.notation.layout.heads import CAPTION, NUMBERING, REMARK
from grader.notation.layout.shapes import LineShapes, is_sentence, states_a_set, unclosed
from grader.notation.patterns import ARROW, ASSIGN, CHINESE, NAME, label_of
from grader.notation.source import Excerpt
from grader.notation.vocabulary import CONDITION_WORDS

_PREFIX = re.compile(rf"{NUMBERING}(?:(?!(?i:{'|'.join(CONDITION_WORDS)}) ?:){CAPTION})?")
_RESUMES = re.compile(
    rf"(?i)\|\||&&|[-+*/?:=(){{}}×]|(?:if|else|then|begin|end|endif|fi|elif|and|or)\b|{NAME} ?\. ?\w+(?!\w|\.$)"
)
_BREAKS_OFF = re.compile(r"(?i)(?:[-+*/|&=?:(×←]|(?<![.\w])(?:then|else|begin|and|or))(?<!\+\+)(?<!--)$")
_HEAD_AND_GAP = re.compile(rf"{NUMBERING}({NAME})(?: *([-=>~?□\ufffd\uf000-\uf0ff]+)|\s)\s*(?=[^\s.])")
_EXPLANATION = re.compile(rf"[\s,(]{CHINESE}.*|\s--\s.*|\x1f.*")


def breaks_off(rules: str) -> bool:
    """Whether the text stops where more of a rule must follow."""
    return bool(_BREAKS_OFF.search(rules.rstrip()[-12:]))


def _sets_attribute_of(name: str, text: str) -> bool:
    return bool(re.search(rf"(?<![\w'.]){re.escape(name)}\s*\.\s*\w+\s*{ASSIGN}", text))


@dataclass(frozen=True)
class Continuation:
    above: RawAlternative
    text: Excerpt
    shapes: LineShapes
    indented: bool  # further than the production's first line
    interrupted: bool  # prose stands between them

    def as_rules(self) -> Excerpt | None:
        """The line without its bullet or caption, if it holds rules that have no braces."""
        after_rules = self.above.ends_in_bare_rules and not self.interrupted
        if after_rules:
            rules = self.above.pieces[-1].text.text[-2000:]
            if unclosed(rules, "{}") > 0 or breaks_off(rules):
                return self.text
        if self.lacks_arrow() or states_a_set(self.text.text) or re.match(REMARK, self.text.text):
            return None
        for rule in (self.text, self._without_prefix()):
            is_rule = self.shapes.is_sure_rule if self.interrupted else self.shapes.may_be_rule
            if not is_rule(rule.text) or is_sentence(_EXPLANATION.sub("", rule.text)):
                continue
            if after_rules or "{" not in rule.text or self.shapes.rule_start(rule.text, after_symbols=True) is not None:
                return rule
        resumes = after_rules and _RESUMES.match(self.text.text) and not re.fullmatch(NUMBERING, self.text.text)
        return self.text if resumes and not is_sentence(self.text.text) else None

    def as_body(self) -> Excerpt | None:
        """The line, if it holds more symbols or actions in braces."""
        if (action := self._without_prefix()).text.startswith("{") and self._is_decoration(action):
            return action
        body = self.shapes.body_of(self.text.text)
        if (
            self.interrupted
            or states_a_set(self.text.text)
            or (is_sentence(body) and not self.shapes.is_symbols(body))
            or self.lacks_arrow()
            or re.search(ARROW, body)
        ):
            return None
        if self.above.ends_in_bare_rules:
            return self.text if body == ";" and self.above.after_colon else None
        return self.text if body != self.text.text or self._has_only_symbols(body) else None

    def _without_prefix(self) -> Excerpt:
        prefix = _PREFIX.match(self.text.text)
        return self.text[prefix.end() if prefix else 0 :]

    def _is_decoration(self, action: Excerpt) -> bool:
        """A digit or a sign before an action may be a terminal."""
        prefix = self.text.text[: len(self.text.text) - len(action.text)].strip()
        return not prefix or prefix == "•" or (len(prefix) > 2 and prefix.endswith(":") and " :" not in prefix)

    def _has_only_symbols(self, body: str) -> bool:
        awaited = not self.above.body and (self.indented or (self.above.after_bar and not self.above.pieces))
        awaited = awaited or self._brings_a_symbol_of_the_rules(body)
        if body == ";" or any(unclosed(self.above.body, pair) > 0 > unclosed(body, pair) for pair in ("()", "[]")):
            return True
        if re.fullmatch(rf"{NUMBERING}|[a-z]\.|:+", body) and not awaited:
            return False
        has_nonterminal = bool(self.shapes.nonterminals_in(body))
        if self.shapes.is_symbols(body):
            return has_nonterminal or self.indented or awaited
        return has_nonterminal and (self.indented or awaited) and not re.search(r"[:.]$", body)

    def _brings_a_symbol_of_the_rules(self, body: str) -> bool:
        """`{ L.in = S.in }` above a line `( L )`."""
        rules = " ".join(action.text for action in self.above.actions)
        lacking = set(self.shapes.nonterminals_in(body)) - {
            *self.shapes.nonterminals_in(self.above.body),
            self.above.name,
        }
        return any(re.search(rf"(?<![\w']){re.escape(name)} ?\.", rules) for name in lacking)

    def lacks_arrow(self) -> bool:
        """Whether the line is a production of its own, with its arrow lost or mistyped."""
        found = _HEAD_AND_GAP.match(self.text.text)
        if not found:
            return False
        name, false_arrow, rest = label_of(found[1]), found[2], self.text.text[found.end() :]
        body = self.shapes.body_of(rest)
        is_occurrence = name[-1].isdigit() or (not false_arrow and name in self.shapes.heads and re.match(r"\d ", rest))
        if is_occurrence or not body.strip() or not self.above.pieces:
            return False
        actions = " ".join(action.text for action in self.above.actions)
        if _sets_attribute_of(name, rest):
            # Were it a symbol of the body above, this would come too late, or set the head's attribute twice.
            return bool(false_arrow) or not self.indented or _sets_attribute_of(self.above.name, actions)
        is_complete = not self.indented and self.above.pieces[-1].is_action and body != rest
        if is_complete and (false_arrow not in (None, "-") or (name[0].isupper() and name not in self.shapes.heads)):
            return "{" in rest or bool(self.shapes.is_symbols(body))
        if self.indented or name not in self.shapes.heads or not self.shapes.is_symbols(body):
            return False
        if false_arrow:
            return not re.search(r"\w\.\w|\w\(", body) and false_arrow != "-"
        awaited = re.search(rf"\b{re.escape(name)}\d? ?\.", actions)
        return not awaited and not re.search(rf"\b{re.escape(self.above.name)} ?\.", rest)
