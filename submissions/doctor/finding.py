from dataclasses import dataclass
from enum import StrEnum


class Health(StrEnum):
    OK = "ok"
    OFF = "off"  # not set up or not started, which may be as intended
    BROKEN = "broken"


@dataclass(frozen=True)
class Finding:
    part: str
    state: Health
    found: str
    remedy: str = ""


def first_line(problem: Exception) -> str:
    return str(problem).strip().partition("\n")[0] or type(problem).__name__
