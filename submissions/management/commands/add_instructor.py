from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from submissions.services.accounts.instructors import add_instructor
from submissions.services.errors import Refused


class Command(BaseCommand):
    help = "Let an account create courses. A new account is made, and its random password printed."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="")
        parser.add_argument("--email", default="")

    def handle(self, *args: Any, **options: Any) -> None:
        username = options["username"]
        try:
            password = add_instructor(username, options["name"], options["email"])
        except Refused as refused:
            raise CommandError(str(refused)) from None
        if password:
            self.stdout.write(f"{username} may create courses, and logs in with the password {password}")
        else:
            self.stdout.write(f"{username} may now create courses.")
