"""The baseline `search`: a genetic algorithm on activity lists, in both directions of time."""

import math

import numpy as np

from scatterbuf.baseline.genetic.evolution import SURVIVORS, evolve
from scatterbuf.baseline.genetic.state import new_bench, new_population
from scatterbuf.model.arrays import Ints
from scatterbuf.model.project import Project
from scatterbuf.support.kernels.random_numbers import random_state


def genetic_search(
    project: Project,
    rng: np.random.Generator,
    *,
    schedules: int = 50_000,
    population: int | None = None,
) -> Ints:
    """Stop after `schedules` passes of schedule generation, the justifying passes included.

    The population starts at a little over half the root of that number, unless it is given.
    """
    members = population or max(SURVIVORS, round(0.58 * math.sqrt(schedules)))
    bench = new_bench(project)
    evolve(bench, new_population(members, project.size), random_state(rng), schedules)
    return bench.best
