"""Supplies what authors leave out of an action, so that one LALR(1) grammar reads every style.

That is the separator between rules, commas in `gen`, quotes round a lone operator, the parentheses of `print 1`,
`then` after a condition, and the braces round a branch that is only indented.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

from grader.builtins.registry import BUILTINS
from grader.notation.rules.branches import with_blocks
from grader.notation.rules.words import CLOSING, OPENING, Word, through
from grader.notation.vocabulary import CONDITION_WORDS

_ENDS_OPERAND = {"NAME", "NUMBER", "STRING", "EMPTY_MAP", "STEP", *CLOSING}
_STARTS_OPERAND = {"NAME", "NUMBER", "STRING", "EMPTY_MAP", "IF", "NOT", "BANG", "CONDITION", "LBRACE"}
_OPERATORS = {"SHIFT", "SUM", "PRODUCT", "POWER", "COMPARE", "AND", "OR", "NOT", "BANG", "_ASSIGN", "UPDATE", "STEP"}
_MARKS = {*_OPERATORS, "_COLON", "_DOT", "_QUESTION", "_SEPARATOR", "STRAY"}
_STARTS_RULE = {"_SEPARATOR", "_THEN", "_ELSE", "LBRACE"}
_INSTRUCTIONS = ("gen", *BUILTINS["gen"].other_names)
_OUTPUT = ("print", "printf")
_PRINTING_WORDS = (*_OUTPUT, "emit", *BUILTINS["print"].statement_names)
_TYPES = ("int", "float", "double", "bool", "boolean", "string", "var", "let", "auto")


def punctuated(words: list[Word], labels: Collection[str], joins_neighbours: bool = False) -> list[Word]:
    words = _with_bare_marks_quoted(_with_phrases_joined(_without_types(words), labels))
    words = _with_neighbours_joined(words) if joins_neighbours else words
    return _with_assignments(with_blocks(_with_separators(_with_print_parentheses(words))))


def _kind(words: list[Word], index: int) -> str:
    return words[index].kind if 0 <= index < len(words) else ""


def _without_types(words: list[Word]) -> list[Word]:
    """`int t = 0` declares a variable, which needs no declaration."""
    kept: list[Word] = []
    for index, word in enumerate(words):
        last = words[index - 1] if index else word
        follows_type = last.kind == "NAME" and last.text.lower() in _TYPES and word.indent is None
        starts_rule = index == 1 or last.indent is not None or _kind(words, index - 2) in ("_SEPARATOR", "LBRACE")
        if index and follows_type and starts_rule and _assignment_after_target(words, index) == index + 1:
            word = replace(word, indent=kept.pop().indent)
        kept.append(word)
    return kept


def _with_phrases_joined(words: list[Word], labels: Collection[str]) -> list[Word]:
    """`new Node`, `condition:`, `end if`, `{}` as a value, `X·a`, `2x`, and a full stop after a rule."""
    joined: list[Word] = []
    for index, word in enumerate(words):
        last = joined[-1] if joined else word.implies("_SEPARATOR")
        free_name = last.kind == "NAME" and _kind(joined, len(joined) - 2) != "_DOT" and word.indent is None
        if free_name and word.kind == "NAME" and last.text.lower() == "new" and _kind(words, index + 1) != "_DOT":
            joined[-1] = replace(last, text=f"new {word.text}", span=through(last.span, word.span))
        elif free_name and word.kind == "_COLON" and last.text.lower() in CONDITION_WORDS:
            joined[-1] = last.as_kind("CONDITION")
        elif free_name and word.kind == "IF" and last.text.lower() == "end" and _ends_rule(words, index + 1):
            joined[-1] = replace(last, text="endif")
        elif word.kind == "RBRACE" and last.kind == "LBRACE" and _holds_value(joined):
            joined[-1] = replace(last, kind="EMPTY_MAP", text="{}")
        elif free_name and word.text in ("·", "•") and last.text.replace("_", "") in labels:
            joined.append(word.as_kind("_DOT"))
        elif free_name and _ends_a_joined_word(words, index):
            joined[-1] = replace(last, kind="STRING", text=last.text + word.text, span=through(last.span, word.span))
        elif last.kind == "NUMBER" and _is_factor(words, index):
            joined += [word.implies("PRODUCT", "*"), word]
        elif word.kind == "_DOT" and _ends_rule(words, index + 1):
            is_full_stop = last.kind in ("NUMBER", "STRING", "RPAR") or _kind(joined, len(joined) - 2) == "_DOT"
            joined.append(word.as_kind("_SEPARATOR") if is_full_stop else word)
        else:
            joined.append(word.as_kind("NAME") if last.kind == "_DOT" and word.text.isidentifier() else word)
    return joined


def _is_factor(words: list[Word], index: int) -> bool:
    """After a number: `2x`, `2 (a + b)`, and `0.5 B.size`, which starts no rule of its own."""
    word = words[index]
    if word.kind not in ("NAME", "LPAR") or word.indent is not None or word.tight:
        return word.tight and word.kind in ("NAME", "LPAR")
    if words[index - 2].kind not in ("_ASSIGN", "SUM") and words[index - 2].text != "=":
        return False
    if word.kind == "LPAR":  # or it opens a remark
        return any(each.kind == "_DOT" for each in words[index + 1 : index + 5])
    is_call = _kind(words, index + 3) in ("LPAR", "STEP")
    return _kind(words, index + 1) == "_DOT" and not is_call and _assignment_after_target(words, index) is None


def _ends_a_joined_word(words: list[Word], index: int) -> bool:
    """In `int+ || E.code` the sign has no operand, so it is part of the word."""
    if words[index].kind not in ("SUM", "PRODUCT", "STEP") or not words[index].tight:
        return False
    is_last = _ends_rule(words, index + 1)
    return _kind(words, index - 2 if is_last else index + 1) == "OR"


def _ends_rule(words: list[Word], index: int) -> bool:
    return _kind(words, index) in ("", "_SEPARATOR", "_ELSE", "RBRACE") or words[index].indent is not None


def _holds_value(before_brace: list[Word]) -> bool:
    return _kind(before_brace, len(before_brace) - 2) in {*_OPERATORS, "LPAR", "LSQB", "_COMMA", "_QUESTION", "_COLON"}


def _with_bare_marks_quoted(words: list[Word]) -> list[Word]:
    """`mknode(+, ...)`, and an instruction written as it is to be printed: `gen(t = a + b)`, `gen(if x goto L)`."""
    words = list(words)
    calls: list[tuple[str, list[int]]] = []  # each open bracket's function, and the words directly inside
    for index, word in enumerate(words):
        if word.kind in OPENING:
            calls.append((words[index - 1].text.lower() if index and word.kind == "LPAR" else "", []))
        elif word.kind in CLOSING:
            function, inside = calls.pop()
            for place in _bare_marks(words, inside, function in _INSTRUCTIONS):
                words[place] = words[place].as_kind("STRING")
        elif calls:
            calls[-1][1].append(index)
    return [word.as_kind("STRING") if _is_lone_sign(words, index) else word for index, word in enumerate(words)]


def _is_lone_sign(words: list[Word], index: int) -> bool:
    """`print +`, `O.op = +`, and `E1.code || T.code || +`."""
    if not index or words[index].kind not in ("SUM", "PRODUCT") or words[index - 1].kind == "STRING":
        return False
    if _kind(words, index + 1) == "STRING" and not _ends_rule(words, index + 1):
        return False  # its operand, even where the string is '||' or 'then'
    is_last = _ends_rule(words, index + 1) or words[index + 1].text in ("||", "then")
    return is_last and words[index - 1].text in ("||", "=", ":=", "==", *_OUTPUT)


def _bare_marks(words: list[Word], inside: list[int], in_instruction: bool) -> list[int]:
    kinds = {words[index].kind for index in inside}
    spelt_out = any(
        words[i].kind in ("_ASSIGN", "IF") or (words[i].kind, words[i].text) == ("COMPARE", "=") for i in inside
    )
    if in_instruction and spelt_out and not kinds & {"_ELSE", "_QUESTION"}:
        return [index for index in inside if words[index].kind in {*_OPERATORS, "IF", "_THEN"}]
    return [
        index
        for index in inside
        if (words[index].kind in _MARKS or words[index].kind == "IF")
        and (words[index - 1].kind in ("LPAR", "_COMMA") or (in_instruction and words[index].kind == "_COLON"))
        and words[index + 1].kind in ("RPAR", "_COMMA")
    ]


def _with_neighbours_joined(words: list[Word]) -> list[Word]:
    """`E.t = E1.t T.t '+'`: values in a row on one line, in an assignment's value."""
    made: list[Word] = []
    depth, in_value = 0, False
    for index, word in enumerate(words):
        starts_rule = word.indent is not None or _assignment_after_target(words, index) is not None
        starts_rule = starts_rule or word.text.lower() in (*_OUTPUT, *_INSTRUCTIONS)
        is_neighbour = word.kind in ("NAME", "STRING") and made and made[-1].kind in _ENDS_OPERAND
        if in_value and not depth and is_neighbour and not starts_rule:
            made.append(word.implies("OR", "||"))
        made.append(word)
        depth += (word.kind in ("LPAR", "LSQB")) - (word.kind in ("RPAR", "RSQB"))
        in_value = word.text in ("=", ":=") or (in_value and word.kind not in (*_STARTS_RULE, "IF"))
    return made


