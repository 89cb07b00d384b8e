"""What a worker does with a job."""

import logging

from django.conf import settings
from django.db.models import QuerySet

from grader.diagnostics import Unusable, error
from grader.judge import grade
from grader.judge.report import ENGINE, Report, StaffNotes, Verdict, Verification
from grader.judge.stored import dump_report, dump_verification, load_report
from grader.judge.verify import verify
from grader.messages import message
from submissions.models import ExerciseVersion, Grading, Job, StoredVerification, Submission
from submissions.models.prepared import Prepared
from submissions.services import queue, regrades
from submissions.services.versions import exercise_of, lock, suite_of
from submissions.services.workers import live_workers

MOST_TRIES = 4

logger = logging.getLogger(__name__)


def run_job(job_id: int) -> None:
    """Safe to call twice. If it dies at any point, the lease runs out and the job is tried again."""
    job = queue.claim(job_id)
    if job is None:
        return
    if job.queue == Job.Queue.PREPARE and _would_hold_up_students(job):
        queue.give_back(job, counts_as_try=False, at_once=False)
        return
    with queue.lease_kept(job):
        if job.submission:
            _grade(job, job.submission)
        elif job.version:
            _prepare(job, job.version)


def _grade(job: Job, submission: Submission) -> None:
    version = job.version or submission.assignment.version_in_force
    report = _report(job, submission, version)
    if report.verdict == Verdict.GRADER_ERROR and job.tries < MOST_TRIES:
        logger.warning("Try %s at submission %s failed: %s", job.tries, submission.pk, report.staff.fault)
        queue.give_back(job, counts_as_try=True, at_once=False)
        return
    with queue.storing_a_result():
        in_force = lock(submission.assignment).version_id
        if job.queue == Job.Queue.LIVE and in_force != version.pk:
            # A regrade was applied or undone meanwhile.
            queue.give_back(job, counts_as_try=False, at_once=True)
        elif queue.finish(job):
            grading = _store(submission, version, report)
            Job.objects.filter(pk=job.pk).update(grading=grading)
            if job.queue == Job.Queue.LIVE:
                _make_current(submission, grading)
                regrades.include_latecomer(submission, version)
            else:
                regrades.catch_up(job)
            logger.info("Graded submission %s: %s in %.3f s", submission.pk, report.verdict, report.seconds)


def _report(job: Job, submission: Submission, version: ExerciseVersion) -> Report:
    if job.tries > MOST_TRIES:
        logger.error("Submission %s is set aside after %s tries", submission.pk, MOST_TRIES)
        return _our_fault(f"Set aside: {MOST_TRIES} workers in turn stopped while grading it.")
    if job.queue == Job.Queue.LIVE and (twin := _last_grading_of_files.first(submission.digest, version.pk, ENGINE)):
        return load_report(twin.report)
    try:
        exercise, suite = exercise_of(version), suite_of(version)
    except Unusable as problem:
        return _our_fault(f"The exercise cannot be used: {problem}")
    return grade(exercise, suite, submission.graded_files(), sandbox=settings.SANDBOX)


@Prepared
def _last_grading_of_files(digest: str, version_id: int, engine: str) -> QuerySet[Grading]:
    twins = Grading.objects.filter(submission__digest=digest, version=version_id, engine=engine)
    return twins.exclude(score=None).order_by("-pk")[:1]


def _our_fault(fault: str) -> Report:
    told = error("grader-error", message("site.not-graded"))
    return Report(Verdict.GRADER_ERROR, None, diagnostics=(told,), staff=StaffNotes(fault=fault), engine=ENGINE)


def _store(submission: Submission, version: ExerciseVersion, report: Report) -> Grading:
    stored = dump_report(report)
    return submission.gradings.create(
        version=version,
        verdict=report.verdict,
        score=report.score,
        language=report.language,
        signature=stored["staff"]["signature"],
        suspect_productions=report.staff.suspect_productions,
        seconds=report.seconds,
        engine=report.engine,
        toolchain=report.toolchain,
        report=stored,
    )


def _make_current(submission: Submission, grading: Grading) -> None:
    row = Submission.objects.filter(pk=submission.pk)
    # A fault of ours never takes the place of a score.
    if grading.score is not None or not row.filter(grading__score__isnull=False).exists():
        row.update(grading=grading)


def _would_hold_up_students(job: Job) -> bool:
    """Preparing a version takes many seconds, so it leaves one process free for uploads."""
    earlier = Job.objects.filter(queue=Job.Queue.PREPARE, state=Job.State.RUNNING, pk__lt=job.pk).count()
    return earlier >= max(1, sum(worker.processes for worker in live_workers()) - 1)


def _prepare(job: Job, version: ExerciseVersion) -> None:
    verification = _verification(job, version)
    with queue.storing_a_result():
        if queue.finish(job):
            StoredVerification.objects.create(
                version=version, ok=verification.ok, content=dump_verification(verification)
            )


def _verification(job: Job, version: ExerciseVersion) -> Verification:
    if job.tries > MOST_TRIES:
        return Verification(ok=False, diagnostics=(error("grader-error", message("site.not-prepared")),))
    try:
        suite = suite_of(version)
        return verify(exercise_of(version), suite.seed, suite=suite, sandbox=settings.SANDBOX)
    except Unusable as problem:
        return Verification(ok=False, diagnostics=problem.diagnostics)
