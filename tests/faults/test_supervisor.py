import subprocess
import sys

import psutil
import pytest

from tests.support.cluster import has_ended
from tests.support.stack import environment, eventually, running_stack
from tests.support.web.visitor import Visitor

pytestmark = pytest.mark.long


def test_serve_replaces_every_part_that_is_killed_and_none_outlives_it(tmp_path):
    with running_stack(tmp_path, "serve") as stack:
        supervisor = psutil.Process(stack.process.pid)
        first, everyone = supervisor.children(), supervisor.children(recursive=True)
        for part in first:
            part.kill()
        eventually(lambda: stack.output.count("starting it again") == len(first) == 4)
        eventually(lambda: all(map(has_ended, everyone)))
        eventually(lambda: Visitor(stack.address).get("/healthz").ok)

        # Healthy only now that the new worker has forked the processes that grade.
        (worker,) = (part for part in supervisor.children() if "worker" in part.cmdline())
        assert len(worker.children()) >= 2

        everyone = supervisor.children(recursive=True)
        supervisor.kill()
        eventually(lambda: all(map(has_ended, everyone)))


def test_only_the_worker_gives_way(tmp_path):
    with running_stack(tmp_path, "serve", ATTRIGRADE_WORKER_NICENESS="2") as stack:
        supervisor = psutil.Process(stack.process.pid)
        (worker,) = (part for part in supervisor.children() if "worker" in part.cmdline())
        assert {each.nice() for each in (worker, *worker.children())} == {min(19, supervisor.nice() + 2)}
        assert {part.nice() for part in supervisor.children() if part != worker} == {supervisor.nice()}


def test_workers_give_way_unless_told_otherwise(tmp_path):
    script = "from submissions.config import settings; print(settings.WORKER_NICENESS)"
    unset = environment(ATTRIGRADE_DATA=str(tmp_path), ATTRIGRADE_WORKER_NICENESS="")
    assert subprocess.check_output([sys.executable, "-c", script], env=unset, text=True) == "10\n"
