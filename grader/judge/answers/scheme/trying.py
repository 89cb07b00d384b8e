"""Runs a scheme for its author to watch."""

from dataclasses import replace

from grader.analysis.analyze import analyze
from grader.diagnostics import Unusable
from grader.judge.answers.scheme.choosing import Contender
from grader.judge.answers.scheme.runner import SchemeRunner
from grader.judge.explain.remarks import remarks_on
from grader.judge.running.responses import Response
from grader.judge.running.trials import Rehearsal
from grader.report.trial import TrialReport
from grader.suite.reference.oracle import OUTPUT


class UnaidedRunner(SchemeRunner):
    """Of several parse trees, grading picks one on which the reference disagrees. That would tell of its answer."""

    def _response_to(self, text: str) -> Response:
        if any(case.input == text for case in self._marking.shown):
            return super()._response_to(text)
        return self._response(self.translator.run(text), self.result)


def try_scheme(chosen: Contender, rehearsal: Rehearsal) -> TrialReport:
    trial = _trial(chosen, rehearsal)
    return replace(trial, diagnostics=tuple(replace(each, file=chosen.file.name) for each in trial.diagnostics))


def _trial(chosen: Contender, rehearsal: Rehearsal) -> TrialReport:
    scheme, found = chosen.scheme, list(chosen.read.reading.diagnostics)
    if scheme is None:
        return TrialReport(tuple(found), could_run=False)
    try:
        runner = UnaidedRunner(scheme, rehearsal.marking)
        result = None if runner.result == OUTPUT else runner.result
        found += [*analyze(scheme, inherit=chosen.exercise.settings.inherit, result=result).diagnostics, *runner.notes]
    except Unusable as unusable:  # too large to run, say
        return TrialReport((*found, *unusable.diagnostics), could_run=False)
    reported = {diagnostic.code for diagnostic in found}
    return rehearsal.run(
        runner, lambda shown: [*found, *(new for new in remarks_on(shown) if new.code not in reported)]
    )
