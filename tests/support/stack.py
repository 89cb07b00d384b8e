"""The real service (broker, workers, sweeper, site) as a user starts it."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

MANAGE = [sys.executable, str(Path(__file__).parents[2] / "manage.py")]


def environment(**more):
    """A user's environment: none of the settings of the test run that asks."""
    own = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL", "ATTRIGRADE_DATA", "ATTRIGRADE_PLAIN_HTTP")
    beside_other_tests = {"ATTRIGRADE_WORKER_NICENESS": "0"}  # they keep every core busy
    return {name: value for name, value in os.environ.items() if name not in own} | beside_other_tests | more


def eventually(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(0.1)
    return result


@dataclass
class Stack:
    process: subprocess.Popen
    log: Path

    @property
    def output(self):
        return self.log.read_text()

    @property
    def address(self):
        return re.search(r"running at (http://\S+)/", self.output)[1]

    @property
    def logins(self):
        return dict(re.findall(r"(\S+) +password: (\S+)", self.output))

    def manage(self, *arguments):
        variables = environment(ATTRIGRADE_DATA=str(self.log.parent / "data"))
        return subprocess.check_output([*MANAGE, *arguments], env=variables, text=True)

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(60)


@contextmanager
def running_stack(folder, command="demo", *arguments, program=MANAGE, **variables):
    log = folder / "stack.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [*program, command, "--port=0", "--processes=2", f"--data={folder / 'data'}", *arguments],
            stdout=output,
            stderr=output,
            cwd=folder,
            env=environment(**variables),
        )
    stack = Stack(process, log)
    try:
        eventually(lambda: "Ctrl-C" in stack.output or process.poll() is not None, 150)
        assert process.poll() is None, stack.output
        yield stack
    finally:
        if process.poll() is None:
            stack.interrupt()
