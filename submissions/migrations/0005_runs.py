import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("submissions", "0004_repairs"),
    ]

    operations = [
        migrations.AlterField(
            model_name="job",
            name="queue",
            field=models.CharField(
                choices=[("live", "Live"), ("prepare", "Prepare"), ("batch", "Batch"), ("run", "Run")], max_length=16
            ),
        ),
        migrations.CreateModel(
            name="TrialRun",
            fields=[
                (
                    "job",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="run",
                        serialize=False,
                        to="submissions.job",
                    ),
                ),
                ("own_input", models.TextField(null=True)),
                ("trial", models.JSONField(null=True)),
                (
                    "member",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="submissions.member"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TrialFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField()),
                ("content", models.BinaryField()),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="files", to="submissions.trialrun"
                    ),
                ),
            ],
        ),
    ]