def _with_print_parentheses(words: list[Word]) -> list[Word]:
    made: list[Word] = []
    depth, open_at = 0, None
    for index, word in enumerate(words):
        if open_at == depth and _ends_print(words, index):
            made.append(made[-1].implies("RPAR"))
            open_at = None
        made.append(word)
        depth += (word.kind in OPENING) - (word.kind in CLOSING)
        prints = word.kind == "NAME" and word.text.lower() in _PRINTING_WORDS and _kind(words, index - 1) != "_DOT"
        if prints and open_at is None and _kind(words, index + 1) in ("NAME", "NUMBER", "STRING"):
            made.append(replace(word.implies("LPAR"), indent=None))
            open_at = depth
    return made if open_at is None else [*made, made[-1].implies("RPAR")]


def _ends_print(words: list[Word], index: int) -> bool:
    word = words[index]
    if word.kind in {"_SEPARATOR", "_ELSE", "IF", *CLOSING} or (word.indent is not None and word.kind == "NAME"):
        return True
    start = index + (word.kind == "_COMMA")
    if _kind(words, start) != "NAME" or _kind(words, start - 1) == "_DOT":
        return False
    return words[start].text.lower() in (*_OUTPUT, "end") or _assignment_after_target(words, start) is not None


@dataclass
class _Bracket:
    holds_rules: bool
    lists_freely: bool = False  # commas are optional in it
    open_conditions: int = 0


