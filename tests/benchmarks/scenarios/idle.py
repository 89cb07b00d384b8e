"""From upload to visible result, one student at a time."""

from statistics import median

from tests.benchmarks.figures import Figure, Under
from tests.benchmarks.scenarios.homework import PYTHON, SCHEME, C, samples
from tests.benchmarks.scenarios.people import Browser, enrol, new_question, p95

LANGUAGES = (("a scheme", SCHEME, 60, 0.5), ("C", C, 40, 1.5), ("Python", PYTHON, 40, 1.5))


def figures(service):
    """Nothing is warmed first: the service's very first uploads are among these."""
    question = new_question(service)
    for language, suffix, uploads, limit in LANGUAGES:
        work = samples(service.scaled(uploads), {suffix: 1})
        browsers = [Browser(service, member) for member in enrol(question.assignment.course, len(work))]
        seconds = []
        for browser, sample in zip(browsers, work, strict=True):
            with browser.session:
                handed_in = browser.submit(question, sample)
            assert question.submissions.get(pk=handed_in.submission_id).grading.verdict == sample.verdict
            seconds.append(handed_in.seconds)
        remark = f"{len(work)} uploads; median {median(seconds):.2f} s, slowest {max(seconds):.2f} s"
        yield Figure(f"Upload to visible result, idle, p95: {language}", p95(seconds), Under(limit), remark=remark)
