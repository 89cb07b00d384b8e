import json
import socket
import sqlite3
import subprocess
from contextlib import closing
from urllib.request import urlopen

import psutil
import pytest

from tests.support.stack import MANAGE, environment, eventually, running_stack


@pytest.mark.long
def test_ctrl_c_stops_every_child_and_a_second_start_keeps_the_data(tmp_path):
    with running_stack(tmp_path) as stack:
        logins = stack.logins
        assert set(logins) == {"instructor", "student"}
        assert json.load(urlopen(f"{stack.address}/healthz")) == {"database": True, "broker": True, "workers": True}
        children = psutil.Process(stack.process.pid).children(recursive=True)
        assert any("valkey" in child.name() for child in children)
        assert stack.interrupt() == 0
        assert psutil.wait_procs(children, timeout=10)[1] == []
        assert "Traceback" not in stack.output
        assert "ERROR" not in stack.output

    with running_stack(tmp_path, ATTRIGRADE_SANDBOX="docker", DOCKER_HOST=f"unix://{tmp_path}/absent") as stack:
        assert stack.logins == logins
        assert "Only schemes can be graded here" in stack.output


def test_a_busy_port_gets_a_plain_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        command = [*MANAGE, "demo", f"--port={port}", f"--data={tmp_path}"]
        done = subprocess.run(command, capture_output=True, text=True, env=environment())
    assert done.returncode == 1
    assert f"Port {port} is in use" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.long
def test_the_sample_course_has_a_class_whose_work_is_really_graded(tmp_path):
    def rows(query):
        with closing(sqlite3.connect(tmp_path / "data" / "attrigrade.sqlite3")) as database:
            return database.execute(query).fetchall()

    with running_stack(tmp_path):
        eventually(
            lambda: not rows("SELECT 1 FROM submissions_submission WHERE grading_id IS NULL AND NOT handwritten"), 300
        )
    (students,) = rows("SELECT COUNT(DISTINCT member_id) FROM submissions_submission")
    verdicts = dict(rows("SELECT verdict, COUNT(*) FROM submissions_grading WHERE engine != '' GROUP BY verdict"))
    assert 25 <= students[0] <= 35
    assert min(verdicts["accepted"], verdicts["wrong-answer"]) >= 20
    assert not verdicts.keys() & {"grader-error", "doubtful-reading"}
