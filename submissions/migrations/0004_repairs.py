from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("submissions", "0003_draft_contents"),
    ]

    operations = [
        migrations.AddField(
            model_name="grading",
            name="repair_signature",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AlterField(
            model_name="assignment",
            name="feedback_after",
            field=models.CharField(
                choices=[
                    ("verdict", "Verdict only"),
                    ("score", "Verdict and score"),
                    ("counterexample", "Score and a counterexample"),
                    ("diagnosis", "Counterexample and its diagnosis"),
                    ("repair", "Diagnosis and the repaired scheme"),
                ],
                default="diagnosis",
                max_length=16,
                verbose_name="feedback after release",
            ),
        ),
    ]
