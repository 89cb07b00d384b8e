"""A scheme taken out of a document counts only once the student has confirmed it."""

import re
from datetime import timedelta
from pathlib import PurePosixPath

from django.utils import timezone
from django.utils.translation import gettext as _

from grader.diagnostics import Unusable
from submissions.child_processes.documents import Document, extract_scheme
from submissions.child_processes.process import Busy, ChildProcess, Failed, TooSlow
from submissions.models import Draft, Member, Question
from submissions.services.courses.access import Access
from submissions.services.errors import RefusalCode, Refused, told
from submissions.services.grades.standings import standing_of
from submissions.services.rates import Rate
from submissions.services.submitting.submit import Upload, why_not_submit

DOCUMENT_SUFFIXES = (".docx", ".pdf", ".md", ".markdown", ".tex")
UNSTORABLE = re.compile(r"[\0\ud800-\udfff]")  # a PDF's font may map a glyph to half a character
TIME_TO_CONFIRM = timedelta(hours=1)
READER = ChildProcess(extract_scheme, seconds=10, places=4)
SECONDS_OF_READING = Rate("reading", times=30, seconds=600)  # so that one person cannot keep the reader from the rest


def needs_confirming(name: str) -> bool:
    return name.lower().endswith(DOCUMENT_SUFFIXES)


def create_draft(access: Access, question: Question, name: str, content: bytes) -> Draft:
    uploaded_at = timezone.now()
    if refused := why_not_submit(access, question.assignment, standing_of(question, access.member), uploaded_at):
        raise refused
    text = UNSTORABLE.sub("", _scheme_in(Document(name, content), access.member.user_id))
    return Draft.objects.create(
        question=question, member=access.member, name=name, content=content, text=text, created_at=uploaded_at
    )


def unconfirmed(question: Question, member: Member) -> Draft | None:
    """A document that is the member's last upload, and which they may believe to be handed in."""
    draft = Draft.objects.filter(question=question, member=member).defer("content", "text").last()
    if draft is None or question.submissions.filter(member=member, created_at__gte=draft.created_at).exists():
        return None
    return draft


def _scheme_in(document: Document, user_id: int) -> str:
    if SECONDS_OF_READING.is_spent(user_id):
        raise Refused(
            RefusalCode.TOO_OFTEN,
            _("Your documents have been slow to read. Paste the scheme as text, or wait ten minutes."),
        )
    try:
        extract = READER.call(document)
    except Busy:
        raise Refused(
            RefusalCode.BUSY, _("Many documents are being read just now. Try again, or paste the scheme as text.")
        ) from None
    except (TooSlow, Failed):
        SECONDS_OF_READING.take(user_id, int(READER.seconds))
        raise Refused(
            RefusalCode.TOO_SLOW, _("That document is too much to read. Upload only the scheme's pages, or paste it.")
        ) from None
    if extract.cpu_seconds >= 1:
        SECONDS_OF_READING.take(user_id, int(extract.cpu_seconds))
    if isinstance(extract.found, Unusable):
        raise Refused(RefusalCode.UNREADABLE_FILE, told(extract.found))
    return extract.found


def confirmed(draft: Draft, text: str) -> Upload:
    """Text confirmed soon and unchanged keeps the time of its upload; anything else is work done now."""
    now = timezone.now()
    as_uploaded = _lines(text) == _lines(draft.text) and now - draft.created_at <= TIME_TO_CONFIRM
    files = {f"{PurePosixPath(draft.name).stem}.sdt": text.encode()}
    return Upload(files, {draft.name: bytes(draft.content)}, draft.token, draft.created_at if as_uploaded else now)


def _lines(text: str) -> list[str]:
    return text.strip().splitlines()
