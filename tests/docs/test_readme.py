import re
import shlex

import pytest

from tests.docs.pages import STEP, blocks
from tests.support.checkout import ROOT, run
from tests.support.stack import MANAGE, environment

README = ROOT / "README.md"


@pytest.fixture
def shell(tmp_path):
    def shell(command):
        command = command.replace(".venv/bin/python manage.py", shlex.join(MANAGE))
        return run("sh", "-ec", command, cwd=tmp_path, env=environment(COLUMNS="120")).rstrip()

    return shell


def test_the_example_prints_what_the_readme_shows(shell):
    steps = STEP.findall(blocks(README)["console"])
    assert len(steps) == 3
    for command, shown in steps:
        assert shell(command) == shown.rstrip()


def test_the_rule_that_the_readme_suggests_is_accepted(shell):
    write, _, grade = (command for command, _ in STEP.findall(blocks(README)["console"]))
    rule = re.search("Change the rule to `(.+?)`", README.read_text("utf-8"))[1]
    shell(write.replace("R₁.in = T.val - R.in", rule))
    assert shell(grade).startswith("sums.sdt: Accepted")
