from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser

from submissions.models import User
from submissions.services.accounts.passwords import random_password


class Command(BaseCommand):
    help = "Let an account create courses. A new account is made, and its random password printed."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="")
        parser.add_argument("--email", default="")

    def handle(self, *args: Any, **options: Any) -> None:
        username = options["username"]
        if User.objects.filter(username__iexact=username).update(may_create_courses=True):
            self.stdout.write(f"{username} may now create courses.")
            return
        user = User(username=username, name=options["name"], email=options["email"], may_create_courses=True)
        user.set_password(password := random_password())
        try:
            user.full_clean()
        except ValidationError as problem:
            raise CommandError(" ".join(problem.messages)) from None
        user.save()
        self.stdout.write(f"{username} may create courses, and logs in with the password {password}")
