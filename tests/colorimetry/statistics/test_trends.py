import numpy as np

from colorimetry.judging.checks import DifferenceCheck
from colorimetry.statistics.trends import WINDOW, find_drift
from tests.files import STANDARDS


def test_drift_is_named_and_seldom_seen_in_stable_lots():
    random, check, standard = np.random.default_rng(1), DifferenceCheck(), np.array(STANDARDS[1])
    creeping = standard + np.outer(range(8), (0, 0.07, 0)) + random.normal(0, 0.03, (8, 3))
    assert "steadily redder" in str(find_drift(check, standard, creeping))
    stable = standard + random.normal(0, (0.5, 0.35, 0.35), (20_000, WINDOW, 3))
    alarms = sum(find_drift(check, standard, each) is not None for each in stable)
    print(f"False alarms: {alarms / 200:.2f} %")
    assert 0 < alarms / 20_000 < 0.01
