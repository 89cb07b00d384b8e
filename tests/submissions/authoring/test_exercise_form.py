import html
import json
import re
import tomllib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from grader.exercise.library import library_names
from grader.exercise.settings import COMPUTED
from submissions.child_processes.process import TooSlow
from submissions.forms.exercises import ExerciseForm
from submissions.models import Assignment, Question
from submissions.services.authoring import previews
from submissions.services.authoring.library import library_files
from submissions.services.authoring.versions import exercise_of, working_version
from tests.support.site import RIGHT, client_of, exercise_files, make_question

COMMENTED = """\
# Mine.
title = "Sums"  # short
result = "val"
examples = [
    "1+2",  # the first
    "3",
]
cases = 60

[limits]  # roomy
time = 2
"""
FILES = exercise_files() | {"exercise.toml": COMMENTED.encode(), "notes/todo.txt": b"x", "answer.md": b"Add."}


def as_sent(form, **changes):
    """What a browser sends of a form as it was shown."""
    values = {field.name: field.value() for field in form} | changes
    return {
        name: value.replace("\n", "\r\n") if isinstance(value, str) else value
        for name, value in values.items()
        if value not in (None, False)
    }


def edited(before, **changes):
    form = ExerciseForm(as_sent(ExerciseForm(None, None, before), **changes), None, before)
    assert form.is_valid(), form.errors
    return form.exercise_files()


def send(client, address, headers=None, **changes):
    return client.post(address, as_sent(client.get(address).context["form"], **changes), headers=headers)


def preview(client, course, **changes):
    return send(client, reverse("write-exercise", args=[course.pk]), {"HX-Request": "true"}, **changes).text


def test_a_form_that_is_left_alone_changes_no_byte():
    foreign = FILES | {"statement.md": "求和。请写出翻译方案。\r\n".encode("gb18030")}
    for files in (foreign, *map(library_files, library_names())):
        assert edited(files) == files


def test_fields_are_written_among_the_comments_and_other_keys():
    files = edited(FILES, title='Su"ms', examples='1+2\n\n""\n4-1\n', require=["lalr1"], compare="exact")
    text = files.pop("exercise.toml").decode()
    changed = {"title": 'Su"ms', "examples": ["1+2", "", "4-1"], "require": ["lalr1"], "compare": "exact"}
    assert tomllib.loads(text) == tomllib.loads(COMMENTED) | changed
    assert re.findall("#.*", text) == re.findall("#.*", COMMENTED)
    assert files.items() <= FILES.items()
    assert len(files) == len(FILES) - 1


def test_what_is_typed_into_the_file_stands_beside_a_changed_field():
    typed = COMMENTED.replace('"Sums"', '"Typed"')
    settings = tomllib.loads(edited(FILES, settings=typed, examples="1\n+2\n-----\n3\n-----")["exercise.toml"].decode())
    assert (settings["title"], settings["examples"]) == ("Typed", ["1\n+2", "3"])


def test_another_kind_drops_the_keys_of_the_former():
    settings = tomllib.loads(edited(FILES, ask="tree", fixed="1+2")["exercise.toml"].decode())
    assert settings == {"title": "Sums", "ask": "tree", "cases": 60, "limits": {"time": 2}, "input": {"fixed": "1+2"}}


def test_a_marked_question_gets_none_of_the_sample(client, course):
    send(client, reverse("write-exercise", args=[course.pk]), ask="marked", title="Why", statement="Explain.")
    question = Question.objects.get()
    assert exercise_of(question.version).texts == {
        "exercise.toml": 'title = "Why"\nask = "marked"\n',
        "statement.md": "Explain.",
    }
    assert "The reference" not in client.get(reverse("exercise", args=[question])).text


def test_the_released_fields_keep_the_model_answer(client, course):
    question = make_question(course, FILES)
    client.post(reverse("edit-exercise", args=[question]), {"reference": RIGHT, "settings": COMMENTED})
    assert exercise_of(working_version(question)).files["answer.md"] == b"Add."


