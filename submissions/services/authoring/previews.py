"""Trying an exercise before it is stored. Its scheme runs in a child process, under a time limit."""

from django.utils.translation import gettext as _

from submissions.child_processes.preview import ExercisePreview, Unsaved, make_preview
from submissions.child_processes.process import Busy, ChildProcess, Failed, TooSlow
from submissions.services.courses.access import Access, require
from submissions.services.errors import RefusalCode, Refused
from submissions.services.rates import Rate

PREVIEWS = Rate("preview", times=120, seconds=60)
RUNNER = ChildProcess(make_preview, seconds=10, places=2)


def preview(access: Access, unsaved: Unsaved) -> ExercisePreview:
    require(access.is_instructor)
    busy = _("The preview is busy. Try again in a moment.")
    if not PREVIEWS.take(access.member.user_id):
        raise Refused(RefusalCode.TOO_OFTEN, busy)
    try:
        return RUNNER.call(unsaved)
    except Busy:
        code, text = RefusalCode.BUSY, busy
    except TooSlow:
        code, text = RefusalCode.TOO_SLOW, _("That takes too long for a preview. You can still save and check it.")
    except Failed:
        code, text = RefusalCode.OUR_FAULT, _("The preview failed, by our fault. You can still save and check it.")
    raise Refused(code, text)
