"""Where a token stands in an input."""


def place_of(text: str, offset: int) -> tuple[int, int]:
    """Its line and its column. Both count from 1, and a tab is one column."""
    return text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
