import html
import re

import lxml.html
import pytest
from django.urls import reverse

from submissions.models import Job, Question, Submission
from submissions.services.grades.standings import standing_of
from submissions.services.marking import rubric
from submissions.services.marking.conversation import add_note
from submissions.services.marking.hand_marks import Marking, mark_by_hand, save_mark
from tests.support.homework import pdf_of, zip_of
from tests.support.routes import everything_reachable
from tests.support.site import ADDS_INSTEAD, MARKED_FILES, client_of, hand_in, make_question, post, run


@pytest.fixture
def essay(course):
    return make_question(course, MARKED_FILES, points=3)


def tree(response):
    return lxml.html.fromstring(response.text)


def words(response):
    return " ".join(tree(response).text_content().split())


def press(client, page, button, fields=(), form="//main//form[last()]"):
    """Sends a form as a browser without scripts would. `button` is a name and its value."""
    (found,) = tree(page).xpath(form)
    sent = {}
    for name, value in found.form_values():
        sent.setdefault(name, []).append(value.removeprefix("\n"))
    return client.post(found.action or page.wsgi_request.get_full_path(), sent | dict(fields) | dict([button]))


def desk(marker, submission):
    client = client_of(marker)
    return client, client.get(reverse("mark-attempt", args=[submission.pk]))


def staffs_pages(viewer, submission):
    tabs = ("dashboard", "submissions", "marking", "similar", "exercise", "regrades")
    addresses = [reverse(tab, args=[submission.question]) for tab in tabs]
    addresses += [reverse(page, args=[submission.pk]) for page in ("submission", "submission-cases", "mark-attempt")]
    addresses += [reverse(page, args=[viewer.course_id]) for page in ("queue", "audit", "gradebook")]
    client = client_of(viewer)
    pages = [client.get(address) for address in addresses]
    assert {page.status_code for page in pages} == {200}
    return "\n".join(map(words, pages))


def test_prose_is_kept_with_its_files_shown_safely_and_never_graded(course, essay, student, instructor):
    response = post(student, essay, {"tree.png": b"\x89PNG"}, text="<script>x</script> 因为")
    client = client_of(student)
    page = client.get(response.url)
    assert "&lt;script&gt;x&lt;/script&gt; 因为" in page.text and "Waiting to be marked" in page.text
    assert len(tree(page).xpath("//*[@id='work']//img")) == 1 and not Job.objects.exists()
    task = client.get(essay.get_absolute_url())
    assert tree(task).xpath("//textarea")[0].text.strip() == "<script>x</script> 因为"
    assert not re.search("hidden inputs|Run on|write a scheme", task.text)
    assert "is not run" in run(student, essay.assignment, "x").text
    pages = staffs_pages(instructor, Submission.objects.get())
    assert all(
        part in pages for part in ("not compared", "No case has been run", "changes no mark", "waits for a marker")
    )

    post(student, essay, text="Better.")
    assert "does not wait for a marker" in client.get(response.url).text


@pytest.mark.parametrize(("files", "text"), [({}, " "), ({"a.exe": b"x"}, "Kept."), ({"a.pdf": b""}, "Kept.")])
def test_an_answer_that_no_marker_could_read_is_refused(essay, student, files, text):
    response = post(student, essay, files, text=text)
    assert (response.status_code, Submission.objects.exists()) == (400, False)
    assert tree(response).xpath("//textarea")[0].text.strip() == text.strip()


def test_a_pdf_opens_at_the_pages_of_the_answer_for_its_marker_and_its_author(essay, student, assistant):
    post(student, essay, {"作业.pdf": pdf_of(["One", "Two", "Three"]), "broken.pdf": b"%PDF-"})
    Submission.objects.update(pages=[2, 9])
    submission = Submission.objects.get()
    add_note(submission, "See here.", assistant.user, "作业.pdf", page=3)
    add_note(submission, "Is it locked?", assistant.user, "broken.pdf", page=1)
    own = client_of(student)
    for page in (desk(assistant, submission)[1], own.get(submission.get_absolute_url())):
        (picture,) = tree(page).xpath("//*[@id='work']//img/@src")
        assert "/pages/2/" in picture and "broken.pdf cannot be shown" in page.text and "Is it locked?" in page.text
        assert "See here." in tree(page).xpath("//details[@open]/figure[2]/following-sibling::*")[0].text_content()
    assert own.get(picture).content.startswith(b"\x89PNG")


def test_a_word_files_text_and_pictures_are_shown(essay, student):
    body = '<document xmlns="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><body><p><r><t>It is circular.</t></r></p></body></document>'  # noqa: E501
    response = post(student, essay, {"a.docx": zip_of({"word/document.xml": body, "word/media/image1.png": b"drawn"})})
    page = client_of(student).get(response.url)
    assert "It is circular." in page.text
    assert client_of(student).get(tree(page).xpath("//*[@id='work']//img/@src")[0]).content == b"drawn"


