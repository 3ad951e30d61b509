"""`joint` against every combination of published flow and buffer methods, on unseen draws."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import files, lead_cells, load, on_two_cores, unseen_cost
from scatterbuf import registry
from scatterbuf.baseline.genetic import genetic_search
from scatterbuf.buffers.joint import joint
from scatterbuf.flows.minea import fewest_arcs
from scatterbuf.model.flow import added_arcs, flexibility, flow_network
from scatterbuf.model.problem import Problem
from scatterbuf.model.slack import slack_measures
from scatterbuf.support.display.labels import method_name, percent
from scatterbuf.support.display.text_table import Table

# MinEA's integer program takes minutes on 120 activities, as does a descent under dispatch.
SETS = [
    ("j30", "*_1", ("railway", "dispatch"), ("mprra", "artigues", "chaining", "mabo", "minea")),
    ("j120", "j120*[05]_1", ("railway",), ("mprra", "artigues", "chaining", "mabo")),
]
BUFFERS = {
    "adff": {},
    "rfdff": {"own_weight": True, "rounding": "nearest", "zero_start_weights": False},
    "vade": {},
    "uas": {},
    "stc": {},
    "stc_descent": {},
}

Figures = dict[tuple[str, ...], float]


def with_flow(problem: Problem, flow: str, figures: Figures) -> Problem:
    project, starts = problem.project, problem.baseline
    if flow == "minea":
        transfers, figures["proven",] = fewest_arcs(project, starts, 100)
    else:
        transfers = registry.load(registry.FLOWS[flow])(project, starts)
    network = flow_network(project, transfers)
    measures = (len(added_arcs(project, transfers)), flexibility(network))
    for index, value in enumerate((*measures, *slack_measures(network, starts[-1]))):
        figures[flow, str(index)] = value
    return replace(problem, transfers=transfers, network=network)


def score(protocols: tuple[str, ...], flows: tuple[str, ...], path: Path) -> Figures:
    """All on the due date that tabu's baseline gives; `search` is a shorter baseline for it."""
    given, figures = load(path), {}
    shorter = genetic_search(given.project, given.streams.rng("search"))
    shorter = min(given.baseline, shorter, key=lambda starts: starts[-1])
    for baseline, starts in (("search", shorter), ("tabu", given.baseline)):
        for flow in flows:
            problem = with_flow(replace(given, baseline=starts), flow, figures)
            for protocol in protocols:
                for name, options in BUFFERS.items():
                    options = {"protocol": protocol} if name == "stc_descent" else options
                    schedule = registry.load(registry.METHODS[name])(problem, **options)
                    figures[protocol, baseline, flow, name] = unseen_cost(
                        problem, schedule, protocol
                    )
    for protocol in protocols:
        schedule = joint(given, protocol=protocol)
        figures[protocol, "joint"] = unseen_cost(given, schedule, protocol)
    return figures


def lead_rows(
    name: str, protocol: str, figures: dict[tuple[str, ...], list[float]]
) -> list[list[str]]:
    ours, rows = np.array(figures[protocol, "joint"]), []
    rivals = {
        key[1:]: np.array(costs)
        for key, costs in figures.items()
        if key[:1] + key[4:] == (protocol,) and len(key) == 4
    }
    best = [
        min((k for k in rivals if k[0] == b), key=lambda k: rivals[k].mean())
        for b in ("tabu", "search")
    ]
    for baseline, flow, method in [("tabu", "mprra", "stc"), *best]:
        theirs = rivals[baseline, flow, method]
        rival = f"{baseline}, {method_name(flow)}, {method_name(method)}"
        rows.append([f"{name} ({len(ours)})", protocol, rival, *lead_cells(ours, theirs)])
    return rows


def run(psplib: Path) -> dict[str, Table]:
    score(*SETS[0][2:], psplib / "j30" / "j304_1.sm")  # the workers inherit the loaded kernels
    leads, tables = [], {}
    for name, pattern, protocols, flows in SETS:
        figures = defaultdict(list)
        for found in on_two_cores(partial(score, protocols, flows), files(psplib / name, pattern)):
            for key, value in found.items():
                figures[key].append(value)
        leads += [row for protocol in protocols for row in lead_rows(name, protocol, figures)]
        if name == "j30":
            tables = j30_tables({key: np.mean(values) for key, values in figures.items()}, flows)
    title = "How far joint's mean SC is below its rivals', at sigma 0.3 and due factor 1.1."
    header = ["Set", "Protocol", "Baseline, flow, buffers", "Their SC", "Lead", "95 % interval"]
    return tables | {"rivals": Table(title, header, leads, 3)}


def j30_tables(means: Figures, flows: tuple[str, ...]) -> dict[str, Table]:
    shapes, costs = [], []
    for flow in flows:
        arcs, flexible, fluid, disruptible = (means[flow, str(index)] for index in range(4))
        shapes.append(
            [
                method_name(flow),
                f"{arcs:.1f}",
                f"{flexible:.3f}",
                f"{fluid:.3f}",
                f"{disruptible:.2f}",
            ]
        )
        pairs = [
            [means[p, "tabu", flow, name] for p in ("railway", "dispatch")] for name in BUFFERS
        ]
        costs.append(
            [method_name(flow), *(f"{first:.0f} / {second:.0f}" for first, second in pairs)]
        )
    header = ["Flow", "Added arcs", "Flexibility", "Fluidity", "Disruptibility"]
    proven = (
        f"Means on j30. MinEA's count is proven least on {percent(means['proven',])} of instances."
    )
    title = (
        "Mean SC on j30 with tabu's baseline, under railway / dispatch. "
        f"joint has {means['railway', 'joint']:.0f} / {means['dispatch', 'joint']:.0f}."
    )
    return {
        "flows": Table(proven, header, shapes),
        "combinations": Table(title, ["Flow", *map(method_name, BUFFERS)], costs),
    }
