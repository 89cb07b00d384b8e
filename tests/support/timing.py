"""The CPU time of a piece of work, for the tests that bound it."""

import gc
import time
from contextlib import contextmanager
from types import SimpleNamespace


@contextmanager
def cpu_time():
    """Gives an object whose `seconds` is set when the block ends."""
    spent = SimpleNamespace(seconds=None)
    # One sweep of all that the test run holds can take longer than the work. The work's own garbage still counts.
    gc.freeze()
    started = time.process_time()
    try:
        yield spent
    finally:
        spent.seconds = time.process_time() - started
        gc.unfreeze()
