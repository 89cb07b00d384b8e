import logging
import re

import pytest

from submissions.services.accounts.links import password_link
from tests.support.site import RIGHT, client_of


@pytest.fixture
def lines(caplog):
    caplog.set_level(logging.DEBUG, "submissions.request_log")
    return lambda: [record.getMessage() for record in caplog.records if record.name == "submissions.request_log"]


def test_an_upload_is_told_with_who_and_how_long(assignment, student, lines):
    address = assignment.get_absolute_url()
    client_of(student).post(address, {"text": RIGHT, "token": "0" * 32})
    (line,) = lines()
    assert re.fullmatch(rf"POST {address} 302 \d+\.\d+ s user={student.user_id} from=127.0.0.1", line)


def test_no_secret_and_no_forged_line_gets_in(student, client, lines):
    for address in (password_link(student.user), "/join/?code=SECRET", "/a%0Ab"):
        client.get(address)
    assert [line.split(" ")[1] for line in lines()] == ["/password/set/", "/join/", "/a%0Ab"]
