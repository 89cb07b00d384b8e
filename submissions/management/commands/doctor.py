import json
from dataclasses import asdict
from itertools import chain
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from submissions.doctor.finding import Finding, Health
from submissions.doctor.sandboxes import sandbox_findings
from submissions.doctor.service import service_findings


class Command(BaseCommand):
    help = "Say what works here (database, broker, workers, mail, sandboxes, languages) and how to mend the rest."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--data", metavar="DIR", help="the folder that `serve` was given")
        parser.add_argument("--json", action="store_true", help="print one JSON object")

    def handle(self, *args: Any, **options: Any) -> None:
        findings = []
        for finding in chain(service_findings(), sandbox_findings(settings.SANDBOX)):
            findings.append(finding)
            if not options["json"]:
                self._show(finding)  # at once, since the languages take some seconds
        broken = [finding.part for finding in findings if finding.state == Health.BROKEN]
        if options["json"]:
            self.stdout.write(json.dumps({"ok": not broken, "findings": [asdict(finding) for finding in findings]}))
        if broken:
            raise CommandError(f"To mend: {', '.join(broken)}.")

    def _show(self, finding: Finding) -> None:
        paint = {Health.OK: self.style.SUCCESS, Health.OFF: self.style.WARNING, Health.BROKEN: self.style.ERROR}
        self.stdout.write(f"{paint[finding.state](f'{finding.state:<8}')}{finding.part:<12}{finding.found}")
        if finding.remedy:
            self.stdout.write(f"{'':<20}{finding.remedy}")
        self.stdout.flush()
