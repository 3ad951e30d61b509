"""Compiling the joint search on a second core, while the first is busy with the baseline."""

import numpy as np

from scatterbuf.buffers.joint.annealing import anneal
from scatterbuf.buffers.joint.walkers import search_jointly
from scatterbuf.buffers.optimal.descent import best_starts
from scatterbuf.flows.chaining import chaining
from scatterbuf.model.durations import DurationModel, Durations
from scatterbuf.model.flow import flow_network
from scatterbuf.model.problem import Problem
from scatterbuf.model.project import make_project
from scatterbuf.model.streams import Streams
from scatterbuf.simulation.metrics import measure
from scatterbuf.simulation.railway import railway_starts
from scatterbuf.support.kernels.jit import compile_meanwhile


def compile_ahead() -> None:
    compile_meanwhile(anneal, rehearse)


def rehearse() -> None:
    """Call the kernels on a toy, those that a plan needs last coming first."""
    project = make_project([0, 4, 4, 0], [], [[0], [1], [1], [0]], [1])
    starts, streams = np.array([0, 0, 4, 8]), Streams(0, "rehearsal", "toy")
    transfers, durations = chaining(project, starts), Durations(project, DurationModel(0.3))
    network, rng = flow_network(project, transfers), streams.rng("training")
    problem = Problem(project, starts, transfers, network, durations, 10, streams)
    search_jointly(problem, starts, 1, rng)
    sample = durations.draw(rng, 64)
    measure(starts, project.weights, railway_starts(network, starts, sample))
    best_starts(network, project.weights, sample, problem.due_date)