def _with_separators(words: list[Word]) -> list[Word]:
    made: list[Word] = []
    brackets = [_Bracket(holds_rules=True)]
    for index, word in enumerate(words):
        inner, last = brackets[-1], made[-1] if made else word.implies("_SEPARATOR")
        if inner.open_conditions and word.kind in ("_THEN", "_COLON", "_COMMA"):
            word = word.as_kind("_THEN")
            inner.open_conditions -= 1
        elif word.kind == "_COMMA" and inner.holds_rules:
            word = word.as_kind("_SEPARATOR")
        elif word.kind == "_COLON" and last.kind == "_ELSE":
            continue
        elif last.kind in _ENDS_OPERAND and not inner.lists_freely and _is_times(words, index):
            word = replace(word, kind="PRODUCT", text="*")
        elif last.kind in _ENDS_OPERAND and _starts_anew(word, last, inner):
            made.append(word.implies(_between(inner)))
        made.append(word)
        inner.open_conditions += word.kind == "IF"
        if word.kind in OPENING:
            freely = word.kind == "LPAR" and last.text.lower() in (*_INSTRUCTIONS, *_OUTPUT)
            brackets.append(_Bracket(word.kind == "LBRACE", freely))
        elif word.kind in CLOSING:
            brackets.pop()
    return made


def _is_times(words: list[Word], index: int) -> bool:
    """The letter x, typed for the sign."""
    is_letter = (words[index].kind, words[index].text) == ("NAME", "x")
    has_factor = _kind(words, index + 1) in ("NAME", "NUMBER", "LPAR") and not _ends_rule(words, index + 1)
    return is_letter and has_factor and not words[index + 1].tight


def _starts_anew(word: Word, last: Word, inner: _Bracket) -> bool:
    return word.kind in _STARTS_OPERAND or (inner.lists_freely and word.kind == "LPAR" and last.kind != "NAME")


def _between(inner: _Bracket) -> str:
    """What belongs between two operands in a row."""
    if inner.open_conditions:
        inner.open_conditions -= 1
        return "_THEN"
    return "_COMMA" if inner.lists_freely else "_SEPARATOR"


def _with_assignments(words: list[Word]) -> list[Word]:
    """`=` assigns after the target that starts a rule, and on along a chain of targets; elsewhere it compares."""
    words = list(words)
    in_value = False  # of an assignment: `x = if a then b = c else d` has no second one
    for index in range(len(words)):
        in_value = in_value and words[index].kind not in ("_SEPARATOR", "LBRACE", "RBRACE")
        if (index and words[index - 1].kind not in _STARTS_RULE) or in_value:
            continue
        sign = _assignment_after_target(words, index)
        written = words[sign].text if sign is not None else ""
        while sign is not None:
            if words[sign].kind == "COMPARE":
                words[sign] = words[sign].as_kind("_ASSIGN")
            in_value = _kind(words, sign + 1) == "IF"
            sign = _assignment_after_target(words, sign + 1)
            if sign is not None and words[sign].kind == "COMPARE" and (written != "=" or _is_test(words, sign + 1)):
                break
    return words


def _assignment_after_target(words: list[Word], start: int) -> int | None:
    is_literal = _kind(words, start) == "STRING" and _kind(words, start + 1) in ("_DOT", "LSQB")
    if _kind(words, start) != "NAME" and not is_literal:
        return None
    index, depth = start + 1, 0
    while index < min(len(words), start + 60):
        word = words[index]
        if not depth and (word.kind in ("_ASSIGN", "UPDATE") or (word.kind, word.text) == ("COMPARE", "=")):
            return index
        if not depth and word.kind not in ("_DOT", "LPAR", "LSQB") and words[index - 1].kind != "_DOT":
            return None
        depth += (word.kind in OPENING) - (word.kind in CLOSING)
        index += 1
    return None


def _is_test(words: list[Word], start: int) -> bool:
    """Whether an `=` before `start` is the comparison in `x = a = b ? c : d`."""
    depth = 0
    for word in words[start : start + 200]:
        depth += (word.kind in OPENING) - (word.kind in CLOSING)
        if depth < 0 or (not depth and word.kind in ("_SEPARATOR", "_ELSE", "_QUESTION")):
            return word.kind == "_QUESTION"
        if not depth and word.kind == "COMPARE" and word.text != "=":
            return False
    return False
