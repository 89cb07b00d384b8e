import pytest

from tests.docs.pages import blocks
from tests.docs.pictures import DOCS, make_pictures


@pytest.mark.long
@pytest.mark.needs("chromium", "graphviz", "sandbox", "python")
def test_the_steps_of_the_docs_work_and_make_every_picture(tmp_path):
    make_pictures(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in (DOCS / "images").iterdir()}


def test_the_students_page_has_the_same_code_in_both_languages():
    assert blocks(DOCS / "student.zh.md") == blocks(DOCS / "student.md") != {}
