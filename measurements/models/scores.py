"""Running totals, so that a page never adds up a million batches. They can always be made again."""

from django.db import models

from measurements.models.standards import Standard
from parties.models import Partnership


class Score(models.Model):
    """The scored batches of one month. With no standard, it is the partnership's total."""

    partnership = models.ForeignKey(Partnership, models.CASCADE, related_name="+", db_index=False)
    standard = models.ForeignKey(
        Standard, models.CASCADE, null=True, related_name="+", db_index=False
    )
    month = models.DateField()
    # The scorecard's page counts lab dips by request. Its API route and the tallies use these.
    is_dip = models.BooleanField(default=False)
    batches = models.PositiveIntegerField()
    passed = models.PositiveIntegerField()
    marginal = models.PositiveIntegerField()
    failed = models.PositiveIntegerField()
    awaiting = models.PositiveIntegerField()
    first_attempts = models.PositiveIntegerField()
    right_first_time = models.PositiveIntegerField()
    approvals = models.PositiveIntegerField()
    # Those that it took to get them.
    approval_attempts = models.PositiveIntegerField()
    with_de = models.PositiveIntegerField()
    share_sum = models.FloatField()
    decided = models.PositiveIntegerField()
    days_sum = models.FloatField()
    # Before the buyer acted on them, so that they count in nothing else.
    withdrawals = models.PositiveIntegerField(default=0)

    class Meta:
        indexes = [
            models.Index(fields=["partnership", "standard", "month"], name="score_of_partnership"),
            models.Index(fields=["standard"], name="score_of_standard"),
        ]


class ScoredUpTo(models.Model):
    partnership = models.OneToOneField(
        Partnership, models.CASCADE, primary_key=True, related_name="+"
    )
    entry_number = models.PositiveBigIntegerField(default=0)
