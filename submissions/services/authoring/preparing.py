"""Making and checking a version's cases. That takes seconds, and perhaps a sandbox, so a worker does it."""

import logging

from django.conf import settings
from django.db import transaction

from grader.diagnostics import Diagnostic, Severity, Unusable, error
from grader.exercise.programs import kept_open
from grader.judge.verify import verify
from grader.messages import message
from grader.report.model import Verdict, Verification
from grader.report.stored import dump_verification, load_verification
from grader.sandbox.model import SandboxFault
from submissions.models import ExerciseVersion, Job, StoredVerification, User
from submissions.services.authoring.versions import exercise_of, suite_of
from submissions.services.courses.access import INSTRUCTORS, require_role
from submissions.services.locks import lock_question
from submissions.services.queue import job_queue

OUR_FAULT = "grader-error"
SANDBOX_LACKS = ("no-sandbox", "no-toolchain")  # the codes of diagnostics

logger = logging.getLogger(__name__)


def prepare(job: Job, version: ExerciseVersion) -> None:
    if job.tries > job_queue.MOST_TRIES:
        verification = Verification(ok=False, diagnostics=(error(OUR_FAULT, message("site.not-prepared")),))
    else:
        verification = _verification(version)
    if is_cut_short(verification) and job.tries < job_queue.MOST_TRIES:
        logger.warning("Try %s at version %s failed: %s", job.tries, version.pk, Unusable(*verification.diagnostics))
        job_queue.give_back(job, counts_as_try=True, at_once=False)
        return
    with job_queue.storing_a_result():
        if job_queue.finish(job):
            content = dump_verification(verification)
            StoredVerification.objects.create(version=version, ok=verification.ok, content=content)


def is_cut_short(verification: Verification) -> bool:
    """By a fault of ours, so that it says nothing of the exercise."""
    return any(each.code == OUR_FAULT for each in verification.diagnostics)


def may_end_otherwise(verification: Verification) -> bool:
    return is_cut_short(verification) or any(each.verdict is Verdict.GRADER_ERROR for each in verification.solutions)


@transaction.atomic
def check_again(version: ExerciseVersion, by: User) -> None:
    """Only a check that a fault of ours may have spoilt is thrown away. Cases that were made stay."""
    require_role(by, version.question.assignment.course_id, INSTRUCTORS)
    lock_question(version.question)
    stored = StoredVerification.objects.filter(version=version).first()
    if stored and may_end_otherwise(load_verification(stored.content)):
        stored.delete()
        job_queue.enqueue([Job(queue=Job.Queue.PREPARE, version=version)])


def _verification(version: ExerciseVersion) -> Verification:
    try:
        with kept_open(settings.SANDBOX):
            suite = suite_of(version)
            verification = verify(exercise_of(version), suite.seed, suite=suite, sandbox=settings.SANDBOX)
    except Unusable as problem:
        verification = Verification(ok=False, diagnostics=problem.diagnostics)
    except SandboxFault as fault:
        return _without_a_sandbox(error("no-sandbox", message("site.sandbox-failed", why=str(fault)[-500:])))
    lacks = [
        each for each in verification.diagnostics if each.code in SANDBOX_LACKS and each.severity is Severity.ERROR
    ]
    return _without_a_sandbox(*lacks) if lacks else verification


def _without_a_sandbox(*reasons: Diagnostic) -> Verification:
    return Verification(ok=False, diagnostics=(error(OUR_FAULT, message("site.needs-a-sandbox")), *reasons))
