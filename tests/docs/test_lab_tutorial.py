import shlex

import pytest

from tests.docs.pages import STEP, tokens
from tests.support.checkout import ROOT, run
from tests.support.stack import MANAGE, environment


@pytest.mark.long
@pytest.mark.needs("sandbox", "python")
def test_the_commands_print_what_the_tutorial_shows(tmp_path):
    fences = [token for token in tokens(ROOT / "docs/lab-tutorial.md") if token.type == "fence"]
    for fence in (each for each in fences if each.info != "console"):
        path = tmp_path / fence.info.split()[-1]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(fence.content, "utf-8")
    steps = [step for fence in fences if fence.info == "console" for step in STEP.findall(fence.content)]
    assert len(steps) == 3
    for command, shown in steps:
        command = command.replace(".venv/bin/python manage.py", shlex.join(MANAGE))
        printed = run("sh", "-ec", command, cwd=tmp_path, env=environment(COLUMNS="120"))
        assert [line for line in shown.splitlines() if line != "..." and line not in printed] == []
