import pytest

from tests.support.stack import running_stack
from tests.support.web.browser import log_in, open_page, running_browser


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    with running_stack(tmp_path_factory.mktemp("stack")) as stack:
        yield stack


@pytest.fixture
def empty_site(tmp_path):
    """Here nothing waits for the sample course to be graded."""
    with running_stack(tmp_path, "serve") as stack:
        yield stack


@pytest.fixture
def visit(request):
    """Opens a page of the empty site if the test has one, or else of the demo: as "instructor", "student" or nobody."""
    stack = request.getfixturevalue("empty_site" if "empty_site" in request.fixturenames else "stack")
    problems = []

    def visit(username=None, **options):
        page = open_page(browser, stack.address, problems, **options)
        if username:
            log_in(page, username, stack.logins[username])
        return page

    # Not for the whole session: Playwright's event loop would make Django refuse other tests' queries.
    with running_browser() as browser:
        yield visit
    assert problems == []