def test_marking_without_scripts(course, essay, student, classmate, assistant):
    first, second = (hand_in(each, essay, "First line\nSecond line", "a.txt") for each in (student, classmate))
    client, page = desk(assistant, first)
    page = press(
        client, page, ("action", "stay"), {"rubric-text": "No cycle", "rubric-points": 1, "mark-comment": "Hm."}
    )
    page = press(client, page, ("action", "stay"), {"note-place": "line:1:a.txt", "note-text": "Why?"})
    assert standing_of(essay, student).score is None
    onward = press(client, page, ("action", "next"), {"mark-adjustment": -1})
    page = client.get(onward.url)
    assert onward.url.startswith(second.get_absolute_url()) and "1 of 2 marked" in page.text
    assert press(client, page, ("action", "previous")).url.startswith(first.get_absolute_url())
    assert standing_of(essay, classmate).score is None

    own = client_of(student).get(first.get_absolute_url())
    for part in ("1 / 3", "−1 No cycle −1 Adjustment", "Hm.", "First line assistant Why? 2Second line"):
        assert part in words(own)
    assert "1 / 3" in words(client_of(student).get(course.get_absolute_url()))

    item, elsewhere = essay.rubric_items.get(), client.get(reverse("marking", args=[essay]))
    press(client, page, ("action", "stay"), {f"rubric-points-{item.pk}": 2})
    press(client, elsewhere, ("action", ""), {f"rubric-text-{item.pk}": "A cycle"}, "//form[.//*[@name='rubric-text']]")
    assert (rubric.items_of(essay)[0][1:], standing_of(essay, student).score) == (("A cycle", -2, 1), 0)


def test_turning_the_rubric_while_marking_is_no_conflict_and_saves_no_unseen_score(essay, student, assistant):
    client, page = desk(assistant, hand_in(student, essay))
    page = press(client, page, ("action", "next"), {"rubric-adds": "on", "rubric-text": "A cycle", "rubric-points": 1})
    assert standing_of(essay, student).score is None
    press(client, page, ("action", "next"))
    assert essay.points_for(standing_of(essay, student).score) == 1


def test_a_newer_mark_is_shown_and_nothing_typed_is_lost(essay, student, assistant, instructor):
    submission = hand_in(student, essay)
    client, page = desk(assistant, submission)
    assert "assistant has this attempt open too" in desk(instructor, submission)[1].text
    save_mark(submission, Marking(points=2, comment="Theirs."), instructor.user)
    for action in ("next", "skip"):
        page = press(client, page, ("action", action), {"mark-points": 1, "mark-comment": "Mine."})
        assert page.status_code == 409 and "Theirs." in page.text and "Mine." in page.text
    assert press(client, page, ("action", "replace")).status_code == 302
    assert submission.question.submissions.get().mark.comment == "Mine."


@pytest.mark.parametrize(
    "fields",
    [
        {"mark-points": 4},
        {"mark-adjustment": "nan"},
        {"mark-items": "x"},
        {"rubric-points": 1},
        {"rubric-text": "Too much", "rubric-points": 4},
        {"note-text": "Nowhere."},
        {"note-text": "Where?", "note-place": "line:-1:a"},
    ],
)
def test_a_slip_saves_nothing_and_keeps_the_comment(essay, student, assistant, fields):
    client, page = desk(assistant, hand_in(student, essay))
    page = press(client, page, ("action", "next"), fields | {"mark-comment": "Kept."})
    assert "errorlist" in page.text and "Kept." in page.text and standing_of(essay, student).score is None


def test_no_part_of_a_mark_reaches_a_student_before_scores_do(course, student, assistant):
    make_question(course, points=10, feedback_before="verdict")
    Question.objects.update(marker_points=4)
    question, by = Question.objects.get(), assistant.user
    submission = hand_in(student, question, ADDS_INSTEAD)
    used, _unused = (rubric.add_item(question, text, 1.37, by) for text in ("SECRET item", "UNUSED"))
    save_mark(submission, Marking([used.pk], comment="SECRET comment"), by)
    add_note(submission, "SECRET note", by, "answer.sdt", line=2)
    client, address = client_of(assistant), reverse("group-score", args=[question], query={"like": submission.pk})
    page = press(client, client.get(address), ("preview", ""), {"group-points": 5.11, "group-comment": "SECRET group"})
    press(client, page, ("give", tree(page).xpath("//*[@name='give']/@value")[0]))

    assert not re.search(r"SECRET|UNUSED|2\.63|5\.11|7\.74", everything_reachable(client_of(student)))
    course.assignments.update(feedback_before="score")
    seen = words(client_of(student).get(submission.get_absolute_url()))
    assert seen.count("SECRET") == 4 and "UNUSED" not in everything_reachable(client_of(student))
    assert "7.74 / 10 From the grader 5.11 / 6 From the marker 2.63 / 4" in seen


def test_pages_take_and_show_points_and_scripts_still_send_per_cents(course, essay, student, instructor):
    submission, client = hand_in(student, essay), client_of(instructor)
    standing = reverse("standing", args=[essay, student.pk])
    client.post(reverse("mark", args=[submission.pk]), {"mark-score": 50})
    assert "1.5 / 3" in words(client.get(reverse("submissions", args=[essay])))
    client.post(standing, {"action": "override", "override-points": 1, "override-reason": "So."})
    assert tree(client.get(standing)).xpath("//*[@name='override-points']/@value") == ["1"]
    assert "Mean1 / 3" in words(client.get(reverse("dashboard", args=[essay])))
    assert "33.3" not in html.unescape(everything_reachable(client_of(student)))
    assert (
        "errorlist" in client.post(standing, {"action": "override", "override-points": 4, "override-reason": "r"}).text
    )


def test_a_question_of_no_points_is_marked_in_per_cent(course, student, instructor):
    question = make_question(course, MARKED_FILES, points=0)
    mark_by_hand(submission := hand_in(student, question), 80, instructor.user)
    assert "0 / 0 (80%)" in words(client_of(student).get(submission.get_absolute_url()))
    assert "Score – → 80%" in staffs_pages(instructor, submission)
