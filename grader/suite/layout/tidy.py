"""The blanks, line ends and indentation that a programmer would give some tokens."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from grader.grammar.model import Grammar
from grader.suite.reference.fairness import Spelling

OPENERS = ("{", "begin", "do", "then", "else", "repeat", "loop", "is", "of", "record")
CLOSERS = ("}", "end", "fi", "od", "done", "until", "endif", "endwhile", "else")
HUG_THE_LAST, HUG_THE_NEXT = {*";,)]."}, {*"(["}
DEEPEST_INDENT = 8
WIDTH = 64


class Tidy:
    def __init__(self, grammar: Grammar, spelling: Spelling) -> None:
        self._spelling = spelling
        self.may_touch = lru_cache(4096)(self._may_touch)
        self.may_break = not spelling.terminal_of("\n")  # a line end may be a token
        bodies = [[spelling.samples.get(symbol, "") for symbol in each.body] for each in grammar.productions]
        self._openers = {text for text in spelling.literals if text.lower() in OPENERS and _is_closed(text, bodies)}
        self._closers = {text for text in spelling.literals if text.lower() in CLOSERS}
        if not any(text.lower() == "then" for text in self._openers):
            self._closers -= {"else", "ELSE"}
        marks = [text for text in spelling.literals if not text[0].isalnum() and text not in ";{})]"]
        in_expressions = {name for mark in marks for name in spelling.may_follow(spelling.terminal_of(mark))}
        firsts = {body[0] for body in bodies if len(body) > 1} & spelling.keywords
        self._starters = {text for text in firsts if spelling.terminal_of(text) not in in_expressions}
        self._starters -= {text for text in firsts if text.lower() in ("and", "or", "div", "mod", "then", "do", "else")}

    def gaps(self, tokens: Sequence[str], indent: str = "  ") -> list[str]:
        """What stands before each token, and after the last."""
        gaps, level, brackets, column = [""], 0, 0, 0
        for last, token in pairwise(tokens):
            level = max(0, level + (last in self._openers) - (token in self._closers))
            brackets = max(0, brackets + (last == "(") - (last == ")"))
            column += len(last)
            if self.are_one_word(last, token) or "\n" in (last, token):
                gap = ""
            elif self.may_break and not brackets and self._ends_a_line(last, token):
                gap = "\n" + indent * min(level, DEEPEST_INDENT)
            elif self.may_break and column + len(token) > WIDTH:
                gap = "\n" + indent * (min(level, DEEPEST_INDENT) + 2)
            else:
                gap = "" if self._hug(last, token) else " "
            gaps.append(gap)
            column = len(gap) - 1 if "\n" in gap else column + len(gap)
        return [*gaps, ""][: len(tokens) + 1]

    def _may_touch(self, last: str, token: str) -> bool:
        spelling = self._spelling
        return spelling.spell_loosely([last, token]) == last + token and not spelling.comments.opens_in(last + token)

    def are_one_word(self, last: str, token: str) -> bool:
        """As the tokens of `1.5` or `2a` are, in a language without such words. Apart, they would test less."""
        literals = self._spelling.literals
        return last not in literals and token not in literals and self.may_touch(last, token)

    def _ends_a_line(self, last: str, token: str) -> bool:
        if token in HUG_THE_LAST:
            return False
        if last == ";" or last in self._openers or token in self._closers or last in self._closers - {"until"}:
            return True
        if token in self._starters and last not in self._starters:
            return True
        literals = self._spelling.literals
        return ";" not in literals and token not in literals and (last not in literals or last == ")")

    def _hug(self, last: str, token: str) -> bool:
        is_call = token in HUG_THE_NEXT and last not in self._spelling.literals
        return (is_call or token in HUG_THE_LAST or last in HUG_THE_NEXT) and self.may_touch(last, token)


def _is_closed(opener: str, bodies: list[list[str]]) -> bool:
    """Whether, in every body that has it, the next word or brace closes a block."""
    rests = (body[body.index(opener) + 1 :] for body in bodies if opener in body)
    nexts = (next((text for text in rest if text[1:].isalpha() or text == "}"), "") for rest in rests)
    return all(text.lower() in CLOSERS for text in nexts)
