import shlex
import time
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import transaction
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from rich.table import Column, Table
from rich.text import Text

from grader.diagnostics import Unusable
from grader.exercise.model import exercise_files
from submissions.installation.upgrade import refuse_an_earlier_database
from submissions.models import ExerciseVersion, Job, Question, Regrade
from submissions.presentation.figures import in_points
from submissions.presentation.wording import GRADERS_VERDICTS
from submissions.services.authoring.questions import question_meant_by
from submissions.services.authoring.versions import add_version, renew_cases, suite_of
from submissions.services.courses.access import why_read_only
from submissions.services.errors import Refused
from submissions.services.grading import run_job
from submissions.services.queue.job_queue import requeue_expired
from submissions.services.queue.workers import live_workers
from submissions.services.regrades import regrading
from submissions.services.regrades.preview import flips, preview
from submissions.services.regrades.regrading import RegradeScope


class Command(BaseCommand):
    help = (
        "Regrade an assignment and show the preview. No grade changes without --apply. "
        "Where a regrade is already open, it goes on with that one."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("assignment", type=int, help="the number in the assignment's address")
        parser.add_argument("--question", metavar="LABEL", help="of a sheet; default: the first")
        parser.add_argument("--reason", help="starts a new regrade; students will read it")
        source = parser.add_mutually_exclusive_group()
        source.add_argument("--exercise", metavar="FOLDER", help="make a new version from this exercise")
        source.add_argument("--new-cases", action="store_true", help="replace cases that an earlier release made")
        source.add_argument("--on-version", type=int, metavar="N", help="default: the version in force")
        scope = parser.add_mutually_exclusive_group()
        scope.add_argument("--counted", action="store_true", help="only the attempts that count")
        scope.add_argument("--student", action="append", metavar="USERNAME", help="only this student; repeatable")
        scope.add_argument("--verdict", choices=list(GRADERS_VERDICTS))
        parser.add_argument("--never-lower", action="store_true")
        action = parser.add_mutually_exclusive_group()
        action.add_argument("--apply", action="store_true")
        action.add_argument("--cancel", action="store_true", help="cancel the open regrade")
        action.add_argument("--undo", action="store_true", help="undo the last regrade that was applied")

    def handle(self, *args: Any, **options: Any) -> None:
        refuse_an_earlier_database()
        question = _question(options["assignment"], options["question"])
        self.console = Console(file=options.get("stdout"), highlight=False)
        if not question.is_alone:
            self.console.print(Text(f"Question {question.label}"))
        if refused := why_read_only(question.assignment.course):
            raise CommandError(str(refused))
        try:
            self.act(question, options)
        except (Refused, Unusable) as problem:
            raise CommandError(str(problem)) from None

    def act(self, question: Question, options: dict[str, Any]) -> None:
        if options["undo"]:
            regrading.undo(_last(question, Regrade.State.APPLIED, "No regrade is applied."), None)
            self.console.print("The regrade is undone.")
            return
        if options["cancel"]:
            regrading.cancel(_last(question, Regrade.State.OPEN, "No regrade is open."), None)
            self.console.print("The regrade is cancelled.")
            return
        regrade = _start(question, options) if options["reason"] else _resume(question, options)
        self.wait_for(regrade)
        self.show_preview(regrade, options["never_lower"])
        if options["apply"]:
            regrading.apply(regrade, None, never_lower=options["never_lower"])
            self.console.print("The regrade is applied. Take it back with --undo.")
        else:
            named = [str(question.assignment_id), *([] if question.is_alone else ["--question", question.label])]
            self.console.print(
                Text(f"No grade has changed. Go on with: regrade {shlex.join(named)} --apply (or --cancel)")
            )

    def wait_for(self, regrade: Regrade) -> None:
        """With no worker alive, this process does the grading."""
        suite_of(regrade.version)
        with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=self.console) as bar:
            task = bar.add_task("Grading")
            while True:
                progress = regrading.progress(regrade)
                bar.update(task, completed=progress.done, total=progress.total)
                if progress.finished:
                    return
                if regrade.jobs.filter(state=Job.State.CANCELLED).exists():
                    raise CommandError("The regrade was cancelled.")
                if live_workers().exists() or not _grade_one(regrade):
                    time.sleep(0.2)

    def show_preview(self, regrade: Regrade, never_lower: bool) -> None:
        previewed = preview(regrade, never_lower=never_lower)
        changed = [move for move in previewed.moves if move.changes]
        figures = (Column(name, justify="right") for name in ("Before", "After", "Now fail", "No longer fail"))
        table = Table("Student", *figures)
        for move, flipped in zip(changed, flips(regrade, changed), strict=True):
            cases = [str(len(flipped.now_fail)), str(len(flipped.now_pass))] if flipped else []
            scores = (in_points(grade.score, regrade.question) for grade in (move.before, move.after))
            table.add_row(Text(str(move.member)), *scores, *cases)
        if changed:
            self.console.print(table)
        self.console.print(f"{previewed.raised} up, {previewed.lowered} down, {previewed.unchanged} the same.")
        if previewed.first_scores:
            self.console.print(f"Students who had no score, and get one: {previewed.first_scores}.")
        if previewed.doubted:
            self.console.print(f"Students with an attempt that will wait for a marker: {len(previewed.doubted)}.")
        if failed := regrading.progress(regrade).failed:
            self.console.print(f"Submissions that could not be graded, and keep their grades: {failed}.")


