"""The methods `optimal` and `joint`."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from scatterbuf.buffers.joint import joint
from scatterbuf.buffers.joint.annealing import anneal
from scatterbuf.buffers.joint.repair import new_repairer
from scatterbuf.buffers.joint.state import (
    STARTS,
    last_transfers,
    new_candidate,
    new_inputs,
    new_outcomes,
    new_stock,
)
from scatterbuf.buffers.joint.walkers import search_jointly
from scatterbuf.buffers.optimal import optimal
from scatterbuf.buffers.optimal.descent import best_starts
from scatterbuf.buffers.optimal.idle_buffers import without_idle_buffers
from scatterbuf.buffers.optimal.min_cut import best_closure
from scatterbuf.buffers.stc import stc
from scatterbuf.flows.chaining import chaining
from scatterbuf.model.problem import finalise
from scatterbuf.model.project import Link, make_project
from scatterbuf.simulation.dispatch import dispatch_starts
from scatterbuf.simulation.metrics import measure
from scatterbuf.simulation.railway import railway_starts
from scatterbuf.support.kernels.random_numbers import random_state
from tests import plain
from tests.buffers.full_lp import full_lp
from tests.projects import generated, problem_for, problems


def solve(problem, runs, **options):
    sample = problem.durations.draw(np.random.default_rng(0), runs)
    best = best_starts(
        problem.network, problem.project.weights, sample, problem.due_date, **options
    )
    return best, plain.Graph(problem.project, problem.transfers), sample


@given(
    st.lists(st.integers(-9, 9), min_size=6, max_size=6),
    st.lists(st.tuples(*[st.integers(0, 5)] * 2), min_size=1),
)
def test_the_best_closure_equals_brute_force(profits, arcs):
    closed = [s for s in product([False, True], repeat=6) if all(s[j] for i, j in arcs if s[i])]
    chosen, profit = best_closure(np.array(profits, float), *np.array(arcs).T.copy())
    assert tuple(chosen) in closed
    assert profit == np.dot(chosen, profits) == max(np.dot(s, profits) for s in closed)


@given(problems(most=4, longest=3))
def test_optimal_equals_brute_force(problem):
    best, graph, sample = solve(problem, 8)
    ranges = [range(problem.due_date - duration + 1) for duration in graph.planned[1:-1]]
    plans = ([0, *starts, problem.due_date] for starts in product(*ranges))
    least = min(plain.stability_cost(graph, p, sample) for p in plans if graph.push(p) == p)
    assert plain.stability_cost(graph, best.starts, sample) == pytest.approx(least)
    assert (best.cost, best.bound) == pytest.approx((least, least), abs=1e-6)


@settings(max_examples=25)
@given(problems(most=9, longest=60))
def test_optimal_equals_highs_on_any_links_and_long_durations(problem):
    best, graph, sample = solve(problem, 12)
    least = full_lp(
        graph, sample, problem.due_date, whole_starts=not problem.durations.model.rounded
    )()
    assert (best.cost, best.bound) == pytest.approx((least, least), rel=1e-5, abs=1e-4)


@pytest.mark.parametrize(("sigma", "factor"), [(0.3, 1.1), (0.9, 1.05), (0.6, 1.4)])
def test_optimal_equals_the_full_lp_on_30_activities(sigma, factor):
    problem = problem_for(generated(30, resources=3), sigma, factor)
    best, graph, sample = solve(problem, 80)
    least = full_lp(graph, sample, problem.due_date)()
    assert (best.cost, best.bound) == pytest.approx((least, least))
    early, _, _ = solve(problem, 80, guess=problem.baseline, enough=0.05)
    assert early.bound <= least < early.cost


@given(problems())
def test_cutting_idle_buffers_keeps_the_arcs_and_the_cost(problem):
    best, graph, sample = solve(problem, 8)
    starts = without_idle_buffers(problem.network, best.starts, sample)
    assert (starts <= best.starts).all() and graph.push(starts) == starts.tolist()
    assert plain.stability_cost(graph, starts, sample) == pytest.approx(best.cost, abs=1e-3)


@pytest.mark.parametrize("risk", [0.05, 0.2, 0.5])
def test_a_priced_due_date_is_missed_at_the_risk_asked_for(risk):
    problem = problem_for(generated(12, durations=(50, 200)), rounded=False)
    sample, weights = problem.durations.draw(np.random.default_rng(0), 500), problem.project.weights
    prices = np.append(np.zeros(len(weights) - 1), risk * weights[-1])
    starts = best_starts(problem.network, weights, sample, None, problem.baseline, prices=prices)[0]
    metrics = measure(starts, weights, railway_starts(problem.network, starts, sample))
    assert metrics.tpcp == pytest.approx(1 - risk, abs=0.01)
    assert metrics.sc == pytest.approx(
        best_starts(problem.network, weights, sample, starts[-1]).cost, rel=1e-5
    )


@given(problems())
def test_the_incremental_cost_of_the_annealer_is_the_true_cost(problem):
    project, rng = problem.project, np.random.default_rng(0)
    sample, stock = problem.durations.draw(rng, 16), new_stock(project)
    candidate = new_candidate(project, np.append(problem.baseline[:-1], problem.due_date))
    state = new_inputs(project, sample), new_outcomes(project.size, 16), stock
    cost, _ = anneal(
        *state, new_repairer(project, problem.due_date), candidate, random_state(rng), 300, 2.0
    )
    assume(cost < np.inf or not project.may_start_early)
    transfers = last_transfers(stock)
    plain.assert_balanced(project, transfers)
    plain.assert_feasible(project, candidate[STARTS], problem.due_date, transfers)
    expected = plain.stability_cost(plain.Graph(project, transfers), candidate[STARTS], sample)
    assert cost == pytest.approx(expected, rel=1e-4, abs=1e-3)


def test_joint_puts_the_costly_activity_first():
    project = make_project([0, 9, 9, 0], [], [[0], [1], [1], [0]], [1], weights=[0, 1, 10, 1])
    problem = problem_for(project, factor=1.0)
    assert (problem.baseline[2], joint(problem).starts[2]) == (9, 0)


def test_on_unseen_draws_joint_beats_optimal_which_beats_stc():
    totals = np.zeros(3)
    for seed in range(4):
        problem = problem_for(generated(20, seed, resources=2), factor=1.1)
        sample = problem.durations.draw(problem.streams.rng("evaluation"), 2000)
        schedules = [joint(problem, evaluations=20_000), optimal(problem), stc(problem)]
        assert schedules[0].sample_cost <= schedules[1].sample_cost
        for index, schedule in enumerate(schedules):
            starts, network = finalise(problem, schedule)
            totals[index] += measure(
                starts, problem.project.weights, railway_starts(network, starts, sample)
            ).sc
    assert totals[0] < 0.95 * totals[1] < 0.95 * totals[2]


@settings(max_examples=25)
@given(problems())
def test_joint_for_dispatch_is_feasible_and_states_its_cost(problem):
    found, project = joint(problem, evaluations=400, runs=8, protocol="dispatch"), problem.project
    plain.assert_balanced(project, found.transfers)
    plain.assert_feasible(project, found.starts, problem.due_date, found.transfers)
    sample = problem.durations.draw_stratified(problem.streams.rng("training"), 8)
    realised = np.array([plain.dispatch(project, found.starts, run) for run in sample.T.tolist()])
    cost = (np.maximum(0, realised - found.starts) @ project.weights).mean()
    assert found.sample_cost == pytest.approx(cost, rel=1e-4, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_joint_for_dispatch_finds_the_best_of_all_plans_of_a_tiny_project(seed):
    rng = np.random.default_rng(seed)
    durations, demands = rng.integers(2, 5, 5), rng.integers(1, 4, (5, 1))
    project = make_project(
        [0, *durations, 0], [Link(1, 4)], [[0], *demands, [0]], [4], weights=[0, 2, 5, 1, 7, 3, 9]
    )
    problem = problem_for(project, sigma=0.5, factor=1.2)
    sample, due = problem.durations.draw_stratified(rng, 4096), problem.due_date

    def cost(starts):
        return measure(starts, project.weights, dispatch_starts(project, starts, sample)).sc

    plans = np.array(list(product(*(range(due - duration + 1) for duration in durations))))
    times, ends = np.arange(due)[:, None, None], plans + durations
    fits = (((plans <= times) & (times < ends)) @ demands.ravel() <= 4).all(axis=0)
    least = min(
        cost(np.array([0, *plan, due])) for plan in plans[fits & (ends[:, 0] <= plans[:, 3])]
    )
    assert least <= cost(joint(problem, protocol="dispatch").starts) < 1.01 * least


def test_on_unseen_draws_joint_is_best_under_the_protocol_that_it_is_for():
    problem = problem_for(generated(20, 1, resources=2), factor=1.1)
    project = problem.project
    sample = problem.durations.draw(problem.streams.rng("evaluation"), 4000)
    costs = [
        measure(starts, project.weights, dispatch_starts(project, starts, sample)).sc
        for protocol in ("dispatch", "railway")
        for starts in [joint(problem, evaluations=10_000, protocol=protocol).starts]
    ]
    assert costs[0] < costs[1]


def test_the_joint_search_finds_a_flow_though_its_list_serves_a_later_start_first():
    # Activity 3 starts before its predecessor 2, which is served first and takes the idle unit.
    links, demands = [Link(2, 3, "SS", -6)], [[0], [1], [1], [1], [0]]
    problem = problem_for(make_project([0, 2, 9, 9, 0], links, demands, [2]), factor=3)
    starts = np.array([0, 0, 3, 0, problem.due_date])
    problem = replace(problem, transfers=chaining(problem.project, starts))
    found, transfers = search_jointly(problem, starts, 0, np.random.default_rng(0))
    assert found.tolist() == [0, 0, 3, 3, problem.due_date]
    plain.assert_balanced(problem.project, transfers)
    plain.assert_feasible(problem.project, found, problem.due_date, transfers)