def test_pictures_and_starter_files_come_and_go(client, course, student):
    question = make_question(course, FILES | {"starter/private.txt": b"not for students"})
    address = reverse("edit-exercise", args=[question])
    assert "is not a picture" in send(client, address, pictures=[SimpleUploadedFile("a.html", b"x")]).text
    picture, starter = SimpleUploadedFile("my tree.png", b"png"), SimpleUploadedFile("main.py", b"pass")
    send(client, address, pictures=[picture], starter=[starter], statement="![A tree](my-tree.png)")
    theirs = client_of(student)
    source = re.search(r'<img src="([^"]+)" alt="A tree"', theirs.get(question.get_absolute_url()).text)[1]
    assert theirs.get(html.unescape(source)).content == b"png"
    assert theirs.get(reverse("starter", args=[question])).content == b"pass"

    send(client, address, remove=["my-tree.png", "starter-2/main.py"])
    assert theirs.get(html.unescape(source)).status_code == 404
    assert theirs.get(reverse("starter", args=[question])).status_code == 404
    assert question.versions.count() == 3


def test_the_preview_tries_an_input_and_saves_nothing(client, course):
    page = preview(client, course, own_input="a,b,c,d,e,f,g", statement="Count $n$.", title="Count")
    assert '<code class="text">7</code>' in page
    assert '<code class="text">3</code>' in page
    assert "<mi>n</mi>" in page
    assert "No fault so far" in page
    outdated = json.loads(html.unescape(re.search('data-outdated="([^"]*)"', page)[1]))
    assert outdated.keys() == {"settings", "shown"}
    assert 'title = "Count"' in outdated["settings"]
    assert not Assignment.objects.exists()


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"reference": "L -> id { L.length = 1 }\nL -> L1 , id { L.length = L1.lenght }"}, 'aria-hidden="true">2<'),
        ({"settings": "title = "}, "exercise.toml"),
        ({"settings": 'title = "T"\ninput = 3', "ask": "tree", "size": 4}, "exercise.toml"),
        ({"ask": "tree", "fixed": "a,,"}, "exercise.toml"),
        ({"title": ""}, "exercise.toml"),
        ({"size": "many"}, "whole number"),
        ({"statement": r"$\nope$ ![](gone.png)"}, "has no picture"),
    ],
)
def test_the_preview_says_what_is_wrong(client, course, changes, told):
    page = preview(client, course, **changes)
    assert told in page
    assert "No fault so far" not in page


@pytest.mark.parametrize("ask", COMPUTED)
def test_a_computed_question_is_previewed_with_its_solution(client, course, ask):
    page = preview(client, course, ask=ask, own_input="p,q")
    assert "A right answer" in page
    assert ('<code class="text">p,q</code>' in page) == (ask != "properties")
    assert "hidden inputs" not in page


def test_a_slow_scheme_still_shows_its_statement(client, course, monkeypatch):
    def slow(unsaved):
        raise TooSlow

    monkeypatch.setattr(previews.RUNNER, "call", slow)
    page = preview(client, course, statement="*Still* here")
    assert "takes too long" in page
    assert "<em>Still</em>" in page


def test_the_library_is_labelled_and_previewed(client, course, assignment):
    groups = client.get(reverse("new-assignment", args=[course.pk])).context["library"]
    takes = {entry.name: entry.takes for _, entries in groups for entry in entries}
    assert takes.keys() == set(library_names())
    assert takes["scheme-to-program"] == "Programs in C, C++, Java, Python"
    assert (takes["stack-code"], takes["counting-as"]) == ("Schemes only", "Schemes and programs")
    page = client.get(reverse("library-exercise", args=[course.pk, "left-to-right-sums"]), {"for": assignment.pk}).text
    assert '<code class="text">6</code>' in page
    assert f'action="{reverse("new-question", args=[assignment.pk])}"' in page
