"""Runs experiments outside the web server's process, and for a few seconds at most."""

from django.utils.translation import gettext as _

from submissions.child_processes.process import Busy, ChildProcess, Failed, TooSlow
from submissions.playground.experiment import Experiment, ExperimentResult, run_experiment
from submissions.services.errors import Refused


class ExperimentRunner(ChildProcess[Experiment, ExperimentResult]):
    def __init__(self, seconds: float) -> None:
        super().__init__(run_experiment, seconds, places=2)

    def run(self, experiment: Experiment) -> ExperimentResult:
        try:
            return self.call(experiment)
        except Busy:
            reason = _("The playground is busy. Try again in a moment.")
        except TooSlow:
            reason = _("That takes too long for the playground. Try a shorter input or a smaller scheme.")
        except Failed:
            reason = _("The playground could not run that. The fault is ours, not your scheme's.")
        raise Refused(reason)
