from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings

from scatterbuf.buffers.exact import exact, tree
from scatterbuf.buffers.optimal import optimal
from scatterbuf.buffers.optimal.descent import best_starts
from scatterbuf.model.flow import Transfer, flow_network, supplies_and_needs
from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.problem import finalise
from scatterbuf.model.project import Link, make_project
from tests import plain
from tests.projects import generated, problem_for, problems

RUNS = 30


def training(problem, runs=RUNS):
    return problem.durations.draw_stratified(problem.streams.rng("training"), runs)


def all_flows(project):
    """The pairs of every whole-numbered flow: each unit goes its own way, along some list."""
    supplies, needs = supplies_and_needs(project)

    def serve(waiting, left, pairs):
        if not waiting:
            yield pairs
            return
        (j, k, donors), *rest = waiting
        for i in donors:
            if left[i, k]:
                left[i, k] -= 1
                yield from serve(rest, left, pairs | {(i, j)})
                left[i, k] += 1

    flows = set()
    for order in permutations(range(1, project.size - 1)):
        units = [
            (j, k, (0, *order[:place]))
            for (place, j), k in product(enumerate(order), range(needs.shape[1]))
            for _ in range(needs[j, k])
        ]
        flows.update(serve(units, supplies, frozenset()))
    return flows


def by_enumeration(problem):
    project, sample, costs = problem.project, training(problem), []
    flows = {frozenset(pair for pair in flow if pair[0]) for flow in all_flows(project)}
    for pairs in flows:
        try:
            network = flow_network(project, [Transfer(i, j, 0, 1) for i, j in pairs])
        except ValueError:
            continue
        if earliest_starts(network, 0 * project.durations)[-1] <= problem.due_date:
            costs.append(best_starts(network, project.weights, sample, problem.due_date).cost)
    return min(costs)


@pytest.mark.parametrize("seed", range(12))
def test_exact_equals_the_enumeration_of_all_flows(seed):
    rng = np.random.default_rng(seed)
    link = Link(1, 3, ["FS", "FS", "SS", "FF"][seed % 4], lag=-2 * (seed % 4 == 2))
    demands = np.pad(rng.integers([1, 0], [3, 2], (4, 2)), ((1, 1), (0, 0)))
    durations, weights = np.pad(rng.integers(2, 9, 4), 1), [0, *rng.integers(1, 9, 5)]
    project = make_project(durations.tolist(), [link], demands, [3, 2], weights=weights)
    problem = problem_for(project, sigma=0.6, factor=1.3, rounded=seed < 8)
    found = tree.Tree(problem, training(problem), optimal(problem, runs=RUNS))
    assert found.search(10_000) == found.cost == pytest.approx(by_enumeration(problem))


@settings(max_examples=30)
@given(problems(most=6))
def test_the_cost_is_that_of_the_schedule_and_the_bound_meets_it(problem):
    found = exact(problem, runs=RUNS, nodes=100_000)
    graph = plain.Graph(problem.project, found.transfers)
    cost = plain.stability_cost(graph, finalise(problem, found)[0], training(problem))
    assert found.bound == found.sample_cost == pytest.approx(cost, rel=1e-5, abs=1e-4)


@pytest.mark.parametrize(("activities", "runs"), [(10, 600), (40, 50)])
def test_the_quick_descent_bounds_every_node_as_optimal_does(activities, runs):
    project = generated(activities, resources=2, resource_factor=0.5)
    problem = problem_for(replace(project, weights=project.weights / 3), factor=1.2)
    pairs = []

    class Both(tree.Tree):
        def _bound(self, rows):
            self.is_quick = False
            general = super()._bound(rows.copy())
            self.is_quick = True
            pairs.append((general, super()._bound(rows)))
            return pairs[-1][1]

    Both(problem, training(problem, runs), optimal(problem, runs=runs)).search(40)
    assert len(pairs) > 5
    assert [quick for _, quick in pairs] == pytest.approx([general for general, _ in pairs])


def test_a_spent_budget_or_a_cut_list_of_conflicts_leaves_a_true_bound(monkeypatch):
    problem = problem_for(generated(14), factor=1.2)
    optimum = exact(problem, runs=RUNS, nodes=100_000)
    assert optimum.bound == optimum.sample_cost
    bounds = [exact(problem, runs=RUNS, nodes=nodes).bound for nodes in (0, 10)]
    assert bounds[0] < bounds[1] < optimum.bound
    monkeypatch.setattr(tree, "MOST_CONFLICTS", 2)
    assert exact(problem, runs=RUNS, nodes=100_000).bound < optimum.bound
    monkeypatch.setattr(tree, "MOST_ACTIVITIES", 5)
    assert 0 < exact(problem, runs=RUNS, nodes=10).bound <= bounds[0]
