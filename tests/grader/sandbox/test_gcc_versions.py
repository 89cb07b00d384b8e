"""What different versions of GCC said of one program, as recorded. Long tests also run the real GCC 16."""

import pytest

from grader.sandbox.building.gcc_messages import diagnostics_of, remarks
from grader.sandbox.building.repairs import RepairedBuild, repair
from tests.support.engine.library import solutions_of
from tests.support.engine.sandboxes import outputs

SOURCE = "#include <stdio.h>\nint main() { std::vector<int> v;\n return strlen(v) + pow(2, 3); }"
SAID = """\
In file included from .attrigrade/0.unit:1:
/tmp/a.cpp: In function ‘int main()’:
/tmp/a.cpp:2:19: error: ‘vector’ is not a member of ‘std’
/tmp/a.cpp:2:1: note: ‘std::vector’ is defined in header ‘<vector>’; {hint}
fix-it:"/tmp/a.cpp":{{2:1-2:1}}:"#include <vector>\\n"
/tmp/a.cpp:3:21: error: ‘pow’ was not declared in this scope
"""
HINTS = {
    "GCC 12": "did you forget to ‘#include <vector>’?",
    "GCC 16": "this is probably fixable by adding ‘#include <vector>’",
    "invented words": "try that",
}


@pytest.mark.parametrize("hint", HINTS.values(), ids=HINTS)
def test_a_missing_header_is_added_however_the_hint_is_worded(hint):
    draft = RepairedBuild({"a.cpp": SOURCE}, is_cpp=True)
    assert repair(draft, remarks(SAID.format(hint=hint)))
    assert draft.headers == ["vector", "math.h"]
    assert [found.span.line for found in draft.notes.values()] == [2, 3]


def test_a_fix_it_is_no_message():
    found = diagnostics_of(SAID.format(hint=HINTS["GCC 16"]), {"a.cpp": SOURCE}, failed=True)
    assert [each.span.line for each in found] == [2, 3]


def test_a_clash_is_seen_wherever_the_librarys_headers_lie():
    said = (
        "/tmp/a.c:1:5: error: 'index' redeclared as different kind of symbol\n"
        "/opt/gcc/sysroot/usr/include/strings.h:68:14: note: previous declaration of 'index' with type 'char *()'\n"
    )
    draft = RepairedBuild({"a.c": "int index = 2;"}, is_cpp=False)
    assert repair(draft, remarks(said))
    assert draft.texts == {"a.c": "int index_ = 2;"}


@pytest.mark.long
@pytest.mark.needs("sandbox", "newer-gcc", "bison")
@pytest.mark.parametrize("language", ["c", "cpp", "bison"])
def test_a_solution_of_the_library_runs_under_the_newer_gcc(language):
    right = (each for each in solutions_of("left-to-right-sums") if each.verdict == "accepted")
    files = next(each.files for each in right if each.language == language)
    assert outputs({name: data.decode() for name, data in files.items()}, "9-5+2", back_end="newer-gcc") == ["6"]
