"""The comments that a grammar's `%ignore` patterns allow, and some to put into inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from grader.grammar.lexer import lexer_for
from grader.grammar.model import Grammar
from grader.grammar.patterns import shortest_text
from grader.grammar.rejection import GaveUp
from grader.grammar.sets import END

USUAL_FORMS = (
    *((opener, "") for opener in ("//", "#", "--", ";", "%", "!", "'")),
    *(("/*", "*/"), ("(*", "*)"), ("{", "}"), ("{-", "-}"), ("<!--", "-->")),
)
REMARKS = ("note", "check this", "step 2", "first part", "see above", "TODO", "not used yet", "x", "done")
ODD_REMARKS = ("why?", "it's @ home", "50% more", "a * b / c", "(see 3)", 'say "hi"', "a; b")


@dataclass(frozen=True)
class CommentForm:
    opener: str
    closer: str = ""  # none where it runs to the end of the line

    def __str__(self) -> str:
        return f"{self.opener} ... {self.closer}".rstrip()


class Comments:
    def __init__(self, grammar: Grammar) -> None:
        self._lexer = lexer_for(grammar)
        texts = [(shortest_text(pattern) or "").strip() for pattern in grammar.ignored]
        halves = [(text[:cut], text[cut:]) for text in texts for cut in range(1, len(text) + 1)]
        found = [
            CommentForm(*form) for form in dict.fromkeys((*USUAL_FORMS, *halves)) if texts and self._is_form(*form)
        ]
        # `{- ... -}` is only a case of `{ ... }`.
        self.forms = tuple(form for form in found if not any(_is_a_case_of(form, other) for other in found))

    def opens_in(self, text: str) -> bool:
        """An opener inside a token, as in a string, opens nothing."""
        openers = [form.opener for form in self.forms if form.opener in text]
        for token in self._lexer.scan(text) if openers else ():
            if any(opener in token.text[1:-1] for opener in openers):
                start, end = token.offset + 1, token.offset + len(token.text) - 1
                text = text[:start] + " " * (end - start) + text[end:]
        return any(opener in text for opener in openers)

    def drawn(self, form: CommentForm, tokens: Sequence[str], random: Random, *, may_break: bool) -> str:
        """Most are plain words. The others hold what a careless lexer would take for code, or for the comment's end."""
        start = random.randrange(len(tokens))
        others = [other.opener for other in self.forms if other != form]
        inside = [
            " ".join(tokens[start : start + 4]),
            random.choice(ODD_REMARKS),
            *(f"or {each} so" for each in others),
        ]
        bodies = ["", *(f" {text} " for text in inside)]
        if len(form.closer) > 1:
            bodies += [f" starred {form.closer[0]}", f" {' '.join(form.closer)} "]
        if form.closer and may_break:
            bodies += [" two\n   lines ", "\n  a note\n"] * 2
        body = random.choice(bodies) if random.random() < 0.55 else f" {random.choice(REMARKS)} "
        # Whether comments nest is seldom stated.
        fair = (text for text in (body, "note", "") if form.opener not in text + form.closer[:-1] or not text)
        comments = ((form.opener + text + form.closer).rstrip() for text in fair)
        return next((text for text in comments if "\\" not in text and self._is_skipped(text + "\n")), "")

    def _is_form(self, opener: str, closer: str) -> bool:
        return any(self._is_skipped(f"{opener}{body}{closer}\n") for body in (" a note? ", "note"))

    def _is_skipped(self, text: str) -> bool:
        try:
            return all(token.symbol == END or token.text == "\n" for token in self._lexer.scan(text))
        except GaveUp:
            return False


def _is_a_case_of(form: CommentForm, other: CommentForm) -> bool:
    return form != other and form.opener.startswith(other.opener) and form.closer.endswith(other.closer)