def _question(assignment_id: int, label: str | None) -> Question:
    first = question_meant_by(assignment_id)
    if first is None:
        raise CommandError(f"There is no assignment {assignment_id}.")
    by_label = {question.label: question for question in first.assignment.sheet}
    if label is not None and label not in by_label:
        raise CommandError(f"It has no question {label}. Its questions are: {', '.join(by_label)}.")
    return first if label is None else by_label[label]


def _grade_one(regrade: Regrade) -> bool:
    requeue_expired()
    job = regrade.jobs.filter(state=Job.State.QUEUED).order_by("pk").first()
    if job:
        run_job(job.pk)
    return job is not None


def _last(question: Question, state: Regrade.State, otherwise: str) -> Regrade:
    regrade = question.regrades.filter(state=state).order_by("pk").last()
    if regrade is None:
        raise CommandError(otherwise)
    return regrade


def _resume(question: Question, options: dict[str, Any]) -> Regrade:
    if any(options[name] for name in ("exercise", "new_cases", "on_version", "counted", "student", "verdict")):
        raise CommandError("A new regrade needs --reason.", returncode=2)
    return _last(question, Regrade.State.OPEN, "No regrade is open. Start one with --reason.")


@transaction.atomic
def _start(question: Question, options: dict[str, Any]) -> Regrade:
    return regrading.start(_version(question, options), _scope(question, options), options["reason"], None)


def _version(question: Question, options: dict[str, Any]) -> ExerciseVersion:
    if options["exercise"]:
        return add_version(question, exercise_files(options["exercise"]), None, note=options["reason"])
    if options["new_cases"]:
        return renew_cases(question, None)
    if options["on_version"] is None:
        return question.version_in_force
    version = question.versions.filter(number=options["on_version"]).first()
    if version is None:
        raise CommandError(f"The assignment has no version {options['on_version']}.")
    return version


def _scope(question: Question, options: dict[str, Any]) -> RegradeScope:
    if names := options["student"]:
        found = dict(
            question.assignment.course.members.filter(user__username__in=names).values_list("user__username", "pk")
        )
        if unknown := sorted(set(names) - set(found)):
            raise CommandError(f"Not in this course: {', '.join(unknown)}.")
        return RegradeScope("students", members=tuple(found.values()))
    if options["verdict"]:
        return RegradeScope("verdict", verdict=options["verdict"])
    return RegradeScope("counted" if options["counted"] else "all")
