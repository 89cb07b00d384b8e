"""The one folder that a program can write. It is emptied and laid anew for each input, the program itself included."""

from __future__ import annotations

import os

FOLDER = "/tmp"
MOST_FILES = 4096


def write(files: dict[str, bytes]) -> None:
    for folder in {path.rpartition("/")[0] for path in files if "/" in path}:
        os.makedirs(folder, exist_ok=True)
    for path, data in files.items():
        file = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_NOFOLLOW, 0o700)
        try:
            while data:
                data = data[os.write(file, data) :]
        finally:
            os.close(file)


def offer(files: dict[str, bytes]) -> None:
    """Leaves out each that cannot be there, such as one with the name of a folder."""
    for path, data in files.items():
        try:
            write({path: data})
        except (IsADirectoryError, NotADirectoryError, FileExistsError):
            continue


def read(paths: list[str]) -> dict[str, bytes]:
    """The files at those paths and under them."""
    files = {}
    for path in paths:
        below = [f"{folder}/{name}" for folder, _, names in os.walk(path) for name in names]
        for name in filter(os.path.isfile, [path, *below]):
            with open(name, "rb") as file:
                files[os.path.normpath(name)] = file.read()
    return files


def reset(files: dict[str, bytes]) -> None:
    """Only to be called while no program runs."""
    os.chmod(FOLDER, 0o700)
    _empty()
    write(files)
    os.utime(FOLDER)


def is_full() -> bool:
    usage = os.statvfs(FOLDER)
    return usage.f_bavail == 0 or usage.f_files - usage.f_ffree > MOST_FILES


def _empty() -> None:
    """A folder's folders are first moved to the top, so that no depth of nesting makes a path too long."""
    folders = _remove_files(".")
    moved = 0
    prefix = os.urandom(8).hex() if folders else ""
    while folders:
        folder = folders.pop()
        for inner in _remove_files(folder):
            moved += 1
            folders.append(f"{prefix}{moved}")
            os.rename(inner, folders[-1])
        os.rmdir(folder)


def _remove_files(folder: str) -> list[str]:
    """Returns the folders that are left in it, unlocked. No link is followed."""
    folders = []
    for name in os.listdir(folder):
        path = f"{folder}/{name}"
        try:
            os.unlink(path)
        except IsADirectoryError:
            os.chmod(path, 0o700)
            folders.append(path)
    return folders
