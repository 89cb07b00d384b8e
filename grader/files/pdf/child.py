"""Runs a job on a PDF in a process of its own.

PDFium is C and is not thread-safe, so a file could crash or hang whoever called it. It is a plain subprocess, since
Celery's workers may have no children by `multiprocessing`.
"""

import os
import signal
import subprocess
import sys
from pathlib import Path

REFUSED = 3  # the exit status of a child whose output is a Refusal's reason
CPU_SECONDS = 20  # the limits on glyphs and objects come first, unless PDFium itself is kept busy
_WAITING_SECONDS = 50


class Refusal(Exception):
    """Its text is the reason: locked, many-pages, too-long or damaged."""


def in_child(job: str, data: bytes, number: int) -> bytes:
    """The output of a job of `jobs.py`."""
    folders = [str(Path(__file__).parents[3]), *filter(os.path.isabs, sys.path)]
    command = [sys.executable, "-S", "-P", "-m", "grader.files.pdf.jobs", job, str(number)]
    # The site's secrets are in the environment, so the child gets only what Python needs to start.
    environment = {name: os.environ[name] for name in ("LD_LIBRARY_PATH", "PYTHONHOME") if name in os.environ}
    environment["PYTHONPATH"] = os.pathsep.join(folders)
    try:
        done = subprocess.run(command, input=data, capture_output=True, env=environment, timeout=_WAITING_SECONDS)
    except subprocess.TimeoutExpired:
        raise Refusal("too-long") from None
    if done.returncode == REFUSED:
        raise Refusal(done.stdout.decode())
    if done.returncode < 0:
        raise Refusal("damaged" if -done.returncode in (signal.SIGSEGV, signal.SIGBUS) else "too-long")
    if done.returncode:  # a fault of ours, which must not be blamed on the file
        raise ChildProcessError(done.stderr.decode(errors="replace"))
    return done.stdout
