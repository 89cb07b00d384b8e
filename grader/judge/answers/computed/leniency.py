"""Whether what a student wrote by hand is a given value, and what value it is where it is not."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

from grader.analysis.names import names_of
from grader.compare.numbers import same_number
from grader.compare.words import pieces, words_in
from grader.exercise.computed import LONGEST_VALUE
from grader.exercise.model import Exercise
from grader.look_alikes import plain
from grader.notation import actions
from grader.values.limits import Budget, Limits
from grader.values.model import Items, Map, Term, Tree, Value, is_nil
from grader.values.printing import preview
from grader.values.text import Rope, edged

MADE = "ǂ"  # a letter that marks the names from `newtemp` and `newlabel`
TRUTHS = {True: ("true", "t", "yes", "1", "真", "是"), False: ("false", "f", "no", "0", "假", "否")}
NOTHING = ("", "ε", "ϵ", "∅", "empty", "空", "空串", "nil", "null", "none", "[]", "{}")
SEPARATORS = frozenset("'\"`,;|⏎")  # ignored, unless the value has them
LONGEST_STRUCTURE = 600  # characters; a longer value is compared as text alone
_DECIMAL = r"[-+]?(?:\d{1,40}(?:\.\d{0,40})?|\.\d{1,40})"
_NUMBER = re.compile(rf"(?P<first>{_DECIMAL})(?:/(?P<below>{_DECIMAL})|(?:\^|\*\*)[({{]?(?P<power>-?\d{{1,2}})[)}}]?)?")
_MIXED = re.compile(r"(?P<sign>-?)(?P<whole>\d{1,9})[ 又](?P<part>\d{1,9}/[1-9]\d{0,8})")
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9]\d*)(?:\.\d+)?")
_LABEL = re.compile(r"\blabel\b[ (]*(\w+)\)?:?", re.IGNORECASE)
_LEAF = re.compile(
    r"\b(?:new\s*|mk|make_?)?leaf\s*\((?:[^(),]*,)?\s*(?:entry[- _]?(?:for )?)?([^(),]*)\)", re.IGNORECASE
)
_NODE = re.compile(r"\b(?:new\s*|mk|make_?)?node\s*\(", re.IGNORECASE)
_TERM = re.compile(r"(\w+)\s*\((.*)\)", re.DOTALL)


def spelt(value: Value) -> str:
    """As the scheme prints it."""
    return preview(value, 2 * LONGEST_VALUE).replace(MADE, "")


def is_overlong(value: Value, written: str) -> bool:
    """Too long to be an attempt at the value, and so not worth the time to take apart."""
    return len(_tidy(written)) > 300 + 12 * len(spelt(value))


def words(text: str) -> list[str]:
    return [piece.text for piece in pieces(_LABEL.sub(r"\1:", _tidy(text).replace(":=", "=").replace("←", "=")))]


def own_words(exercise: Exercise, text: str) -> frozenset[str]:
    """Those that the input or the rules may put into a value, and the input's signs of division and power."""
    scheme = exercise.reference
    parts = [part for whole in (*scheme.alternatives, *scheme.functions) for part in actions.walk(whole)]
    texts = [part.value for part in parts if isinstance(part, actions.Text)]
    signs = {"/", "^"} & set(text.replace("**", "^"))
    return words_in(" ".join([text, *texts, *names_of(scheme).constants])) | signs


class Leniency:
    """For one answer, since a student's names for temporaries and labels must be the same throughout."""

    def __init__(self, taken: frozenset[str]) -> None:
        self._taken = taken  # no generated name may be called so
        self._names: dict[str, str] = {}

    def same(self, value: Value, written: str, *, is_set: bool = False) -> bool:
        written = _tidy(written)
        has_a_stop = written.endswith(".") and not spelt(value).endswith(".") and len(written) > 1
        forms = [written, *([written[:-1].strip()] if has_a_stop else [])]
        return any(self._same(value, each, is_set) for each in dict.fromkeys([*forms, *map(_unquoted, forms)]))

    def same_words(self, wanted: Sequence[str], found: Sequence[str]) -> bool:
        found = [word for word in found if word not in SEPARATORS or word in wanted]
        names = dict(self._names)
        if len(wanted) == len(found) and all(self._same_word(*pair, names) for pair in zip(wanted, found, strict=True)):
            self._names = names
            return True
        # `95-2+` will do for `9 5 - 2 +`, but not `1 23` for `12 3`.
        cuts, own_cuts = (set(accumulate(map(len, each))) for each in (wanted, found))
        return "".join(wanted) == "".join(found) and (cuts <= own_cuts or own_cuts <= cuts)

    def _same(self, value: Value, written: str, is_set: bool = False) -> bool:
        text = preview(value, 2 * LONGEST_VALUE)
        if text in ("true", "false"):
            return written.lower() in TRUTHS[text == "true"]
        if isinstance(value, int | Fraction):
            return self._same_number(Fraction(value), written)
        if _PLAIN_NUMBER.fullmatch(text):
            # As printed text it is not the last of several results, and a leading zero counts.
            is_other = re.search(r"\w *[;\n] *\w", written) or re.match(r"0\d", _result(written))
            return not is_other and self._same_number(Fraction(text), written)
        if is_overlong(value, written):
            return False
        if text.strip() in ("", "[]", "{}") or (is_nil(value) and written):
            return written.lower() in NOTHING
        if self.same_words(words(text), words(written)):
            return True
        if len(text) > LONGEST_STRUCTURE:
            return False
        names = self._names
        if self._same_structure(value, written, is_set):
            return True
        self._names = names
        return False

    def _same_number(self, wanted: Fraction, written: str) -> bool:
        """`2^3` will do for 8, unless powers are what the input asks to work out."""
        is_copied = wanted.denominator == 1 and self._taken & {"/", "^"} & set(_result(written).replace("**", "^"))
        return not is_copied and _is_number(wanted, written)

    def _same_structure(self, value: Value, written: str, is_set: bool) -> bool:
        match value:
            case Tree():
                found = words(_NODE.sub("(", _LEAF.sub(r" \1 ", written)))
                forms = (words(_tree_text(value, style)) for style in ("({op} {all})", "{op}({all})", "infix"))
                return any(self.same_words(form, each) for form in forms for each in (found, ["(", *found, ")"]))
            case Term() if term := _TERM.fullmatch(written):
                return self._same_items([value.name, *value.arguments], [term[1], *_items(term[2])], is_set=False)
            case Items():
                return self._same_items(value.all(Budget(Limits())), _items(_unbracketed(written)), is_set)
            case Map():
                entries = [
                    f"{key}: {preview(item, LONGEST_STRUCTURE)}"
                    for key, item in value.entries(Budget(Limits())).items()
                ]
                return self._same_items(entries, _items(re.sub("->|[=→↦]", ":", _unbracketed(written))), is_set=True)
        return False

    def _same_items(self, values: Sequence[Value], written: list[str], is_set: bool) -> bool:
        for value in values:
            places = range(len(written) if is_set else min(1, len(written)))
            if (place := next((at for at in places if self.same(value, written[at])), None)) is None:
                return False
            del written[place]
        return not written

    def _same_word(self, wanted: str, found: str, names: dict[str, str]) -> bool:
        if MADE in wanted:
            is_free = found.isidentifier() and (found not in self._taken or found == wanted.replace(MADE, ""))
            if wanted not in names and is_free and found.lower() not in names.values():
                names[wanted] = found.lower()
            return names.get(wanted) == found.lower()
        if "." in wanted + found and _PLAIN_NUMBER.fullmatch(wanted) and re.fullmatch(_DECIMAL, found):
            return same_number(wanted, found)
        return wanted == found or (len(wanted) > 1 and wanted.lower() == found.lower() and found not in self._taken)


