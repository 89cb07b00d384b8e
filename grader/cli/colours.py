"""Styled text for a terminal. Rich would do it too, but takes a tenth of a command's time to load."""

import os
import sys

CODES = {"bold": "1", "dim": "2", "red": "31", "green": "32", "yellow": "33", "blue": "34", "cyan": "36"}


def wants_colour() -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    takes_codes = sys.platform != "win32" or "WT_SESSION" in os.environ  # the older console of Windows shows them
    return bool(os.environ.get("FORCE_COLOR")) or (sys.stdout.isatty() and takes_codes)


def styled(text: str, style: str) -> str:
    """A style is some of the names above, with blanks between."""
    codes = ";".join(CODES[name] for name in style.split())
    return f"\x1b[{codes}m{text}\x1b[0m" if codes and text else text
