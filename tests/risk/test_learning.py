import numpy as np
import pytest

from scatterbuf.risk import learning
from scatterbuf.risk.quantiles import NODES, SCORES, at_level
from scatterbuf.risk.sampling import RiskDurations, factor_loadings


def test_the_factor_follows_the_normal_closed_form():
    scores, correlation = np.array([1.2, 0.4, 2.0, 0.9]), 0.3
    precision = 1 + len(scores) * correlation / (1 - correlation)
    mean = correlation**0.5 / (1 - correlation) * scores.sum() / precision
    kept = learning.PERSISTENCE
    found = learning.coming_factor(learning.Intervals(scores - 0.01, scores + 0.01), correlation)
    assert found == pytest.approx((kept * mean, 1 - kept**2 + kept**2 / precision), abs=1e-3)


def test_a_running_task_has_no_upper_limit_and_an_outlier_counts_as_rare():
    tables = np.tile(10 + SCORES, (3, 1))
    seen = learning.score_intervals(tables, np.array([11, 11, 99]), np.array([True, False, True]))
    assert seen.means[0] == pytest.approx(1, abs=0.02)
    assert (seen.low[1], seen.high[1]) == (seen.low[0], np.inf)
    assert seen.low[2] == learning.RAREST


def test_draws_given_the_factor_have_its_moments():
    tables, loadings = np.tile(100 + SCORES, (2, 1)), factor_loadings(2, 0.36, ())
    durations = RiskDurations(*learning.given_factor(tables, loadings, mean=1.5, variance=0.5))
    sample = durations.draw(np.random.default_rng(1), 40_000)
    assert sample.mean() == pytest.approx(100.9, abs=0.02)
    assert np.cov(sample) == pytest.approx(np.array([[0.82, 0.18], [0.18, 0.82]]), abs=0.02)


@pytest.mark.parametrize(
    ("done", "now", "earned"), [(5, 8, 5), (10, 14, 14), (10, 25, 20), (10, 3, 10), (20, 0, 22.5)]
)
def test_earned_schedule_knows_that_a_pause_is_no_delay(done, now, earned):
    plan = np.array([0.0, 20]), np.array([10.0, 25]), np.array([10.0, 20])
    assert learning.earned_schedule(*plan, done, now) == pytest.approx(earned, abs=1e-3)


def test_drift_is_even_up_to_twice_the_gap_and_wins_back_only_what_it_may():
    late = learning.with_drift(np.zeros(NODES), 10, least=0)
    assert [at_level(late, level) for level in (0.1, 0.5, 0.9)] == pytest.approx(
        [2, 10, 18], abs=0.4
    )
    assert learning.with_drift(np.zeros(NODES), -10, least=-3).min() == -3
