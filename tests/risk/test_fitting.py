from dataclasses import asdict, replace

import numpy as np
import pytest

from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.project import Link, make_project
from scatterbuf.risk.fitting import History, fit_model
from scatterbuf.risk.model import RiskModel, chain_lengths
from scatterbuf.risk.sampling import RiskDurations, factor_loadings
from scatterbuf.risk.scores import crps

TRUE = RiskModel(0.4, 0.5, 0.6, 0.5, 0.2, 0.3, 0.3, 0.1, 0.3)


def chain_of(rng, tasks, model):
    project = make_project(
        [0, *rng.integers(1, 40, tasks).tolist(), 0], [Link(j, j + 1) for j in range(1, tasks)]
    )
    starts = earliest_starts(project.network, np.zeros_like(project.durations))
    planned = project.durations.astype(float)
    history = History(project.network, starts, planned, planned, starts[-1], starts[-1])
    durations = RiskDurations(
        history.tables(model), factor_loadings(tasks + 2, model.correlation, ())
    )
    actual = durations.draw(rng, 1)[:, 0].astype(float)
    finish = actual.sum() + history.chain * model.project_delay(rng.random(1))[0]
    return replace(history, actual=actual, finish=finish)


def test_a_fit_recovers_the_model_that_made_the_projects():
    rng = np.random.default_rng(1)
    found = fit_model([chain_of(rng, 25, TRUE) for _ in range(400)])
    assert asdict(found) == pytest.approx(asdict(TRUE), abs=0.05)


@pytest.mark.parametrize("ratio", [0.0, 0.5, 1.0, 3.0])
def test_projects_that_all_go_the_same_way_give_a_usable_model(ratio):
    rng = np.random.default_rng(1)
    made = [chain_of(rng, 6, TRUE) for _ in range(3)]
    histories = [replace(h, actual=ratio * h.planned, finish=ratio * h.chain) for h in made]
    tables = histories[0].tables(fit_model(histories))
    assert np.isfinite(tables).all()
    assert tables[:, 200].sum() == pytest.approx(ratio * histories[0].chain, rel=0.2, abs=1)


def test_a_chain_of_work_counts_lags_but_no_dates():
    project = make_project([0, 3, 4, 0], [Link(0, 1, "SS", 50), Link(1, 2, "FS", 2)])
    assert chain_lengths(project).tolist() == [0, 3, 9, 9]


def test_crps_is_the_integral_of_its_definition():
    values, outcome = np.array([1.0, 4, 2, 8]), 3.0
    times = np.arange(0.0005, 10, 0.001)
    integral = 0.001 * (((values[:, None] <= times).mean(axis=0) - (outcome <= times)) ** 2).sum()
    assert crps(values[None], np.array([outcome])) == pytest.approx([integral])
