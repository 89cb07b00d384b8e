"""The document behind a doubted attempt, for its marker."""

from dataclasses import replace

from grader.judge.answers.scheme.extracts import document_among
from submissions.child_processes.documents import Contents, Document
from submissions.models import Submission
from submissions.services.authoring.versions import exercise_of
from submissions.services.courses.access import Access, require
from submissions.services.reading import draw_page, read_document


def document_of(access: Access, submission: Submission) -> Document | None:
    """None where the work was typed, or came in a file of plain text."""
    require(access.is_staff)
    files, question = _files_sent(submission), submission.question
    if not document_among(exercise_of(question.version_in_force), files):
        return None
    document = read_document(access, question, files)
    if document and was_confirmed(submission):
        (text,) = submission.graded_files().values()
        return replace(document, contents=_with_likest_chosen(document.contents, text.decode()))
    return document


def page_of(access: Access, submission: Submission, name: str, page: int) -> bytes | None:
    require(access.is_staff)
    return draw_page(access, _files_sent(submission), name, page)


def was_confirmed(submission: Submission) -> bool:
    """Whether a text was graded that the student took out of the document, and may have corrected."""
    return submission.imported_by_id is None and submission.files.filter(graded=False).exists()


def _with_likest_chosen(contents: Contents, confirmed: str) -> Contents:
    """The student may have picked another answer than the grader would."""
    lines = set(confirmed.splitlines())
    differences = [len(lines ^ set(extract.text.splitlines())) for extract in contents.extracts]
    return replace(contents, chosen=differences.index(min(differences)))


def _files_sent(submission: Submission) -> dict[str, bytes]:
    files = submission.files.filter(graded=not was_confirmed(submission)).order_by("pk")
    return {name: bytes(content) for name, content in files.values_list("name", "content")}
