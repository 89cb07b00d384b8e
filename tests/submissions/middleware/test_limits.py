import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from submissions.models import Submission
from submissions.services.submitting.receiving import UPLOADS
from tests.support.site import RIGHT, client_of, run_jobs

MEGABYTE = 2**20
TOKEN = "00000000-0000-4000-8000-000000000000"


def upload(client, address, megabytes, field="uploads"):
    return client.post(address, {field: SimpleUploadedFile("a.zip", bytes(int(megabytes * MEGABYTE))), "token": TOKEN})


@pytest.fixture
def no_room_on_disk(settings, tmp_path):
    """Storing a large upload would now fail."""
    settings.FILE_UPLOAD_TEMP_DIR = tmp_path / "absent"


def test_too_large_a_body_is_refused_with_its_limit_and_never_stored(assignment, student, no_room_on_disk):
    client = Client(enforce_csrf_checks=True)
    client.force_login(student.user)
    client.get(assignment.get_absolute_url())
    response = upload(client, assignment.get_absolute_url(), 12)
    assert response.status_code == 413
    assert "at most 10 MB" in response.text
    assert response.wsgi_request.read(1) == b"", "a browser that is not heard out shows its own error"


def test_a_submission_may_be_as_large_as_the_form_says(assignment, student):
    assert upload(client_of(student), assignment.get_absolute_url(), 10).status_code == 302
    assert "That upload is too large" in upload(client_of(student), assignment.get_absolute_url(), 10.5).text
    assert Submission.objects.count() == 1


def test_only_an_instructor_may_send_a_class_zip_of_more(assignment, instructor, assistant):
    address = reverse("class-zip", args=[assignment.pk])
    assert upload(client_of(instructor), address, 12, "file").status_code == 200
    assert upload(client_of(assistant), address, 12, "file").status_code == 413
    assert upload(Client(), address, 12, "file").url.startswith("/login/")
    too_much = {"CONTENT_LENGTH": str(202 * MEGABYTE), "wsgi.input": io.BytesIO()}
    assert "at most 200 MB" in client_of(instructor).post(address, **too_much).text


def test_too_many_files_get_a_page(assignment, student):
    files = [SimpleUploadedFile(f"{number}.c", b"") for number in range(101)]
    response = client_of(student).post(assignment.get_absolute_url(), {"uploads": files})
    assert response.status_code == 400
    assert "too many files" in response.text


def test_uploads_are_limited_for_each_person_and_the_text_is_kept(assignment, student, classmate):
    fields = {"text": RIGHT, "token": TOKEN}
    UPLOADS.take(student.user_id, UPLOADS.times)
    refused = client_of(student).post(assignment.get_absolute_url(), fields)
    assert "uploads in a minute" in refused.text
    assert "E.val = num.val" in refused.text
    assert client_of(classmate).post(assignment.get_absolute_url(), fields).status_code == 302
    assert [each.member for each in Submission.objects.all()] == [classmate]


def test_the_page_of_a_zip_that_unpacks_to_much_shows_its_small_files(assignment, student):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("answer.sdt", RIGHT)
        archive.writestr("huge.txt", "filler\n" * MEGABYTE)
    fields = {"uploads": SimpleUploadedFile("a.zip", packed.getvalue()), "token": TOKEN}
    address = client_of(student).post(assignment.get_absolute_url(), fields).url
    run_jobs()
    page = client_of(student).get(address).text
    assert "E.val = num.val" in page
    assert "filler" not in page
