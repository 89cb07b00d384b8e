"""Gives each assignment one question, which takes over its points, seed, versions and work.

The question gets its assignment's id. So the large tables only have a column renamed, and no row of theirs changes.
"""

from decimal import Decimal
from typing import Any

import django.core.validators
import django.utils.timezone
from django.core.management.color import no_style
from django.db import migrations, models
from django.db.migrations.exceptions import IrreversibleError
from django.db.migrations.operations.base import Operation
from django.db.models import F, OuterRef, Subquery

import submissions.models.assignments

TAKEN_OVER = ("points", "seed", "version_id")
# The models that now belong to a question, each with its `on_delete` and `related_name`.
MOVED = {
    "draft": (models.CASCADE, "+"),
    "exerciseversion": (models.CASCADE, "versions"),
    "override": (models.PROTECT, "overrides"),
    "regrade": (models.PROTECT, "regrades"),
    "submission": (models.PROTECT, "submissions"),
    "unmatchedfile": (models.CASCADE, "unmatched_files"),
}
UNIQUE = {
    "exerciseversion": ("one_version_a_number", ["number"]),
    "override": ("one_override_a_student", ["member"]),
    "submission": ("one_submission_a_number", ["member", "number"]),
}


def make_questions(apps: Any, editor: Any) -> None:
    assignment, question = (apps.get_model("submissions", name) for name in ("assignment", "question"))
    rows = assignment.objects.values("id", "created_at", *TAKEN_OVER)
    question.objects.bulk_create(question(assignment_id=row["id"], position=1, label="1", **row) for row in rows)
    for statement in editor.connection.ops.sequence_reset_sql(no_style(), [question]):
        editor.execute(statement)
    run_pending_checks(editor)


def hand_back(apps: Any, editor: Any) -> None:
    assignment, question = (apps.get_model("submissions", name) for name in ("assignment", "question"))
    own = question.objects.filter(assignment=OuterRef("pk"))
    assignment.objects.update(**{name: Subquery(own.values(name)) for name in TAKEN_OVER})
    run_pending_checks(editor)


def renumber_as_assignments(apps: Any, editor: Any) -> None:
    """The first step back: a question that was made since may have another id than its assignment."""
    questions = apps.get_model("submissions", "question").objects
    if questions.exclude(position=1).exists():
        raise IrreversibleError("An assignment has several questions. Restore a backup of the earlier release instead.")
    apps.get_model("submissions", "auditentry").objects.update(question=None)
    pointing = [apps.get_model("submissions", name).objects for name in MOVED]
    # By way of negative ids, so that no two rows have the same one half way.
    for rows in pointing:
        rows.update(question=-Subquery(questions.filter(pk=OuterRef("question")).values("assignment")))
        rows.update(question=-F("question"))
    questions.update(id=-F("assignment"))
    questions.update(id=-F("id"))
    run_pending_checks(editor)


def run_pending_checks(editor: Any) -> None:
    """PostgreSQL alters no table whose deferred checks have not been run."""
    if editor.connection.vendor == "postgresql":
        editor.connection.check_constraints()


def moved_to_the_question(model: str) -> list[Operation]:
    on_delete, related_name = MOVED[model]
    link: Any = models.ForeignKey("submissions.question", on_delete, related_name=related_name)
    steps: list[Operation] = [
        migrations.RenameField(model, "assignment", "question"),
        migrations.AlterField(model, "question", link),
    ]
    if model not in UNIQUE:
        return steps
    name, others = UNIQUE[model]
    unique = models.UniqueConstraint(fields=["question", *others], name=name)
    return [migrations.RemoveConstraint(model, name), *steps, migrations.AddConstraint(model, unique)]


class Migration(migrations.Migration):
    dependencies = [("submissions", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="Question",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("assignment", models.ForeignKey("submissions.assignment", models.CASCADE, related_name="questions")),
                ("position", models.PositiveSmallIntegerField()),
                ("label", models.CharField(max_length=32)),
                (
                    "points",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("100"),
                        max_digits=7,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="points",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey("submissions.exerciseversion", models.PROTECT, null=True, related_name="+"),
                ),
                ("seed", models.BigIntegerField(default=submissions.models.assignments.secret_seed, editable=False)),
            ],
            options={
                "ordering": ["position"],
                "constraints": [
                    models.UniqueConstraint(fields=("assignment", "position"), name="one_question_a_position")
                ],
            },
        ),
        migrations.RunPython(make_questions, hand_back),
        *(step for model in MOVED for step in moved_to_the_question(model)),
        migrations.RemoveField("assignment", "points"),
        migrations.RemoveField("assignment", "seed"),
        migrations.RemoveField("assignment", "version"),
        migrations.AddField(
            "auditentry",
            "question",
            models.ForeignKey("submissions.question", models.SET_NULL, null=True, related_name="+"),
        ),
        migrations.RunPython(migrations.RunPython.noop, renumber_as_assignments),
    ]
