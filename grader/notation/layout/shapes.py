"""Tells a body, a rule and a sentence apart by their looks, where no braces do."""

import re
from dataclasses import dataclass
from functools import cached_property

from grader.notation.limits import MAX_LINE
from grader.notation.patterns import ASSIGN, CHINESE, NAME, WORD, label_of, stems_of
from grader.notation.source import CELL, STRING
from grader.notation.vocabulary import CONDITION_WORDS, DEFAULT_TOKENS, EMPTY_WORDS, KEYWORD_TERMINALS, builtin_named

LOOKAHEAD = 300  # characters that decide what a text starts with

HAS_RULE = re.compile(rf"\w ?\. ?\w+\s*{ASSIGN}|\w\s*(?::=|←)|(?i:print|emit|gen)\b|\w\(\S*\w\.\w")
_OWNER = rf"(?:{NAME}|{STRING}|\$\$|\$\d+)(?:\[[^\[\]\n]{{1,20}}\]| ?\d{{1,2}})?"
_ATTRIBUTE = rf"{_OWNER} ?[.·] ?(?:{WORD}|{STRING})"
_SURE_TARGET = re.compile(rf"(?:{_ATTRIBUTE}|{WORD} ?\( ?{NAME} ?\)|\$\$|{WORD} ?\[ ?n?top[^\]\n]{{0,9}}\])\s*{ASSIGN}")
_WORD_TARGET = re.compile(rf"{WORD}(?:\[[^\]\n]{{1,30}}\])?\s*(?:{ASSIGN}|\+\+|--)")
_CALL = re.compile(
    rf"(?P<function>(?:{WORD}\.){{0,2}}{WORD}|{STRING}(?=\())(?P<gap> ?)\((?P<arguments>(?:\(\)|[^)]){{0,200}})"
)
_BARE_PRINT = re.compile(rf"(?i:print)\s*(?:(?P<sure>{STRING}|{_ATTRIBUTE})|\s\w)")
_TEST = re.compile(
    r"(?i:if)\b(?P<test>(?:(?!\bthen\b|\{|\s\s|\bif\b).){1,200})|" rf"(?i:{'|'.join(CONDITION_WORDS)}) ?:"
)
_READ = re.compile(rf"(?<![\w'])(?:{_ATTRIBUTE}|\$\d|n?top\b)")
_AFTER_FIRST_WORD = rf"(?: \d\d?)? ?[.·(\[]|\s*(?:{ASSIGN}|:|\+\+|--)"
_CANDIDATE = re.compile(
    rf"(?<![\w'.·⟩])(?:(?i:if|print)|⟨|\$\$|(?:[^\W\d][\w']{{0,40}}|{STRING})(?={_AFTER_FIRST_WORD}))"
)
_NAMES = re.compile(rf"(?<![\w'.])({NAME})(?![\w']| ?\d? ?[.·] ?[^\W\d]|\[\d\]\.)")
_SMALL_WORDS = re.compile(
    r"(?i)\b(?:the|is|are|was|we|this|that|these|which|it|its|has|have|be|by|with|from|as|so|because|each|an|can|"
    r"means|gives|here|there|when|where|into|my|our|you|uses?|should|will|becomes|only|also|but|on|at)\b"
)
_SMALL_KEYWORDS = frozenset({"as", "at", "by", "each", "from", "into", "on", "this", "use", "when", "where", "with"})
_MANY_ALTERNATIVES = 3
_SET_OF_TERMINALS = re.compile(r"(?i)\W*(?:first|follow|select|lastvt)\w* ?\(.{1,30}\) ?= ?(?:\{|first|follow|$)")
_CHINESE_PHRASE = re.compile(rf"{CHINESE}{{5}}|{CHINESE}[,。:、]|[的是了为]")


def unclosed(text: str, brackets: str) -> int:
    return text.count(brackets[0]) - text.count(brackets[1])


def _starts_a_count(text: str) -> bool:
    """`offset = 0` beside an empty body."""
    found = re.match(rf"([a-z]\w+) ?{ASSIGN} ?\d", text)
    return bool(found and found[1] not in DEFAULT_TOKENS)


