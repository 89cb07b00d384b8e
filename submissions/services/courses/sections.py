"""Sections. A member's is a text from a roster, which may list several, as Canvas does in `A, B, and C`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable
from functools import lru_cache

from django.db.models import QuerySet

from submissions.models import Member

BETWEEN_SECTIONS = re.compile(r"\s*[,;，；、]\s*(?:(?:and|和)\s+)?|\s+(?:and|和)\s+")


def is_in(listed: str, section: str) -> bool:
    """A section's own name may hold a comma or an `and`, so it is looked for as a run of the text's parts."""
    return _plain(section) in _plain(listed)


def is_same(one: str, other: str) -> bool:
    return _plain(one) == _plain(other)


def texts_within(course_id: int, sections: Collection[str]) -> list[str]:
    """The values of `Member.section` that put a student into one of the sections."""
    texts = Member.objects.filter(course=course_id).values_list("section", flat=True).distinct()
    return [text for text in texts if any(is_in(text, section) for section in sections)]


def sections_of(students: QuerySet[Member], also: Iterable[str] = ()) -> dict[str, int]:
    """Each with the number of its students. `also` are names in use, which stay even if their students have left."""
    texts = Counter(students.values_list("section", flat=True))
    names = {_plain(name): name for name in (*_names_in(sorted(texts, reverse=True)), *also)}
    return {
        name: sum(size for text, size in texts.items() if is_in(text, name))
        for name in sorted(names.values(), key=_numbers_in_order)
    }


def _names_in(texts: list[str]) -> list[str]:
    wholes = {_plain(text): text for text in texts if _parts(text)}
    uses = Counter(_plain(part) for text in wholes.values() for part in _parts(text))
    names = []
    for text in wholes.values():
        parts = _parts(text)
        only_here = [uses[_plain(part)] == 1 for part in parts]
        if not all(only_here):
            names += parts
        # `Mon and Wed` is one name. So may `Mon, 10:00` be, if neither of its parts tells its students from others.
        if all(only_here) or not (any(only_here) or any(_plain(part) in wholes for part in parts)):
            names.append(text)
    return names


def _parts(text: str) -> list[str]:
    return [part for part in BETWEEN_SECTIONS.split(" ".join(text.split())) if part]


@lru_cache(maxsize=1024)
def _plain(text: str) -> str:
    return "\n" + "\n".join(unicodedata.normalize("NFKC", part).casefold() for part in _parts(text)) + "\n"


def _numbers_in_order(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(12), name.casefold())
