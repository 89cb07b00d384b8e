"""A large class, made by copying in bulk what the workers really said of each sample."""

import hashlib
import random
from collections import defaultdict
from datetime import timedelta

from django.db import connection, transaction
from django.db.models import OuterRef, Subquery
from django.utils import timezone

from submissions.installation.celery import app
from submissions.models import Assignment, Extension, Grading, Job, Submission, SubmissionFile
from tests.benchmarks.scenarios.homework import samples

DAYS_OPEN, DAYS_PAST_DUE = 14, 2
EXTENDED_SHARE = 0.03
COPIED = (
    "verdict",
    "score",
    "language",
    "signature",
    "repair_signature",
    "suspect_productions",
    "seconds",
    "engine",
    "report",
)


@transaction.atomic
def add_attempts(question, students, count, gradings):
    """Spread over two weeks, the last of them late. Returns the sample of each new submission, by its id."""
    chance, now = random.Random(count), timezone.now()
    Assignment.objects.filter(pk=question.assignment_id).update(due_at=now - timedelta(DAYS_PAST_DUE), late_penalty=10)
    extended = chance.sample(students, round(EXTENDED_SHARE * len(students)))
    Extension.objects.bulk_create(
        [Extension(assignment=question.assignment, member=member, due_at=now) for member in extended],
        ignore_conflicts=True,  # another question of the sheet has given them
    )

    work = samples(count)
    contents = [sample.rewritten() for sample in work]
    times = sorted(now - timedelta(chance.triangular(0, DAYS_OPEN, DAYS_PAST_DUE)) for _ in work)
    submissions = Submission.objects.bulk_create(
        Submission(
            question=question,
            member=students[index % len(students)],
            number=index // len(students) + 1,
            digest=hashlib.sha256(contents[index]).hexdigest(),
            created_at=times[index],
        )
        for index in range(count)
    )
    SubmissionFile.objects.bulk_create(
        SubmissionFile(submission=submission, name=sample.name, content=content)
        for submission, sample, content in zip(submissions, work, contents, strict=True)
    )
    sample_of = {submission.pk: sample for submission, sample in zip(submissions, work, strict=True)}
    _copy_gradings(sample_of, gradings)
    copy = Grading.objects.filter(submission=OuterRef("pk")).values("pk")
    question.submissions.filter(grading=None).update(grading=Subquery(copy))
    return sample_of


def finish_by_copying(service, regrade, sample_of, gradings):
    """Takes over the jobs that the workers have not begun."""
    regrade.jobs.filter(state=Job.State.QUEUED).update(state=Job.State.DONE, finished_at=timezone.now())
    app.control.purge()
    service.wait_until_idle()
    taken = regrade.jobs.filter(grading=None)
    _copy_gradings({id: sample_of[id] for id in taken.values_list("submission", flat=True)}, gradings)
    copy = Grading.objects.filter(submission=OuterRef("submission"), version=regrade.version).order_by("-pk")
    taken.update(grading=Subquery(copy.values("pk")[:1]))
    tidy_the_database()


def tidy_the_database():
    """As PostgreSQL would have by itself, had the rows come over days."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")


def _copy_gradings(sample_of, gradings):
    ids_by_sample = defaultdict(list)
    for id, sample in sample_of.items():
        ids_by_sample[sample].append(id)
    for sample, ids in ids_by_sample.items():
        original = gradings[sample]
        copies = Grading.objects.bulk_create(Grading(submission_id=id, version_id=original.version_id) for id in ids)
        # Apart, so that a report crosses to the database once and not once a row.
        columns = {column: getattr(original, column) for column in COPIED}
        Grading.objects.filter(pk__in=[copy.pk for copy in copies]).update(**columns)
