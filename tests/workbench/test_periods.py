from datetime import UTC, datetime, timedelta, timezone
from unittest import mock

import pytest
from django.test import RequestFactory

from audit import clock
from tests.reading import text
from ui.periods import period_in

# Still January in UTC.
NOW = datetime(2027, 2, 1, 6, tzinfo=timezone(timedelta(hours=8)))


@pytest.mark.parametrize(
    ("query", "key", "said"),
    [
        ("", "all", "All time"),
        ("period=month", "month", "January 2027"),
        ("period=3", "3", "November 2026 to January 2027"),
        ("period=12", "12", "February 2026 to January 2027"),
        ("period=year&from=2020-01", "year", "January 2027"),
        ("period=last-year", "last-year", "January 2026 to December 2026"),
        ("period=all&from=2020-01", "all", "All time"),
        ("from=2026-03&to=2026-05", "months", "March 2026 to May 2026"),
        ("from=2026-05&to=2026-03", "months", "March 2026 to May 2026"),
        ("period=months&to=2026-05", "months", "Until the end of May 2026"),
        ("period=nonsense", "all", "All time"),
    ],
)
def test_a_period_is_whole_months_in_utc(query, key, said):
    period = period_in(RequestFactory().get(f"/?{query}"), NOW)
    assert (period.key, str(period)) == (key, said)


def test_the_scorecard_counts_only_its_period(world):
    world.batch(stage="bulk")
    next_january = datetime(clock.now().year + 1, 1, 15, tzinfo=UTC)
    with mock.patch.object(clock, "now", return_value=next_january):
        assert "All 1 1 100" in text(world.buyer, "/scorecard/", period="last-year")
        assert "Nothing matches" in text(world.buyer, "/scorecard/", period="year")
