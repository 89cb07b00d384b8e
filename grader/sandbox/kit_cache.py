"""Files that are slow to make and the same for every submission, such as a precompiled header.

Each is made from our own sources in a sandbox that holds nobody's program, and programs only ever see it read-only.
"""

import fcntl
import os
import stat
from collections.abc import Callable, Mapping
from pathlib import Path


def cache_folder() -> Path | None:
    """None where it cannot be had or cannot be trusted; everything then works, more slowly.

    It is not in the home folder, which the sandbox's user may be unable to enter.
    """
    folder = Path(os.environ.get("ATTRIGRADE_CACHE") or f"/var/tmp/attrigrade-{os.getuid()}").absolute()
    try:
        folder.mkdir(0o755, exist_ok=True)
        found = folder.lstat()
        if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o022:
            return None
        folder.chmod(0o755)
    except OSError:
        return None
    return folder


def cached(name: str, make: Callable[[], Mapping[str, bytes]]) -> Path | None:
    """A folder of the files that `make` gives, all readable by anyone. The name must change when they would."""
    root = cache_folder()
    if root is None:
        return None
    try:
        with os.fdopen(os.open(root / f"{name}.lock", os.O_WRONLY | os.O_CREAT, 0o600), "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (root / name).exists():
                _fill(root / f"{name}.unfinished", make()).rename(root / name)
    except OSError:
        return None
    return root / name


def _fill(folder: Path, files: Mapping[str, bytes]) -> Path:
    for name, data in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    for path in (folder, *folder.rglob("*")):
        path.chmod(0o755)
    return folder
