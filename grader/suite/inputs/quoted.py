"""What string and character literals hold: text that a careless lexer would take for code or for a comment."""

from collections.abc import Iterable, Iterator

from grader.suite.reference.fairness import Spelling

PLAIN = ("", "a", "x", "7", "ok", "hi", "done", "Total", "hello world")
SPACED = (" ", "a b", "x = ", " y", "no. 1")
MARKS = "+-*/=,;()"
ESCAPES = ("\\n", "\\\\")

Quotes = tuple[str, str]


def quotes_of(terminal: str, texts: Iterable[str], spelling: Spelling) -> list[Quotes]:
    """The marks between which the terminal's texts may have a letter, and a blank or an operator too."""
    cuts = ((text[:at], text[at + gap :]) for text in texts for at in range(1, len(text)) for gap in (0, 1))
    return [
        (opener, closer)
        for opener, closer in dict.fromkeys(cuts)
        if closer and not opener[-1].isalnum() and not closer[0].isalnum()
        if all(any(spelling.terminal_of(opener + each + closer) == terminal for each in own) for own in ("aA", " +"))
    ]


def quoted_texts(terminal: str, quotes: Iterable[Quotes], spelling: Spelling) -> tuple[list[str], list[str]]:
    """Ordinary texts, and those with a comment's marks or an escape. The pattern may refuse any of them."""
    code = [text for text in (*spelling.literals, *MARKS) if text.isascii() and text.isprintable()]
    bodies = [*PLAIN, *SPACED, *code, *(f"a {text} b" for text in code)]
    marks = [mark for form in spelling.comments.forms for mark in (form.opener, form.closer) if mark]
    commented = [body for mark in marks for body in (mark, f"a{mark}b", f"{mark} 1")]
    usual: list[str] = []
    tricky: list[str] = []
    for opener, closer in quotes:
        others = [quote for quote in "'\"" if quote not in opener]
        for texts, own in ((usual, [*bodies, *others]), (tricky, commented)):
            texts += [opener + body + closer for body in own if closer not in body and "\\" not in body]
        tricky += [opener + body + closer for body in _escaped(terminal, opener, closer, spelling)]
    return usual, tricky


def _escaped(terminal: str, opener: str, closer: str, spelling: Spelling) -> Iterator[str]:
    """A pattern that takes a mark alone gives it no meaning."""
    for mark, escapes in (("\\", (*ESCAPES, "\\" + closer)), (closer, (closer * 2,))):
        if spelling.terminal_of(opener + mark + closer) != terminal:
            yield from (body for escape in escapes for body in (escape, f"a{escape}b"))
