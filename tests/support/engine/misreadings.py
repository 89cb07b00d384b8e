"""Mistakes that students' lexers and tables make, each as what it takes an input for. They fit any exercise."""

import re
from contextlib import suppress

from grader.diagnostics import Unusable
from grader.suite.model import Pool

WORD = re.compile(r"(?<![0-9])[A-Za-z_]\w*")
NUMBER = re.compile(r"(?<![\w.])[0-9]+")


def _names(change):
    """`change` gets the input's different names in order, and gives what each is taken for."""

    def misread(text, keywords):
        names = [word for word in dict.fromkeys(WORD.findall(text)) if word not in keywords]
        new = dict(zip(names, change(names), strict=True))
        return WORD.sub(lambda word: new.get(word[0], word[0]), text)

    return misread


def _found_by(is_same):
    return _names(lambda names: [next(old for old in names if is_same(old, name)) for name in names])


def _keyed_by(key):
    return _found_by(lambda old, name: key(old) == key(name))


def _table_of(size):
    return _names(lambda names: [names[min(place, size - 1)] for place in range(len(names))])


def _keyword_if(is_keyword):
    def misread(text, keywords):
        def word(found):
            others = (f" {each} " for each in keywords if found[0] not in keywords and is_keyword(each, found[0]))
            return next(others, found[0])

        return WORD.sub(word, text)

    return misread


def _unreserved(text, keywords):
    return [text[: word.start()] + "k" + text[word.end() :] for word in WORD.finditer(text) if word[0] in keywords]


def _replacing(pattern, new):
    return lambda text, _: re.sub(pattern, new, text)


OF_NAMES = {
    "ignores case": _keyed_by(str.lower),
    "adds the characters up": _keyed_by(lambda name: sum(map(ord, name))),
    "keeps 8 characters": _keyed_by(lambda name: name[:8]),
    "keeps 30 characters": _keyed_by(lambda name: name[:30]),
    "ignores digits": _keyed_by(lambda name: name.rstrip("0123456789")),
    "compares by the old name's length": _found_by(lambda old, name: name.startswith(old)),
    "compares by the new name's length": _found_by(lambda old, name: old.startswith(name)),
    "has room for 10 names": _table_of(10),
    "has room for 16 names": _table_of(16),
    "takes [A-z] for the letters": _replacing(r"(?<=[A-Za-z])[\^`\\](?=[A-Za-z])", "_"),
    "allows a point in a name": _replacing(r"(?<=[A-Za-z])\.(?=[A-Za-z])", "_"),
}
OF_KEYWORDS = {
    "matches a keyword as a prefix": _keyword_if(lambda keyword, word: word.startswith(keyword)),
    "ends a keyword at a digit": _keyword_if(lambda keyword, word: re.match(rf"{keyword}[0-9]", word)),
    "ends a keyword at _": _keyword_if(lambda keyword, word: word.startswith(keyword + "_")),
    "finds a keyword at a name's end": _keyword_if(lambda keyword, word: word.endswith(keyword)),
    "reserves no keyword": _unreserved,
}
OF_NUMBERS = {
    "reads octal": _replacing(r"(?<![\w.])0[0-7]+(?![0-9])", lambda number: str(int(number[0], 8))),
    "refuses a leading zero": _replacing(r"(?<![\w.])0(?=[0-9])", "0 "),
    "takes 1.": _replacing(r"(?<=[0-9])\.(?![0-9])", ""),
    "takes .5": _replacing(r"(?<![0-9])\.(?=[0-9])", " "),
    "takes an exponent": _replacing(r"(?<![\w.])([0-9]+)e[0-9]", r"\1"),
    "takes hexadecimal": _replacing(r"(?<!\w)0x", ""),
    "keeps 9 digits": lambda text, _: NUMBER.sub(lambda number: number[0][:9], text),
}
OF_SUMS = {f"takes {mark} for +": _replacing(re.escape(mark), "+") for mark in ",.|^%&~"}


def uncaught(oracle, suite, misreadings, pools=(Pool.PROBE,)):
    """The names of those with which the reference would pass every generated case of the pools."""

    def fails(case, misread):
        readings = misread(case.input, oracle.spelling.keywords)
        with suppress(Unusable):
            if isinstance(readings, list):  # it takes whichever makes sense
                return case.expected is None and any(oracle.observe_chosen(each).tree for each in readings)
            return readings != case.input and not oracle.same(case, oracle.observe_chosen(readings).expected)
        return case.expected is not None

    cases = [case for case in suite.cases if case.pool in pools]
    return [name for name, misread in misreadings.items() if not any(fails(case, misread) for case in cases)]
