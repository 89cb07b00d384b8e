from decimal import Decimal

import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("submissions", "0005_runs"),
    ]

    operations = [
        migrations.AddField(
            model_name="assignment",
            name="most_grace_days",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[django.core.validators.MaxValueValidator(365)],
                verbose_name="most grace days",
            ),
        ),
        migrations.AddField(
            model_name="assignment",
            name="section_times",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="course",
            name="archived",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="course",
            name="grace_days",
            field=models.PositiveSmallIntegerField(
                default=0, validators=[django.core.validators.MaxValueValidator(365)]
            ),
        ),
        migrations.AddField(
            model_name="course",
            name="most_grace_days",
            field=models.PositiveSmallIntegerField(
                blank=True, null=True, validators=[django.core.validators.MaxValueValidator(365)]
            ),
        ),
        migrations.AddField(
            model_name="member",
            name="assisted_sections",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="member",
            name="extra_grace_days",
            field=models.PositiveSmallIntegerField(
                default=0, validators=[django.core.validators.MaxValueValidator(365)]
            ),
        ),
        migrations.AddField(
            model_name="question",
            name="marker_points",
            field=models.DecimalField(
                decimal_places=2,
                default=Decimal("0"),
                max_digits=7,
                validators=[django.core.validators.MinValueValidator(0)],
                verbose_name="points kept for a marker",
            ),
        ),
        migrations.AddField(
            model_name="submission",
            name="pages",
            field=models.JSONField(default=list),
        ),
    ]
