"""Who may try what in a course's playground, and how often."""

from django.utils.translation import gettext as _

from submissions.child_processes.experiment import Experiment, ExperimentResult, run_experiment
from submissions.child_processes.process import Busy, ChildProcess, Failed, TooSlow
from submissions.services.courses.access import Access, require
from submissions.services.errors import RefusalCode, Refused
from submissions.services.rates import Rate

TRIES = Rate("playground", times=60, seconds=60)
RUNNER = ChildProcess(run_experiment, seconds=5, places=2)


def may_transform(access: Access) -> bool:
    return access.is_staff or access.course.students_may_transform


def try_out(access: Access, experiment: Experiment) -> ExperimentResult:
    require(not experiment.target or may_transform(access))
    if not TRIES.take(access.member.user_id):
        wait = _("That is more than %(times)s tries in a minute. Wait a little.") % {"times": TRIES.times}
        raise Refused(RefusalCode.TOO_OFTEN, wait)
    try:
        return RUNNER.call(experiment)
    except Busy:
        code, text = RefusalCode.BUSY, _("The playground is busy. Try again in a moment.")
    except TooSlow:
        code, text = (
            RefusalCode.TOO_SLOW,
            _("That takes too long for the playground. Try a shorter input or a smaller scheme."),
        )
    except Failed:
        code, text = (
            RefusalCode.OUR_FAULT,
            _("The playground could not run that. The fault is ours, not your scheme's."),
        )
    raise Refused(code, text)
