"""The garbage collector's settings for a process that lives long."""

import gc

OBJECTS_BETWEEN_COLLECTIONS = 50_000  # at Python's 700, a page of many rows spends a quarter of its time collecting


def settle_memory() -> None:
    """The collector then leaves alone all that is loaded by now: walking it is slow, and copies it into each child."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
