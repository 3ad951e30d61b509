import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scatterbuf.buffers.rfdff import rfdff
from scatterbuf.model.problem import finalise
from scatterbuf.model.project import Link, make_project
from scatterbuf.simulation.criticality import critical_runs
from scatterbuf.simulation.dispatch import (
    BLOCK,
    dispatch_block,
    dispatch_starts,
    in_blocks,
    new_dispatcher,
    new_events,
    take_plan,
)
from scatterbuf.simulation.metrics import measure
from scatterbuf.simulation.railway import railway_run
from scatterbuf.simulation.trial import Trial
from scatterbuf.support.kernels.jit import kernel
from tests import plain
from tests.projects import generated, problem_for, problems


def execute(problem, protocol, runs=6):
    trial = Trial(problem.project, problem.baseline, problem.durations.model, problem.streams, runs)
    planned, network = finalise(problem, rfdff(problem))
    return planned, trial.sample, trial.realised_starts(protocol, network, planned)


@given(problems())
def test_railway_equals_the_plain_versions(problem):
    planned, sample, realised = execute(problem, "railway")
    graph = plain.Graph(problem.project, problem.transfers)
    assert realised == pytest.approx(plain.railway(graph, planned, sample), abs=1e-4)
    assert realised == pytest.approx(plain.railway_in_numpy(graph, planned, sample), abs=1e-4)


@settings(max_examples=150)
@given(problems())
def test_dispatch_equals_the_plain_version(problem):
    planned, sample, realised = execute(problem, "dispatch", runs=70)
    for run in (0, 1, 63, 69):
        expected = plain.dispatch(problem.project, planned.tolist(), sample[:, run].tolist())
        assert realised[:, run] == pytest.approx(expected, abs=1e-4)


@settings(max_examples=150)
@given(problems(), st.data())
def test_dispatch_taken_up_at_a_change_equals_dispatch_from_the_start(problem, data):
    project = problem.project
    planned, sample, _ = execute(problem, "dispatch", runs=BLOCK)
    j, start = data.draw(st.tuples(st.integers(0, project.size - 2), st.integers(0, planned[-1])))
    changed = np.where(np.arange(project.size) == j, start, planned)
    events = new_events(project.size, 2)
    plans, since = np.array([planned, changed]), min(start, planned[j])
    dispatch_twice(new_dispatcher(project), plans, in_blocks(sample)[0], events, since)
    assert events[1, ::2].tolist() == dispatch_starts(project, changed, sample).tolist()


@kernel
def dispatch_twice(dispatcher, plans, durations, events, since):
    for turn in range(2):
        take_plan(dispatcher, plans[turn])
        dispatch_block(dispatcher, plans[turn], durations, events[turn], events[0], turn * since)


def test_dispatch_gives_a_free_resource_to_whoever_waits():
    project = make_project([0, 2, 2, 2, 0], [Link(1, 2)], [[0], [0], [1], [1], [0]], [1])
    sample = np.array([[0], [5], [2], [2], [0]], dtype=np.float32)
    starts = dispatch_starts(project, np.array([0, 0, 2, 4, 6]), sample)
    assert starts[:, 0].tolist() == [0, 0, 6, 4, 8]


@given(problems() | problems(longest=900))
def test_the_papers_protocol_equals_the_plain_version(problem):
    _, sample, realised = execute(problem, "paper")
    order = problem.project.activity_list(problem.baseline)
    expected = [plain.serial(problem.project, order, run.tolist()) for run in sample.T]
    assert pytest.approx(np.array(expected), rel=1e-6, abs=1e-4) == realised.T


@pytest.mark.parametrize("protocol", ["paper", "railway", "dispatch"])
@given(problem=problems())
def test_no_run_exceeds_a_capacity_and_the_last_row_is_the_finish(protocol, problem):
    _, sample, realised = execute(problem, protocol)
    for starts, durations in zip(realised.T, sample.T, strict=True):
        plain.assert_within_capacity(problem.project, starts, durations)
        last = (starts + durations)[:-1].max()
        assert starts[-1] >= last - 1e-4
        assert starts[-1] == pytest.approx(last) or problem.network.to_finish.any()


@pytest.mark.parametrize("protocol", ["paper", "railway", "dispatch"])
def test_without_uncertainty_all_is_on_time(protocol):
    problem = problem_for(generated(20), sigma=0.0)
    planned, _, realised = execute(problem, protocol)
    assert measure(planned, problem.project.weights, realised)[:3] == (1, 0, 1)


def test_metrics_of_two_runs():
    planned, weights = np.array([0, 0, 4, 10]), np.array([0.0, 1, 2, 5])
    realised = np.array([[0, 0], [0, 0], [3, 7], [10, 12]], dtype=np.float32)
    assert measure(planned, weights, realised) == (6 / 8, (2 * 3 + 5 * 2) / 2, 0.5, 11)
    assert measure(planned, weights, realised, strictly_before=True).tpcp == 0


def test_a_long_task_starts_before_its_short_predecessor_and_stretches_when_that_is_late():
    project = make_project([0, 10, 1, 8, 0], [Link(1, 2), Link(2, 3, "FF")])
    planned = problem_for(project).baseline
    assert planned.tolist() == [0, 0, 10, 3, 11]
    sample = np.array([[0, 0], [14, 10], [1, 1], [8, 12], [0, 0]], dtype=np.float32)
    realised, stretched = railway_run(project.network, planned, sample)
    assert (realised[3:].tolist(), stretched[3].tolist()) == ([[3, 3], [15, 15]], [12, 12])
    critical = critical_runs(project.network, planned, sample)
    assert critical[1:4].tolist() == [[True, False], [True, False], [True, True]]
