"""Every message id, the engine's and the site's, with its texts."""

import string
import tomllib

from grader.messages import CATALOGS
from tests.support.checkout import ROOT

ENTRIES = {
    f"{file.stem}.{key}": texts
    for file in [*CATALOGS.glob("*.toml"), *ROOT.glob("submissions/locale/*.toml")]
    for key, texts in tomllib.loads(file.read_text("utf-8")).items()
}
RELEASED_LIST = ROOT / "tests/releases/messages.txt"  # a line for each id, with its placeholders


def placeholders(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name is not None}


def released_ids():
    return {id: set(names) for id, *names in map(str.split, RELEASED_LIST.read_text("utf-8").splitlines())}
