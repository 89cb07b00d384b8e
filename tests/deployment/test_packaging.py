"""The package as users install it. Its dependencies are borrowed from this environment, to save minutes."""

import re
import shutil
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.support.checkout import ROOT, copy_checkout, run
from tests.support.stack import environment, eventually, running_stack
from tests.support.web.visitor import Visitor

pytestmark = pytest.mark.long

RIGHT_PYTHON = ROOT / "grader/exercises/left-to-right-sums/solutions/accepted/descent.py"


def built_wheel(checkout):
    """By way of the source archive, as a release is made."""
    run(sys.executable, "-m", "build", checkout)
    (wheel,) = checkout.glob("dist/*.whl")
    return wheel


def git_address(checkout):
    git = ("git", "-C", checkout, "-c", "user.name=Test", "-c", "user.email=test@example.org")
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--message=All of it")
    return f"git+{checkout.as_uri()}"


def files_under(root, top):
    paths = (path for path in (root / top).rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {str(path.relative_to(root)): path.read_bytes() for path in paths}


def install(source, folder):
    """The program, and the folder of its packages."""
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    (packages,) = folder.glob("lib/python*/site-packages")
    run(sys.executable, "-m", "pip", "--python", folder / "bin/python", "install", "--no-deps", source)
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin/attrigrade", packages


@pytest.mark.needs("sandbox", "python")
@pytest.mark.parametrize("source_of", [built_wheel, git_address])
def test_an_installed_package_runs_the_demo_from_another_folder(source_of, tmp_path):
    checkout = copy_checkout(tmp_path / "checkout")
    program, packages = install(source_of(checkout), tmp_path / "environment")
    for package in ("grader", "submissions"):
        assert files_under(packages, package) == files_under(checkout, package)
    shutil.rmtree(checkout)
    installed = files_under(packages, ".")
    (elsewhere := tmp_path / "elsewhere").mkdir()

    with running_stack(elsewhere, program=[program], PYTHONPATH="") as stack:
        check_pages(Visitor(stack.address))
        if source_of is built_wheel:  # it is the slow part, and both install the same files
            check_grading(Visitor(stack.address).log_in("student", stack.logins["student"]))
    assert "Traceback" not in stack.output

    run(program, "migrate", cwd=elsewhere, env=environment(HOME=tmp_path / "home", XDG_DATA_HOME="", PYTHONPATH=""))
    assert Path(tmp_path, "home/.local/share/attrigrade/attrigrade.sqlite3").stat().st_size > 0
    assert files_under(packages, ".") == installed


def check_pages(visitor):
    login = visitor.get("/login/").text
    assets = re.findall(r'"(/static/[^"]+)"', login)
    assert assets
    assert {visitor.get(asset).status_code for asset in assets} == {200}
    chinese = {"headers": {"Accept-Language": "zh-CN"}}
    assert "登录" in visitor.get("/login/", **chinese).text
    assert "production" in visitor.get("/notation/").text
    assert "产生式" in visitor.get("/notation/", **chinese).text


def check_grading(student):
    course = student.link("/", r"/courses/\d+/")
    fields = {"scheme": "S -> a { S.v = 6 * 7 }", "input": "a", "method": "tree", "form": "auto"}
    eventually(lambda: "S.v = <b>42</b>" in student.post(f"{course}playground/", **fields).text)
    sums = re.search(r'href="(/assignments/\d+/)">Sums from', student.get(course).text)[1]
    submission = student.hand_in(sums, "descent.py", RIGHT_PYTHON.read_bytes())
    eventually(lambda: "Accepted" in student.get(f"{submission}result/").text, 240)
