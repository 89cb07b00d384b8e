"""The garbage collector's settings for a process that lives long."""

import gc

OBJECTS_BETWEEN_COLLECTIONS = 50_000  # at Python's 700, a large gradebook spends twice as long collecting


def settle_memory() -> None:
    """Call it before forking. The collector then leaves alone all that is loaded, or each child would copy 45 MB."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
