"""The risk model's parameters, from finished projects. Large and small ones count alike."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import minimize

from scatterbuf.model.arrays import Floats, Ints
from scatterbuf.model.network import Network
from scatterbuf.risk.learning import ON_PLAN, score_intervals
from scatterbuf.risk.model import RiskModel, held_starts, typical_duration
from scatterbuf.risk.sampling import RiskDurations, factor_loadings
from scatterbuf.risk.scores import crps
from scatterbuf.simulation.railway import railway_starts

RUNS = 1000
LEVELS = (np.arange(RUNS) + 0.5) / RUNS
# Where a fit starts, and what stays if the projects hold too few overruns or underruns to say.
NEUTRAL = RiskModel(0.25, 0.5, 1.0, 0.5, 0.25, 0.25, 0.2, 0.1, 0.1)
FEWEST_CASES = 5
MOST_CORRELATION = 0.9


@dataclass(frozen=True, eq=False)
class History:
    """A finished project, in time steps."""

    network: Network
    starts: Ints
    """As planned, like `planned`, which holds the durations."""
    planned: Floats
    actual: Floats
    chain: float
    """The length of the longest chain of work."""
    finish: float
    """The actual one."""

    @cached_property
    def typical(self) -> float:
        return typical_duration(self.planned)

    def tables(self, model: RiskModel) -> Floats:
        return model.task_quantiles(self.planned, self.planned, self.typical)


def fit_model(histories: Sequence[History]) -> RiskModel:
    """Tasks' spread and correlation from the tasks, then the project's part from the finishes."""
    model = _own_spread(histories)
    model = replace(model, correlation=_correlation(histories, model))
    return _project_part(histories, model)


def blend(model: RiskModel, prior: RiskModel, weight: float) -> RiskModel:
    """`weight` is the prior's share."""
    pairs = zip(astuple(model), astuple(prior), strict=True)
    return RiskModel(*((1 - weight) * own + weight * other for own, other in pairs))


def forecast_finishes(history: History, model: RiskModel) -> Floats:
    """What the model would have said at the project's start."""
    rng = np.random.default_rng(1)
    finishes = np.concatenate([_finishes(history, model, rng) for _ in range(10)])
    return finishes + history.chain * np.resize(model.project_delay(LEVELS), len(finishes))


def _own_spread(histories: Sequence[History]) -> RiskModel:
    rows = []
    for number, history in enumerate(histories):
        real = history.planned > 0
        planned = history.planned[real]
        own = np.full(len(planned), number)
        rows.append([history.actual[real] / planned, planned / history.typical, own])
    ratios, sizes, numbers = np.concatenate(rows, axis=1)
    projects = numbers.astype(np.int64)
    weights = 1 / np.bincount(projects)[projects]
    late, early = ratios > 1 + ON_PLAN, ratios < 1 - ON_PLAN
    # Half a task of each kind keeps every probability off 0 and 1.
    p_late, p_early = (
        (np.average(kind, weights=weights) * len(kind) + 0.5) / (len(kind) + 1.5)
        for kind in (late, early)
    )
    model = replace(NEUTRAL, p_overrun=float(p_late), p_underrun=float(p_early))
    if early.sum() >= FEWEST_CASES:
        saved = np.average(1 - ratios[early], weights=weights[early])
        model = replace(model, underrun=min(0.95, float(saved)))
    if late.sum() >= FEWEST_CASES:
        overruns = np.log(((ratios - 1) * sizes)[late])
        model = _overruns(model, np.log(sizes[late]), overruns, weights[late], projects[late])
    return model


def _overruns(
    model: RiskModel, sizes: Floats, overruns: Floats, weights: Floats, projects: Ints
) -> RiskModel:
    """A weighted regression of the logs, with a slope from 0 to 1.

    Sigma is the spread within a project. With the differences between projects in it, every
    project would get some of the worst one's overruns; those belong to the project's own part.
    """
    (variance, covariance), _ = np.cov(sizes, overruns, aweights=weights, ddof=0)
    slope = float(np.clip(covariance / variance, 0, 1)) if variance > 1e-6 else model.size_exponent
    rest = overruns - slope * sizes
    middle, counts = np.average(rest, weights=weights), np.bincount(projects)[projects]
    squares = (rest - np.bincount(projects, rest)[projects] / counts) ** 2
    freedom = weights @ (1 - 1 / counts)
    sigma = np.sqrt(weights @ squares / freedom) if freedom else model.overrun_sigma
    return replace(
        model,
        overrun=float(np.exp(middle)),
        overrun_sigma=max(0.01, float(sigma)),
        size_exponent=slope,
    )


def _correlation(histories: Sequence[History], model: RiskModel) -> float:
    """From the mean product of two tasks' normal scores."""
    products, squares = [], []
    for history in histories:
        real = history.planned > 0
        seen = score_intervals(history.tables(model)[real], history.actual[real], real[real])
        scores, count = seen.means, real.sum()
        if count > 1:
            squares.append((scores**2).mean())
            products.append((scores.sum() ** 2 / count - squares[-1]) / (count - 1))
    if not products:
        return model.correlation
    # Knowing only intervals shrinks a covariance by the square of the variance that they keep.
    return float(np.clip(np.mean(products) / min(1.0, np.mean(squares)) ** 2, 0, MOST_CORRELATION))


def _project_part(histories: Sequence[History], model: RiskModel) -> RiskModel:
    """The part that gives the least CRPS of actual over planned makespan."""
    rng = np.random.default_rng(0)
    planned = np.array([history.starts[-1] for history in histories], dtype=np.float64)
    simulated = (
        np.array([_finishes(history, model, rng) for history in histories]) / planned[:, None]
    )
    chains = np.array([history.chain for history in histories]) / planned
    outcomes = np.array([history.finish for history in histories]) / planned

    def with_part(part: Floats) -> RiskModel:
        gain, loss = part.tolist()
        return replace(model, project_gain=abs(gain), project_loss=abs(loss))

    def score(part: Floats) -> float:
        delays = np.outer(chains, with_part(part).project_delay(LEVELS))
        return float(crps(simulated + delays, outcomes).mean())

    start = np.array([model.project_gain, model.project_loss])
    options = {"initial_simplex": start + 0.05 * np.eye(3, 2), "xatol": 2e-3, "fatol": 1e-5}
    return with_part(minimize(score, start, method="Nelder-Mead", options=options).x)


def _finishes(history: History, model: RiskModel, rng: np.random.Generator) -> Floats:
    loadings = factor_loadings(len(history.planned), model.correlation, ())
    sample = RiskDurations(history.tables(model), loadings).draw(rng, RUNS)
    releases = held_starts(history.network, history.starts)
    return railway_starts(history.network, releases, sample)[-1].astype(np.float64)
