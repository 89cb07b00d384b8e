import pytest

from submissions.child_processes.preview import make_preview
from submissions.services.authoring import previews
from tests.support.site import client_of


@pytest.fixture
def client(instructor):
    return client_of(instructor)


@pytest.fixture(autouse=True)
def previews_in_this_process(monkeypatch):
    """A child takes a second to start. The browser's test has the real one."""
    monkeypatch.setattr(previews.RUNNER, "call", make_preview)
