from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from scatterbuf import registry
from scatterbuf.baseline.tabu import tabu_search
from scatterbuf.flows.along_order import flow_along
from scatterbuf.flows.artigues import artigues
from scatterbuf.flows.chaining import chaining
from scatterbuf.flows.cycles import HandOverCycleError, links_against_cycles
from scatterbuf.flows.mabo import _unavoidable, mabo
from scatterbuf.flows.minea import fewest_arcs
from scatterbuf.flows.mprra import mprra
from scatterbuf.model.flow import added_arcs, flexibility, flow_network
from scatterbuf.model.network import precedence_matrix
from scatterbuf.model.project import Link, make_project
from scatterbuf.model.slack import slack_measures
from tests import plain
from tests.projects import generated, problem_for, problems, projects


def one_stage(supplies, needs, pairs):
    """Senders that all finish at 1, and receivers that start then; activities count from 1."""
    demands = [0, *supplies, *needs, 0]
    durations = [0] + [1] * (len(demands) - 2) + [0]
    capacity = max(sum(supplies), sum(needs))
    project = make_project(
        durations, [Link(*pair) for pair in pairs], [[d] for d in demands], [capacity]
    )
    transfers = mprra(project, np.array([0] * (len(supplies) + 1) + [1] * len(needs) + [2]))
    plain.assert_balanced(project, transfers)
    return {(t.pred, t.succ): t.units for t in transfers if (t.pred, t.succ) in pairs}


def test_the_worked_example_of_section_4_2_2():
    passed = one_stage([0, 4, 0, 6], [2, 5, 1], [(2, 5), (2, 6), (4, 6), (4, 7)])
    assert passed == {(2, 5): 2, (4, 7): 1, (2, 6): 2, (4, 6): 3}


@given(
    st.lists(st.integers(1, 6), min_size=6, max_size=6),
    st.sets(st.tuples(st.integers(1, 3), st.integers(4, 6)), min_size=4),
)
def test_a_stage_is_saturated_even_where_peeling_stalls(units, pairs):
    incidence = [[activity in pair for pair in pairs] for activity in range(1, 7)]
    most = -linprog(-np.ones(len(pairs)), A_ub=incidence, b_ub=units).fun
    assert sum(one_stage(units[:3], units[3:], pairs).values()) == round(most)


@pytest.mark.parametrize("name", registry.FLOWS)
@given(problem=problems())
def test_flows_satisfy_equations_4_and_5_and_fit_the_baseline(name, problem):
    transfers = registry.load(registry.FLOWS[name])(problem.project, problem.baseline)
    plain.assert_balanced(problem.project, transfers)
    plain.assert_feasible(problem.project, problem.baseline, problem.baseline[-1], transfers)


def test_chaining_follows_the_links_where_artigues_takes_the_first_donor():
    project = make_project(
        [0, 1, 1, 1, 1, 0], [Link(2, 3), Link(1, 4)], [[0], [1], [1], [1], [1], [0]], [2]
    )
    starts = np.array([0, 0, 0, 1, 1, 2])
    first, chained = artigues(project, starts), chaining(project, starts)
    assert (added_arcs(project, first), added_arcs(project, chained)) == ({(1, 3), (2, 4)}, set())
    assert flexibility(flow_network(project, first)) == pytest.approx(2 / 6)
    assert flexibility(flow_network(project, chained)) == pytest.approx(4 / 6)


def test_in_process_2_the_first_to_finish_serves_the_first_to_start():
    project = make_project([0, 3, 1, 1, 1, 0], [], [[0], [1], [1], [1], [1], [0]], [2])
    transfers = mprra(project, np.array([0, 0, 0, 4, 3, 6]))
    assert added_arcs(project, transfers) == {(2, 4), (1, 3)}


def test_a_hand_over_against_a_lead_is_avoided_or_else_the_lead_is_tightened():
    links, starts = [Link(1, 2, "SS", -5)], np.array([0, 2, 0, 0, 4])
    spare = make_project([0, 2, 2, 1, 0], links, [[0], [1], [1], [1], [0]], [2])
    assert (3, 1, 0, 1) in chaining(spare, starts)
    scarce = make_project([0, 2, 2, 1, 0], links, [[0], [1], [1], [0], [0]], [1])
    with pytest.raises(HandOverCycleError) as raised:
        chaining(scarce, starts)
    assert raised.value.links == links_against_cycles(scarce) == [Link(1, 2, "SF", 1)]


@settings(max_examples=400)
@given(projects(longest=2))
def test_tightening_as_chaining_asks_ends_in_a_flow_without_a_cycle(project):
    allowed = links_against_cycles(project)
    while True:
        starts = tabu_search(project, np.random.default_rng(0), iterations=3)
        try:
            transfers = chaining(project, starts)
            break
        except HandOverCycleError as error:
            assert error.links and set(error.links) <= set(allowed) - set(project.links)
            project = project.with_links(error.links)
    flow_network(project, transfers)
    plain.assert_feasible(project, starts, starts[-1], transfers)


@pytest.mark.parametrize("seed", range(4))
def test_minea_adds_as_few_arcs_as_enumeration_and_keeps_the_unavoidable_ones(seed):
    problem = problem_for(generated(7, seed, network_complexity=1.1, resources=2))
    project, starts = problem.project, problem.baseline
    transfers, is_proven = fewest_arcs(project, starts, 100)
    ordered, added = precedence_matrix(project.network), added_arcs(project, transfers)
    possible = np.argwhere(((starts + project.durations)[:, None] <= starts) & ~ordered).tolist()
    assert is_proven
    for fewer in combinations([(i, j) for i, j in possible if 0 < i != j], len(added) - 1):
        allowed = ordered.copy()
        for pair in fewer:
            allowed[pair] = True
        assert flow_along(project, allowed) is None
    assert {arc[:2] for arc in _unavoidable(project, starts)} <= {t[:2] for t in transfers}


def test_mabo_gives_the_safe_donor_to_the_costly_activity():
    demands, weights = [[0], [1], [1], [1], [1], [0]], [0, 0, 0, 1, 10, 0]
    project = make_project([0, 2, 9, 1, 1, 0], [], demands, [2], weights=weights)
    assert added_arcs(project, mabo(project, np.array([0, 0, 0, 9, 9, 10]))) == {(1, 4), (2, 3)}


def test_fluidity_and_disruptibility_of_a_chain_beside_a_single_activity():
    network = make_project([0, 2, 3, 4, 0], [Link(1, 2)]).network
    # Floats are 5, 5 and 6; the distances of the three pairs range over 5, 11 and 11.
    assert slack_measures(network, 10) == pytest.approx((27 / 3 / 10, (5 / 2 + 5 + 6) / 3))
