import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scatterbuf.inputs.weights import draw_weights
from scatterbuf.support.errors import InputError
from tests import plain
from tests.projects import generated


@given(
    st.sampled_from([(10, 1.2), (10, 1.8), (20, 1.5), (30, 1.5), (30, 2.1), (60, 1.8)]),
    st.integers(1, 4),
    st.sampled_from([0.25, 0.5, 1.0]),
    st.sampled_from([0.0, 0.2, 0.7, 1.0]),
    st.integers(0, 999),
)
def test_instances_have_the_nc_rf_and_rs_asked_for(network, resources, factor, strength, seed):
    activities, complexity = network
    project = generated(
        activities,
        seed,
        resources=resources,
        network_complexity=complexity,
        resource_factor=factor,
        resource_strength=strength,
    )
    graph, end = plain.Graph(project), activities + 1
    paths = graph.longest_paths()
    assert len(project.links) == math.ceil(round(complexity * (activities + 2), 9))
    assert all(len(paths[i, j]) == 1 for i, j, *_ in project.links), "an arc is redundant"
    preds, succs = (np.bincount([link[side] for link in project.links]) for side in (1, 0))
    assert succs[0] == preds[end] == 3 == max(preds.max(), succs.max())
    assert set(project.durations[1:-1]) <= set(range(1, 11))

    assert abs(np.count_nonzero(project.demands) - factor * activities * resources) <= 0.5
    starts = np.array(graph.push([0] * project.size))
    loads = [
        project.demands[(starts <= t) & (t < starts + project.durations)].sum(axis=0)
        for t in starts
    ]
    largest = project.demands.max(axis=0)
    wanted = largest + strength * (np.max(loads, axis=0) - largest)
    assert np.abs(project.capacities - wanted).max() <= 0.5


@pytest.mark.parametrize("activities", [1, 2, 3, 5])
def test_tiny_projects_need_no_complexity_or_resources(activities):
    project = generated(activities, resources=0)
    assert project.demands.shape == (activities + 2, 0)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"network_complexity": 5}, "network_complexity 5 is impossible"),
        ({"network_complexity": 0.5}, "network_complexity 0.5 is impossible"),
        ({"network_complexity": 2.2}, "no network of 10 activities"),
        ({"durations": (5, 2)}, "durations: the lower end"),
        ({"start_activities": 11}, "cannot exceed"),
        ({"start_activities": 1, "max_successors": 1}, "too low"),
    ],
)
def test_impossible_parameters_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        generated(10, **settings)


def test_weights_follow_the_triangular_distribution():
    weights = draw_weights(100_000, np.random.default_rng(0))
    assert weights[0] == 0
    shares = np.bincount(weights.astype(int))[1:] / len(weights)
    assert shares == pytest.approx([(21 - 2 * z) / 100 for z in range(1, 11)], abs=0.004)


def test_a_size_may_count_the_dummies():
    assert generated(10, count_dummies=True).links == generated(8).links


@pytest.mark.parametrize(("min_resources", "users"), [(0, 8), (1, 10)])
def test_every_activity_can_be_given_a_resource(min_resources, users):
    project = generated(10, resource_factor=0.8, min_resources=min_resources)
    assert project.demands.any(axis=1).sum() == users
