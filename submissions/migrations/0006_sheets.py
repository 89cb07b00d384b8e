from decimal import Decimal

import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("submissions", "0005_runs"),
    ]

    operations = [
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
