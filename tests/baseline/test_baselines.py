import csv
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given

from scatterbuf.baseline.genetic import genetic_search
from scatterbuf.baseline.tabu import tabu_list, tabu_search
from scatterbuf.inputs.benchmark_files import read_benchmark
from tests import plain
from tests.projects import SHARED, generated, needs_shared, projects


@pytest.mark.parametrize(
    ("search", "options"),
    [
        (tabu_search, {}),
        (genetic_search, {"schedules": 600, "population": 8}),
        (genetic_search, {"schedules": 1}),
    ],
)
@given(project=projects())
def test_baselines_are_feasible_and_repeat(search, options, project):
    starts, again = (search(project, np.random.default_rng(0), **options) for _ in range(2))
    plain.assert_feasible(project, starts, starts[-1])
    assert starts.tolist() == again.tolist()
    assert project.may_start_early or starts.tolist() == plain.serial(
        project, project.activity_list(starts), project.durations.tolist()
    )


@given(project=projects())
def test_the_tabu_searchs_own_list_gives_its_schedule(project):
    order, starts = tabu_list(project, np.random.default_rng(0), iterations=5)
    assert plain.serial(project, order, project.durations.tolist()) == starts.tolist()


@pytest.mark.parametrize("seed", range(4))
def test_both_find_the_optimum_of_a_small_project(seed):
    project = generated(7, seed, network_complexity=1.1, resources=2)
    lists = ([0, *order, 8] for order in permutations(range(1, 8)))
    valid = (o for o in lists if all(o.index(i) < o.index(j) for i, j, *_ in project.links))
    optimum = min(plain.serial(project, order, project.durations.tolist())[-1] for order in valid)
    rng = np.random.default_rng(0)
    assert tabu_search(project, rng)[-1] == genetic_search(project, rng)[-1] == optimum


@needs_shared
@pytest.mark.parametrize(
    ("search", "every", "allowed"), [(tabu_search, 1, 0.02), (genetic_search, 6, 0.0005)]
)
def test_gap_to_the_optima_of_j30(search, every, allowed):
    with (SHARED / "psplib" / "best_known.csv").open() as file:
        optima = {row["instance"]: int(row["makespan"]) for row in csv.DictReader(file)}
    gaps = [
        search(read_benchmark(path)[0], np.random.default_rng(0))[-1] / optima[path.stem] - 1
        for path in sorted((SHARED / "psplib" / "j30").iterdir())[::every]
    ]
    assert min(gaps) == 0
    assert np.mean(gaps) <= allowed
