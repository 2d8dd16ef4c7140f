"""Says at the end of a run what was skipped, and what to install for it."""

import os
from collections import Counter

import pytest


def lacking(what, cure, *, is_optional=False):
    """CI installs its programs itself, so there a missing one is a failure."""
    stop = pytest.fail if os.environ.get("CI") and not is_optional else pytest.skip
    stop(f"{what} is missing. {cure}")


def summarise(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", ())
    reasons = Counter(each.longrepr[2].removeprefix("Skipped: ") for each in skipped)
    if reasons:
        terminalreporter.section("skipped, and what to install", yellow=True)
    for reason, count in reasons.most_common():
        terminalreporter.line(f"{count:4} skipped: {reason}")