def value_like(value: Value, written: str) -> Value:
    """What a student meant by a wrong value, so that the rules can go on from it."""
    written = _unquoted(_tidy(written))
    match value:
        case bool():
            return next((truth for truth, names in TRUTHS.items() if written.lower() in names), written)
        case Rope():
            return edged(written, value.opening, value.closing)
        case Tree():
            return Tree(written)
        case Items():
            return Items([_value(each) for each in _items(_unbracketed(written))])
        case Map():
            pairs = (re.split("->|[:=→↦]", each, maxsplit=1) for each in _items(_unbracketed(written)))
            return Map({pair[0].strip(): _value(pair[-1].strip()) for pair in pairs})
        case str() if not _TERM.fullmatch(written):
            return written
    return _value(written)


def _value(written: str, depth: int = 0) -> Value:
    if (number := _number(written)) is not None:
        return int(number) if number.denominator == 1 else number
    if depth < 20 and (term := _TERM.fullmatch(written)):
        return Term(term[1], tuple(_value(each, depth + 1) for each in _items(term[2])))
    return _unquoted(written)


def _result(written: str) -> str:
    """Of `3*5 = 15`, what follows the sign."""
    return re.split("(?<![!<>])=|≈", written)[-1].strip()


def _number(written: str) -> Fraction | None:
    """A sum that is not worked out is no number."""
    text = re.sub(r"(?<=\d),(?=\d?[1-9]$|[1-9]0$)", ".", _result(written))
    if mixed := _MIXED.fullmatch(text):
        return int(mixed["sign"] + "1") * (int(mixed["whole"]) + Fraction(mixed["part"]))
    found = _NUMBER.fullmatch(re.sub(r"\s*([-+/^(){}]|\*\*)\s*", r"\1", text))
    if found is None:
        return None
    first, sign = Fraction(found["first"].lstrip("-")), -1 if found["first"].startswith("-") else 1
    try:
        return sign * first ** int(found["power"] or 1) / Fraction(found["below"] or 1)
    except ZeroDivisionError:
        return None


def _is_number(wanted: Fraction, written: str) -> bool:
    """One with more than four decimals may be rounded, to two or more."""
    found = _number(written)
    if found is None or found == wanted or (wanted * 10**4).denominator == 1:
        return found == wanted
    shortened = (each for n in range(2, 12) for each in (round(wanted, n), Fraction(int(wanted * 10**n), 10**n)))
    error = abs((found - wanted) / wanted)
    return error < 1e-6 or (error < 0.05 and found in shortened)


def _tree_text(value: Value, style: str) -> str:
    if not isinstance(value, Tree) or not value.children:
        return preview(value, LONGEST_STRUCTURE)
    label, children = preview(value.label, LONGEST_STRUCTURE), [_tree_text(each, style) for each in value.children]
    if style == "infix" and len(children) == 2:
        return f"({children[0]} {label} {children[1]})"
    return ("({op} {all})" if style == "infix" else style).format(op=label, all=" ".join(children))


def _items(text: str) -> list[str]:
    """Split at the commas that are in no bracket."""
    items, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character in ",;" and not depth:
            items.append("")
        else:
            items[-1] += character
    return [item.strip() for item in items if item.strip()]


@lru_cache(maxsize=1024)
def _tidy(text: str) -> str:
    text = plain(unicodedata.normalize("NFKC", plain(text).replace("、", ",").replace("。", ".")))
    return re.sub(r"\s+", lambda blanks: "\n" if "\n" in blanks[0] else " ", text).strip()


def _unquoted(text: str) -> str:
    return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"`" else text


def _unbracketed(text: str) -> str:
    return text[1:-1] if text[:1] + text[-1:] in ("[]", "{}", "()") else text
