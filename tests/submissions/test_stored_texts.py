"""The site's own messages, which audit entries and reports hold by id."""

import re

import pytest

from grader.messages import CATALOGS
from grader.report.stored import load_message
from submissions.services.grading import MOST_TRIES
from tests.support.site import client_of, hand_in, run_jobs

RELEASED = """
not-graded not-prepared regrade-applied regrade-undone score-moved with-scores override-set override-removed
extension-set extension-removed marked zone-changed member-removed member-restored role-changed instructor assistant
student setting-changed points due_at closes_at late_penalty attempt_limit counting best latest published withdrawn
link-made imported invitations-made
"""
ARGUMENTS = "after attempt attempts before closes due reason regrade role score setting version what"


@pytest.mark.parametrize(("language", "letters"), [("en", "[a-z]"), ("zh-hans", "[\u4e00-\u9fff]")])
def test_every_released_id_is_worded_by_the_site_and_not_the_engine(language, letters):
    assert not (CATALOGS / "site.toml").exists()
    for key in RELEASED.split():
        text = load_message({"id": f"site.{key}", "arguments": dict.fromkeys(ARGUMENTS.split(), 1)}).render(language)
        assert re.search(letters, text) and not text.startswith("site."), key


@pytest.mark.parametrize(("language", "told"), [("en", "no fault of yours"), ("zh-hans", "原因不在你")])
def test_a_report_of_our_own_fault_is_shown(question, student, language, told):
    submission = hand_in(student, question, graded=False)
    submission.jobs.update(tries=MOST_TRIES)
    run_jobs()
    assert told in client_of(student).get(submission.get_absolute_url(), headers={"Accept-Language": language}).text
