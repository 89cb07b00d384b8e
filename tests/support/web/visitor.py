"""A person on a running site, over plain HTTP requests: far lighter than a browser."""

import re
import uuid
from urllib.parse import urlsplit

import requests


class Visitor:
    def __init__(self, address):
        self.address = address
        self.session = requests.Session()
        self.session.trust_env = False

    def get(self, path, **options):
        return self.session.get(self.address + path, timeout=60, **options)

    def post(self, path, files=None, **fields):
        fields["csrfmiddlewaretoken"] = self.session.cookies["csrftoken"]
        return self.session.post(self.address + path, fields, files=files, timeout=60)

    def log_in(self, username, password):
        self.get("/login/")
        assert "Log out" in self.post("/login/", username=username, password=password).text
        return self

    def link(self, path, pattern):
        """The first on that page that matches."""
        return re.search(f'href="({pattern})"', self.get(path).text)[1]

    def hand_in(self, assignment_path, name, content):
        """The path of the page that follows."""
        response = self.post(assignment_path, {"uploads": (name, content)}, token=uuid.uuid4())
        assert response.status_code == 200, response.text
        return urlsplit(response.url).path
