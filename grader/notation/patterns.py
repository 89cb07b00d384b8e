"""Pieces of regular expressions that several stages share. They apply to text whose markup is stripped."""

import re
from functools import lru_cache

ARROW = r"(?:-{1,3} ?>|-{0,3}→|:: ?=)"
WRITTEN_ARROW = (  # before markup is stripped
    r"[-－—–−]{1,3} ?[>＞→]|[→⟶➝➞➔➜⭢🡢🡪🠖↦®\uf0ae\uf0e0\uf0e8]"
    r"|[:：]{2} ?[=＝]|\\to\b|arrow|rarr|-&gt;|\\mapsto|\\Coloneqq"
)
DOUBTFUL_ARROW = r"(?::(?![=:])|={1,2}>|⇒)"  # prose has these too
BAR = r"(?<!\|)\|(?!\|)"
WORD = r"[^\W\d][\w']*"
BRACKETED = r"⟨[\w']+⟩[\d_']*"  # `<name>`, once it is known to be a symbol
NAME = rf"(?:{WORD}|{BRACKETED})"
ASSIGN = r"(?:: ?=|←|<-(?= )|[-+*]?=(?!=))"
CHINESE = r"[^\W\x00-\u052f]"  # any letter beyond Latin, Greek and Cyrillic: far quicker to compile than a range


def label_of(written: str) -> str:
    """One spelling for `E_1'`, `E'_1` and `<E'1>`: the name, its primes, then its subscript."""
    if written.startswith("'"):  # a literal terminal
        return re.sub(r"'_(\d+)\Z", r"'\1", written)
    label = written.replace("⟨", "").replace("⟩", "")
    if "'" in label:
        label = re.sub(r"(?<!\d)(_?\d+)('+)$", r"\2\1", label)
    return re.sub(r"(?<=[^\d_])_(?=\d+$)", "", label) if "_" in label else label


@lru_cache(4096)
def stems_of(label: str) -> tuple[str, ...]:
    """The names of which the label may be an occurrence, the longest first."""
    stems = [label]
    for ending in (r"(?<=\d)_\d+$|(?<=\D)\d+$|(?<=.)_[^\W\d_]{1,5}$", r"'$", r"'+$"):
        stems.append(re.sub(ending, "", stems[-1]))
    return tuple(dict.fromkeys(stems))
