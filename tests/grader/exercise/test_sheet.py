import io
import zipfile
from dataclasses import replace

import pytest

from grader.diagnostics import Unusable
from grader.exercise.sheet import find_sheet, load_sheet, sheet_files, write_sheet

TOML = """title = "Homework \\"5\\""
title_zh = "作业五"

[[question]]
label = "1(a)"
exercise = "essay"
points = 2.5

[[question]]
label = 2
exercise = "counting-as"
points = 4
marker_points = 1
"""
FILES = {"sheet.toml": TOML.encode(), "essay/exercise.toml": b'title = "Why"\nask = "marked"\n'}


def test_a_sheet_names_its_own_exercises_and_the_librarys():
    sheet = load_sheet(FILES)
    assert [(q.label, q.points, q.marker_points, q.folder, q.library_name) for q in sheet.questions] == [
        ("1(a)", 2.5, 0, "essay", ""),
        ("2", 4, 1, "", "counting-as"),
    ]
    assert (sheet.points, sheet.title_in("zh-hans"), sheet.title_in("en")) == (6.5, "作业五", 'Homework "5"')


def test_a_written_sheet_loads_as_it_was():
    sheet = load_sheet(FILES)
    first, second = sheet.questions
    assert load_sheet(write_sheet(sheet)) == replace(sheet, questions=(replace(first, folder="question-1"), second))
    edited = replace(sheet, questions=(replace(first, library_name="counting-as"),))
    assert load_sheet(write_sheet(edited)).questions[0].exercise == first.exercise


def test_a_sheet_is_found_in_a_zip_and_an_exercise_is_no_sheet(tmp_path):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in FILES.items():
            archive.writestr(f"hw5/{name}", content)
    (tmp_path / "hw5.zip").write_bytes(data.getvalue())
    assert find_sheet(tmp_path / "hw5.zip") == load_sheet(FILES)
    assert sheet_files("counting-as") is None
    with pytest.raises(Unusable, match="not a sheet"):
        find_sheet(tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "line", "said"),
    [
        ("points = 4", "point = 4", 12, "Did you mean `points`"),
        ("points = 4\n", "", 9, "number 2 of the sheet has no `points`"),
        ("points = 4", "points = -1", 12, "at least 0"),
        ("points = 4", 'points = "4"', 12, "number"),
        ("label = 2", 'label = "1a"', 10, "earlier question"),
        ("label = 2", "label = 2.10", 10, "label"),
        ("label = 2", f'label = "{"x" * 33}"', 10, "at most 32"),
        ("marker_points = 1", "marker_points = 5", 13, "more points for a marker"),
        ('"counting-as"', '"counting-a"', 11, "Did you mean `counting-as`"),
        ('"essay"', '"../essay"', 6, "not a folder beside"),
        ('"essay"', "essay", 6, "between quotes"),
        ("[[question]]", "[[questions]]", None, "Did you mean `question`"),
        ("marker_points = 1", 'title = "x"', 13, "Move it above"),
    ],
)
def test_a_slip_is_reported_at_its_line(old, new, line, said):
    with pytest.raises(Unusable) as refusal:
        load_sheet(FILES | {"sheet.toml": TOML.replace(old, new).encode()})
    found = next(each for each in refusal.value.diagnostics if said in each.text())
    assert found.file == "sheet.toml"
    assert line is None or found.span.line == line


def test_an_exercises_fault_names_its_folder():
    with pytest.raises(Unusable) as refusal:
        load_sheet(FILES | {"essay/exercise.toml": b'title = "Why"\nask = "markd"\n'})
    assert [each.file for each in refusal.value.diagnostics] == ["essay/exercise.toml"]
