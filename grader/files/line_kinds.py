"""What a line of a document looks like. Layout asks only where geometry leaves a choice."""

import re

HAN = "\u3000-\u303f\u3400-\u9fff\uff00-\uffef"  # with its punctuation
ARROW = r"(?:[→⟶⇒⟹➔]|[-–—]+>|::=)"
_NUMBER = r"(?:[(（\[]?\d{1,2}[.)）\]、:]?|[①-⑳•])"
_SYMBOL = r"<?[^\W\d][\w'’′-]{0,30}>?"
_PRODUCTION = re.compile(rf"\s*(?:{_NUMBER}\s*)?{_SYMBOL}\s*{ARROW}(?!(?<=\w->)[a-z]\w+\s*[=;.\[])")  # not C's p->x
_RULE = re.compile(r"(?<![:=<>])[:]?=(?![=>])|←|<-(?!>)|\w\(.*\)")
_PROSE = re.compile(rf"[{HAN}]{{5}}|(?:\b[A-Za-z][a-z]+[,.]? +){{3}}[a-z]{{2}}")
_LABEL = re.compile(
    r"\s*(?:[(（]?(?:\d+(?:\.\d+)*|[a-z]|[ivx]+)[)）、]|\d+(?:\.\d+)*\.?\s|[a-z]\.\s|[①-⑳•◦▪]|[一二三四五六七八九十]+、"
    r"|(?:Problem|Exercise|Question|Task|Solution|Answer)\b|[习练问]?[题习]\s*\d|第.{1,4}题|[解答][:：])"
)


def is_production(text: str) -> bool:
    return bool(_PRODUCTION.match(text))


def is_alternative(text: str) -> bool:
    return bool(re.match(rf"\s*(?:\||{ARROW})(?!\|)", text))


def has_rule(text: str) -> bool:
    return bool(_RULE.search(text))


def is_prose(text: str) -> bool:
    return bool(_PROSE.search(text))


def has_label(text: str) -> bool:
    return bool(_LABEL.match(text))
