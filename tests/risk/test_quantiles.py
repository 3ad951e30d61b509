import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from scatterbuf.risk.quantiles import (
    NODES,
    SCORES,
    WEIGHTS,
    at_level,
    from_estimates,
    from_moments,
    look_up,
)

SHAPES = ["pert", "triangular", "uniform", "normal", "lognormal"]
estimates = st.lists(st.integers(0, 50), min_size=3, max_size=3).map(sorted)


@pytest.mark.parametrize(
    ("shape", "known"),
    [
        ("pert", stats.beta(2, 4, loc=4, scale=8)),
        ("triangular", stats.triang(0.25, loc=4, scale=8)),
        ("uniform", stats.uniform(4, 8)),
    ],
)
def test_shapes_with_limits_match_scipy(shape, known):
    table = from_estimates(shape, 4, 6, 12)
    for level in (0.01, 0.2, 0.5, 0.8, 0.99):
        assert at_level(table, level) == pytest.approx(known.ppf(level), abs=2e-3)


@given(st.sampled_from(SHAPES), estimates, st.sampled_from([(10, 90), (5, 95), (20, 80)]))
def test_percentiles_are_met_and_are_no_limits(shape, points, percentiles):
    low, mode, high = points
    table = from_estimates(shape, *points, percentiles)
    met = [at_level(table, percent / 100) for percent in percentiles]
    assert met == pytest.approx([low, high], abs=0.01 * high)
    assert table[0] >= 0
    assert (np.diff(table) >= 0).all()
    assert table[-1] > high or mode == high


def test_a_triangle_through_percentiles_keeps_its_mode():
    table = from_estimates("triangular", 8, 10, 20, (10, 90))
    densities = WEIGHTS / np.gradient(table)
    assert table[densities[20:-20].argmax() + 20] == pytest.approx(10, abs=0.15)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_deviation_is_kept(shape):
    table = from_moments(shape, 20, 2)
    assert WEIGHTS @ table == pytest.approx(20, abs=0.01)
    assert WEIGHTS @ (table - 20) ** 2 == pytest.approx(4, abs=0.01)


def test_the_kernel_interpolates_as_numpy_does():
    rng = np.random.default_rng(1)
    tables = np.sort(rng.random((3, NODES), dtype=np.float32))
    scores = 4 * rng.standard_normal((3, 200), dtype=np.float32)
    plain = [np.interp(row, SCORES, table) for row, table in zip(scores, tables, strict=True)]
    look_up(tables, scores)
    assert scores == pytest.approx(np.array(plain), abs=1e-6)
