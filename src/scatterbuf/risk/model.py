"""The risk model: a task's own spread, a factor that all tasks share, and the project's own part.

docs/forecasting.md gives the reasons for its form.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from scatterbuf.model.arrays import Floats, Ints
from scatterbuf.model.network import Network, build_network
from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.project import Project
from scatterbuf.risk.quantiles import LEVELS


@dataclass(frozen=True)
class RiskModel:
    p_overrun: float
    overrun: float
    """The median overrun of a typical task that overruns, as a share of its duration."""
    overrun_sigma: float
    size_exponent: float
    """An overrun grows with this power of the task's duration; 1 would be in proportion."""
    p_underrun: float
    underrun: float
    """The mean share of its duration that a task saves when it is early."""
    correlation: float
    """Of any two tasks' normal scores."""
    project_gain: float
    """Half the projects gain time outside their tasks: on average this share of the longest chain
    of work. The other half lose `project_loss`."""
    project_loss: float

    def task_quantiles(self, remaining: Floats, whole: Floats, typical: float) -> Floats:
        """One table per task. A task that has begun can still overrun by as much as any other."""
        early = np.minimum(1, LEVELS / self.p_underrun) ** (self.underrun / (1 - self.underrun))
        late = np.exp(-self.overrun_sigma * ndtri(np.minimum(1, (1 - LEVELS) / self.p_overrun)))
        overruns = self.overrun * typical * (whole / typical) ** self.size_exponent
        return np.outer(remaining, early) + np.outer(overruns * (whole > 0), late)

    def project_delay(self, levels: Floats) -> Floats:
        """Quantiles of the project's own part, as a share of the longest chain of work."""
        depth = -np.log(2 * np.minimum(levels, 1 - levels))
        return depth * np.where(levels < 0.5, -self.project_gain, self.project_loss)


def typical_duration(durations: Floats) -> float:
    """The geometric mean, milestones aside."""
    positive = durations[durations > 0]
    return float(np.exp(np.log(positive).mean())) if len(positive) else 1.0


def held_starts(network: Network, starts: Ints) -> Ints:
    """The releases with which `railway` starts work as soon as the arcs allow.

    In a run an FF or SF link holds only the finish, so such a task keeps its planned start.
    """
    held = np.isin(np.arange(len(starts)), network.succ[network.to_finish > 0])
    return starts * held


def chain_lengths(project: Project) -> Ints:
    """When each activity could finish by the links alone, with no date to wait for."""
    arcs = (arc._replace(offset=0) if arc.pred == 0 else arc for arc in project.arcs)
    network = build_network(project.durations, arcs)
    return earliest_starts(network, np.zeros_like(project.durations)) + project.durations