def states_a_set(text: str) -> bool:
    """`FIRST(E) = { id }` looks like a rule, and the header of a table of such sets like a body."""
    return bool(_SET_OF_TERMINALS.match(text) or re.search(r"\bFIRST\b.*\bFOLLOW\b", text))


def _plain_words(text: str) -> set[str]:
    return {
        word for word in re.findall(r"(?<![.\w])[^\W\d_]{2,}\b(?![.(]\w)", text) if word.islower()
    } - KEYWORD_TERMINALS


def is_sentence(text: str) -> bool:
    text = re.sub(r"⟨[^⟩]*⟩", "", text)
    if _CHINESE_PHRASE.search(text) or states_a_set(text):
        return True
    if re.fullmatch(r"\W*[^\W\da-z][^\W\dA-Z]+[ ,].*[^\s.][.:]\s*", text) and len(_plain_words(text)) > 4:
        return True  # in any language
    small_words = len(_SMALL_WORDS.findall(text))
    words = set(re.findall(r"\b[A-Za-z][a-z]+\b(?![.(]\w)", text)) - KEYWORD_TERMINALS
    return len(words) >= (3 if small_words > 1 else 4) and small_words > 0


@dataclass(frozen=True)
class LineShapes:
    heads: frozenset[str]

    @cached_property
    def has_chinese_names(self) -> bool:
        return any(re.search(CHINESE, head) for head in self.heads)

    def nonterminal(self, word: str) -> str | None:
        return next((stem for stem in stems_of(label_of(word)) if stem in self.heads), None)

    def nonterminals_in(self, text: str) -> list[str]:
        """Those named bare, as a body names them: alone, or as a capital in an unspaced word."""
        found = []
        for word in _NAMES.findall(text):
            if name := self.nonterminal(word):
                found.append(name)
            elif not re.search("[a-z]{3}", word) and len(word) < 8 and word.lower() not in KEYWORD_TERMINALS:
                found += [letter for letter in word if letter.isupper() and letter in self.heads]
        return found

    def is_symbols(self, text: str) -> bool:
        """Whether each word could be a grammar symbol and not a word of prose."""
        return not re.search(r"[:。]\s*$", text) and all(
            self.nonterminals_in(word) or word in (*KEYWORD_TERMINALS, *EMPTY_WORDS) or re.fullmatch(r"[a-z]\d?", word)
            for word in re.findall(NAME, text)
        )

    def is_prose(self, body: str) -> bool:
        """As `is_sentence`, where a body may stand. Its symbols may be words too, but they make no phrase."""
        if not is_sentence(body):
            return False
        if _CHINESE_PHRASE.search(body) or states_a_set(body) or re.search(r"[^\W\d]{2}[.:]\s*$", body):
            return not self.is_symbols(body) or states_a_set(body)
        # Whatever is surely a symbol parts one run of words from the next.
        parted = re.sub(NAME, lambda word: "|" if self._is_known(word[0]) else word[0], body)
        runs = [
            [word for word in re.findall(r"\w\w+", run.lower()) if word not in KEYWORD_TERMINALS]
            for run in re.split(r"[^\w\s,]|(?<!\w),", parted)
        ]
        if any(len(run) > 3 or "the" in run for run in runs):
            return True
        has_many = body.count("|") + 1 >= _MANY_ALTERNATIVES
        for run in runs:
            small = set(filter(_SMALL_WORDS.fullmatch, run))
            may_be_keywords = has_many or (small <= _SMALL_KEYWORDS and run is not runs[-1])  # `order by Columns`
            if small and len(run) > 1 + may_be_keywords:
                return True
        return False

    def _is_known(self, word: str) -> bool:
        return bool(self.nonterminal(word)) or any(stem in DEFAULT_TOKENS for stem in stems_of(label_of(word)))

    def body_of(self, rest: str) -> str:
        """What follows an arrow, without its actions."""
        start = self.rule_start(rest, after_symbols=False)
        return re.sub(r"\{[^{}]*\}?", " ", rest[:start])

    def rule_start(self, text: str, *, after_symbols: bool, before: int = MAX_LINE) -> int | None:
        """Where the rules of a production begin, in a layout that has no braces round them."""
        brace = text.find("{")
        if brace >= 0 and not self._opens_block(text[:brace]):
            return None
        for candidate in _CANDIDATE.finditer(text, 0, before if brace < 0 else min(before, brace)):
            start = candidate.start()
            ahead, behind = text[start : start + LOOKAHEAD], text[:start]
            if self.is_sure_rule(ahead):
                return start
            symbols = behind.strip()
            set_apart = behind.endswith(("  ", "\t", CELL, CELL + " ")) or symbols.endswith(EMPTY_WORDS)
            has_body = symbols or after_symbols or _starts_a_count(ahead)
            if set_apart and has_body and self.may_be_rule(ahead) and symbols[-1:] != "|":
                return start
        return None

    def _opens_block(self, before: str) -> bool:
        """Whether a brace after this text is inside a rule, and not the start of an action."""
        if re.search(rf"\w\.\w+\s*{ASSIGN}\s*(?:\w+\()?$", before[-40:]):
            return True
        tests = (before[test.start() :] for test in re.finditer(r"(?i)\bif\b", before))
        return any(self.is_sure_rule(test) or re.match(r"if ?\(\w+ ?[=<>!]=? ?\d", test) for test in tests)

    def is_sure_rule(self, text: str) -> bool:
        """Whether the text starts with what no body could."""
        if target := _SURE_TARGET.match(text):
            return not self._starts_with_symbol(text[target.end() :]) or bool(re.search(r"\S\.(?!id\b)\w", target[0]))
        if target := _WORD_TARGET.match(text):
            value = text[target.end() :].lstrip()
            call = _CALL.match(value)
            reads = bool(_READ.match(value)) and not _SURE_TARGET.match(value)
            reads = reads or bool(re.match(r"([a-z]\w*) ?:?= ?\1 ?[-+*] ?\d", text) and not text.startswith("id"))
            return reads or bool(call and builtin_named(call["function"])) or value.startswith(("newtemp", "newlabel"))
        if test := _TEST.match(text):
            return test["test"] is None or self._reads(test["test"]) or bool(re.search(r"\w\(⟨", test["test"]))
        if call := _CALL.match(text):
            return self._is_sure_call(call)
        return bool((printed := _BARE_PRINT.match(text)) and printed["sure"] and self._reads(text[:60]))

    def may_be_rule(self, text: str) -> bool:
        """Whether the text starts as a rule does, given that it is set apart from the body."""
        if self.is_sure_rule(text):
            return True
        if target := _WORD_TARGET.match(text):
            return not self._starts_with_symbol(text[target.end() :])
        if test := _TEST.match(text):
            return not self.nonterminals_in(test["test"]) and bool(re.search("[=<>≠≤≥]", test["test"]))
        if call := _CALL.match(text):
            known = builtin_named(call["function"])
            if known and known != "print":
                return True
            is_symbol = self.nonterminal(call["function"]) or (call["gap"] and not known)
            return not is_symbol and not self.nonterminals_in(call["arguments"])
        return bool(_BARE_PRINT.match(text)) and not self.nonterminals_in(text[:40])

    def _is_sure_call(self, call: re.Match[str]) -> bool:
        if self.nonterminal(call["function"]) or call["function"] in ("while", "for", "switch"):
            return False
        known = builtin_named(call["function"])
        if known and re.match(rf"\s*(?:{STRING}|\d)", call["arguments"]) and not call["gap"]:
            return True
        return bool(known or (len(call["function"]) > 2 and not call["gap"])) and self._reads(call["arguments"])

    def _reads(self, text: str) -> bool:
        """Whether an attribute is named; `L.L` and `num.num` are bodies."""
        for read in _READ.finditer(text):
            owner, _, name = read[0].partition(".")
            if name.strip() != owner.strip() and not (
                self.nonterminal(name.strip() or "?") and name.strip()[0].isupper()
            ):
                return True
        return False

    def _starts_with_symbol(self, value: str) -> bool:
        word = _NAMES.match(value.lstrip())
        called = word and value.lstrip()[word.end() :].startswith("(")
        return bool(word and not called and self.nonterminal(word[1]) and not re.fullmatch(r"L_?\d", word[1]))
