"""What reaches standard output and what standard error, when the command is a process of its own."""

import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

from grader.cli import COMMANDS
from tests.support.checkout import ROOT

SUMS = "E -> E1 + num { E.val = E1.val + num.val } | num { E.val = num.val }"
REFUSED = {
    "translate": ("unreadable.sdt", "1"),
    "analyze": ("unreadable.sdt",),
    "transform": ("prefix.sdt", "--to", "no-left-recursion"),
    "grade": ("absent", "sums.sdt"),
    "suite": ("absent",),
    "verify": ("absent",),
}


@pytest.fixture(autouse=True)
def schemes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TERM", "xterm")
    for name in ("FORCE_COLOR", "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)
    Path("sums.sdt").write_text(SUMS, "utf-8")
    Path("prefix.sdt").write_text("E -> a\nE -> { print('+') } E1 + a", "utf-8")
    Path("unreadable.sdt").write_text("no scheme", "utf-8")


def attrigrade(*words, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
    return subprocess.run([sys.executable, ROOT / "manage.py", *words], stdout=stdout, stderr=stderr, encoding="utf-8")


@pytest.mark.long
@pytest.mark.parametrize("command", COMMANDS)
def test_a_refusal_goes_to_standard_error(command):
    done = attrigrade(command, *REFUSED[command])
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("error[")


def test_a_refusal_in_json_stays_on_standard_output():
    done = attrigrade("transform", *REFUSED["transform"], "--json")
    assert (done.returncode, done.stderr) == (1, "")
    assert [each["code"] for each in json.loads(done.stdout)["diagnostics"]] == ["cannot-transform"]


def test_a_refusal_on_a_terminal_has_its_colours_and_its_line_and_leaves_the_file_empty():
    screen, terminal = pty.openpty()
    with Path("out.c").open("w") as file:
        attrigrade("transform", *REFUSED["transform"], stdout=file, stderr=terminal)
    os.close(terminal)
    shown = b""
    while b"^" not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    assert shown.startswith(b"\x1b[1;31merror[cannot-transform]")
    assert b"E -> { print('+') } E1 + a" in shown
    assert Path("out.c").read_text() == ""


def test_a_program_sent_to_a_file_runs_although_it_came_with_remarks():
    with Path("out.py").open("w") as file:
        done = attrigrade("transform", "sums.sdt", "--to", "python", stdout=file)
    assert done.stderr.startswith("note[")
    assert subprocess.check_output([sys.executable, "out.py"], input="9+5+2\n", text=True) == "16\n"


def test_a_reader_that_goes_away_in_the_middle_of_a_table_is_status_141_and_no_complaint():
    command = [sys.executable, ROOT / "manage.py", "suite", "left-to-right-sums"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0, pipesize=4096) as process:
        process.stdout.readline()  # the title
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (141, b"")
