"""Where an installation keeps its own files: the SQLite database, the secret key, the broker's socket."""

import hashlib
import os
import secrets
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
LONGEST_SOCKET_PATH = 100  # the kernel allows 104 bytes on macOS and 108 on Linux


def data_folder() -> Path:
    if chosen := os.environ.get("ATTRIGRADE_DATA"):
        return Path(chosen).resolve()
    if (CHECKOUT / "manage.py").exists():
        return CHECKOUT / "data"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "attrigrade"


def made(folder: Path) -> Path:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def stored_secret_key(folder: Path) -> str:
    file = made(folder) / "secret-key"
    if not file.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as draft:
            draft.write(secrets.token_urlsafe(50))
        Path(draft.name).replace(file)
    return file.read_text().strip()


def broker_socket(folder: Path) -> Path:
    """In the data folder, unless its path is too long for a socket or would not survive in a URL."""
    beside_the_data = folder / "run" / "broker.sock"
    path = str(beside_the_data)
    if len(path) <= LONGEST_SOCKET_PATH and path.isascii() and not set(path) & set(" #?%;"):
        return beside_the_data
    digest = hashlib.sha256(os.fsencode(folder)).hexdigest()[:16]
    return Path("/tmp") / f"attrigrade-{os.getuid()}-{digest}" / "broker.sock"
