from pathlib import Path

import pytest

from grader.diagnostics import Unusable
from grader.exercise.library import library_names
from grader.exercise.model import find_exercise, load_exercise
from grader.exercise.settings import ExerciseLimits, Settings
from grader.exercise.suites import make_suite
from tests.support.engine.exercises import SUMS, encoded, exercise_of, files_of, zipped


def faults(toml, reference=SUMS):
    with pytest.raises(Unusable) as raised:
        make_suite(load_exercise(encoded({"exercise.toml": toml, "reference.sdt": reference})), 0)
    return raised.value.diagnostics


@pytest.mark.parametrize(
    ("lines", "line", "said"),
    [
        ('exmaples = ["1"]', 2, "`exmaples` is not a key of an exercise. Did you mean `examples`?"),
        ('end-marker = "$"', 2, "Did you mean `end_marker`?"),
        ('accept = ["c", "C++"]', 2, "`accept` does not take `C++`. Did you mean `cpp`?"),
        ("accept = []", 2, "`accept` is empty"),
        ('compare = "fuzzy"', 2, "The choices are tokens, characters"),
        ('require = ["one_pass_LL"]', 2, "Did you mean `one-pass-ll`?"),
        ('form = "definitions"', 2, "Did you mean `definition`?"),
        ('result = "value"', 2, "Did you mean `val`?"),
        ('cases = "200"', 2, "`cases` has '200' where it needs a whole number"),
        ("cases = 0", 2, "must be at least 1"),
        ("examples = [42]", 2, "`examples` has 42 where it needs text between quotes"),
        ('reject = [" "]', 2, "`reject` is empty"),
        ('end_marker = "\\n"', 2, "text on one line"),
        ("[limits]\ntime = 99", 3, "`limits.time` is 99, and must be at most 30"),
        ("[limits]\ntime = nan", 3, "needs a number"),
        ("[limits]\nmemroy = 99", 3, "Did you mean `memory`?"),
        ("[weights]\nlnog = 2", 3, "Did you mean `long`?"),
        ("[weights]\nll1 = 20", 3, "not in `require`"),
        ("[tokens]\nnum = '[0-9]+'\ncases = 50", 4, "Move it above the first table"),
        ("[tokens]\nnum = '[0-9]+'\nresult = 'val'", 4, "Move it above the first table"),
        ('[tokens]\nnum = "\\d+"', 3, "single quotes"),
        ("[tokens]\nnum = '[0-9'", 3, "num"),
        ("result = “val”", 2, "curly quotes"),
        ("result = val", 2, "Text goes between quotes"),
        ('examples = ["1"]\ninputs = ["1"]', 3, "shown and hidden at once"),
    ],
)
def test_a_fault_is_named_at_its_line(lines, line, said):
    (fault,) = faults(f'title = "T"\n{lines}\n')
    assert said in fault.text()
    assert (fault.file, fault.span.line) == ("exercise.toml", line)


def test_all_faults_come_at_once():
    assert len(faults('cases = -1\ncompare = "x"\n')) == 3


def test_a_forgotten_result_is_not_an_exercise_of_empty_answers():
    assert 'set `result = "val"`' in faults('title = "T"\ncases = 20', "S -> a { S.val = 1 }")[0].text()


def test_an_unreadable_reference_is_reported_in_its_file():
    assert {(fault.code, fault.file) for fault in faults('title = "T"', "E -> T { E.val = ")} == {
        ("unreadable", "reference.sdt")
    }


def test_a_misnamed_file_is_pointed_at():
    with pytest.raises(Unusable, match=r"If `Reference\.sdt\.txt` is that file"):
        load_exercise(encoded({"exercise.toml": 'title = "T"', "Reference.sdt.txt": SUMS}))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_any_encoding_and_line_end(encoding):
    files = files_of(settings='title_zh = "从左到右求和"', more={"statement.zh.md": "请计算表达式的值。\n"})
    saved = load_exercise({name: data.decode().replace("\n", "\r\n").encode(encoding) for name, data in files.items()})
    clean = load_exercise(files)
    assert (saved.settings, saved.reference) == (clean.settings, clean.reference)
    assert (saved.title_in("zh-hans"), saved.title_in("en")) == ("从左到右求和", "A test")
    assert saved.statement_in("en") == saved.statement_in("zh") == "请计算表达式的值。\n"


def test_tables_reach_the_sandbox_and_the_suite():
    exercise = exercise_of(settings="[limits]\ntime = 2\nmemory = 64\ninput_length = 12\n[inherit]\nscale = 10")
    limits = exercise.settings.limits.for_sandbox
    assert (limits.cpu_seconds, limits.memory_bytes, exercise.settings.inherit) == (2, 64 << 20, {"scale": "10"})
    assert max(len(case.input) for case in make_suite(exercise, 0).cases) <= 12


def test_an_exercise_is_found_by_name_folder_or_zip(tmp_path):
    (tmp_path / "sums").mkdir()
    for name, data in files_of().items():
        (tmp_path / "sums" / name).write_bytes(data)
    (tmp_path / "sums.zip").write_bytes(zipped({f"sums/{name}": data for name, data in files_of().items()}))
    assert {find_exercise(tmp_path / name) for name in ("sums", "sums.zip", "sums/exercise.toml")} == {exercise_of()}
    assert "binary-fractions" in library_names()
    assert find_exercise("binary-fractions").title == "Binary fractions"
    with pytest.raises(Unusable, match="Did you mean `binary-fractions`"):
        find_exercise("binary_fraction")


def test_a_suite_is_made_once_for_equal_exercises():
    assert make_suite(exercise_of(), 0) is make_suite(exercise_of(), 0)


def test_every_key_is_in_the_manual():
    manual = (Path(__file__).parents[3] / "docs/exercises.md").read_text("utf-8")
    keys = [*Settings.model_fields, *ExerciseLimits.model_fields]
    assert [key for key in keys if f"`{key}`" not in manual and f"`[{key}]`" not in manual] == []
