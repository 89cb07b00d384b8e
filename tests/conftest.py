import os

import pytest
from hypothesis import HealthCheck, settings

from submissions.serve.memory import settle_memory
from tests.support.parts import why_absent

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """As in the product. Otherwise the collector sweeps every collected test again and again."""
    settle_memory()


def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        for reason in filter(None, map(why_absent, marker.args)):
            pytest.skip(reason)


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("FAIL_ON_SKIP") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
