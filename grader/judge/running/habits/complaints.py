"""The words in which programs commonly complain of their input."""

import re

from grader.compare.rejection import STANDARD_WORDS

COMPLAINT = re.compile(
    r"\w*(?:error|exception)s?|err|in(?:valid|correct|complete)|illegal|(?:un)?expect(?:ed|ing|s)?|wrong|bad|missing"
    r"|fail(?:ed|ure|s)?|reject(?:ed)?|malformed|mismatch(?:ed)?|un(?:matched|balanced|known|recogni[sz]ed)"
    r"|错误|出错|有误|有错|非法|无效|失败|不合法|不正确|不匹配|不符合|缺少|无法",
    re.IGNORECASE,
)
# A line that can only be read as a rejection.
PLAIN_COMPLAINT = re.compile(
    r"\W*(?:(?:(?:parse|parsing|input|lexical) )?error\b|invalid\b|illegal\b|(?:input )?rejected\b"
    r"|(?:输入|表达式)?(?:错误|非法|不合法))"
    r"(?!\W*(?:0|none|count|free|数|个数))",
    re.IGNORECASE,
)
_STANDARD = f"(?:{'|'.join(STANDARD_WORDS)})"
DENIAL = re.compile(
    rf"\b(?:no|not|without|zero|0|free of)\b[a-z ]{{1,24}}?{_STANDARD}"
    rf"|(?:没有|无|未|不存在|不含|(?<!\d)0 ?个)\w{{0,6}}?{_STANDARD}"
    rf"|{_STANDARD}(?:s|\(s\))?(?: found| count|数量?|个数)?"
    r"(?:[ :：=]+(?:0|none|no|无)\b(?! (?!found|detected)[a-z])|[ -]free)",
    re.IGNORECASE,
)

_IDEOGRAPHS = r"[\u3040-\u30ff\u3400-\u9fff]"
_WORD = re.compile(rf"(?=({_IDEOGRAPHS}{{2}}))|((?:(?!{_IDEOGRAPHS})[^\W\d_]){{2,}})|({_IDEOGRAPHS})")
_LONGER_WORD = re.compile("不合法|不正确|不匹配|不符合")


def words_of(text: str) -> set[str]:
    """Chinese has no blanks, so any two characters side by side count as a word."""
    found = {pair or word or single for pair, word, single in _WORD.findall(text)}
    return found if text.isascii() else found | set(_LONGER_WORD.findall(text))


def complains(line: str) -> bool:
    return any(map(COMPLAINT.fullmatch, words_of(line)))
