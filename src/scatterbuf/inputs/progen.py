"""Random projects after ProGen (Kolisch, Sprecher and Drexl 1995)."""

import math
import random
from dataclasses import replace

import numpy as np

from scatterbuf.inputs.progen_settings import GeneratorSettings
from scatterbuf.model.arrays import Ints
from scatterbuf.model.feasibility import resource_profile
from scatterbuf.model.project import Link, Project, make_project
from scatterbuf.support.errors import InputError

ATTEMPTS = 400
# A large network that fails a few times fails always, and each attempt at it is slow.
ATTEMPTED_ACTIVITIES = 12_000


def generate(settings: GeneratorSettings, rng: np.random.Generator) -> Project:
    links = _links(settings, random.Random(int(rng.integers(2**63))))
    shortest, longest = settings.durations
    durations = np.pad(rng.integers(shortest, longest + 1, settings.real), 1)
    demands = np.pad(_demands(settings, rng), ((1, 1), (0, 0)))
    demands[durations == 0] = 0
    project = make_project(durations.tolist(), links, demands.tolist(), demands.max(axis=0))
    return replace(project, capacities=_capacities(project, settings.resource_strength))


def _demands(settings: GeneratorSettings, rng: np.random.Generator) -> Ints:
    """Exactly the resource factor's share is non-zero, and every activity is served first."""
    shape = (settings.real, settings.resources)
    turn = rng.random(shape)
    if settings.resources:
        turn[np.arange(shape[0]), rng.integers(shape[1], size=shape[0])] -= 1
    demands = rng.integers(settings.demands[0], settings.demands[1] + 1, shape)
    used = math.floor(settings.resource_factor * demands.size + 0.5)
    used = max(used, settings.min_resources * settings.real)
    demands.flat[np.argsort(turn, axis=None)[used:]] = 0
    return demands


def _capacities(project: Project, strength: float) -> Ints:
    starts = np.zeros(project.size, dtype=np.int64)
    for link in sorted(project.links):  # every link leads to a higher number
        starts[link.succ] = max(starts[link.succ], starts[link.pred] + project.durations[link.pred])
    largest, peak = project.demands.max(axis=0), resource_profile(project, starts).max(axis=0)
    return largest + np.floor(strength * (peak - largest) + 0.5).astype(np.int64)


def _links(settings: GeneratorSettings, rng: random.Random) -> list[Link]:
    thrift = 0.0
    for _ in range(min(ATTEMPTS, 5 + ATTEMPTED_ACTIVITIES // settings.real)):
        network = _Network(settings, rng)
        if not network.connect(thrift):
            continue
        if len(network.links) > settings.inner_arcs:
            thrift += 0.2
        elif network.fill() or settings.network_complexity is None:
            return sorted(network.links)
    raise InputError(
        f"no network of {settings.real} activities has the network_complexity "
        f"{settings.network_complexity} without redundant arcs; choose one nearer to 1.5, or "
        "raise max_predecessors and max_successors"
    )


class _Network:
    """Links among the real activities 1..n, always towards a higher number, none redundant."""

    def __init__(self, settings: GeneratorSettings, rng: random.Random) -> None:
        self.settings, self.rng = settings, rng
        count = settings.real
        self.senders = range(1, count - settings.finishes + 1)
        self.receivers = range(settings.starts + 1, count + 1)
        self.links: list[Link] = []
        # Bit sets per activity. `below` holds the activity itself and all that follow it;
        # `claimed` the direct successors of the activity and of all that precede it.
        self.below = [1 << activity for activity in range(count + 1)]
        self.claimed = [0] * (count + 1)
        self.out_degree, self.in_degree = [0] * (count + 1), [0] * (count + 1)

    def connect(self, thrift: float) -> bool:
        """Give each activity a predecessor, then a successor.

        With probability `thrift` a predecessor is one without a successor, which saves an arc.
        """
        for j in self.receivers:
            earlier = [i for i in self.senders if i < j]
            if self.rng.random() < thrift:
                earlier = [i for i in earlier if not self.out_degree[i]] or earlier
            if not self._add_any([(i, j) for i in earlier]):
                return False
        return all(
            self.out_degree[i] or self._add_any([(i, j) for j in self.receivers if j > i])
            for i in reversed(self.senders)  # the last have the fewest successors to choose from
        )

    def fill(self) -> bool:
        """Add arcs until the network complexity is reached."""
        pairs = [(i, j) for i in self.senders for j in self.receivers if i < j]
        while len(self.links) < self.settings.inner_arcs:
            if not self._add_any(pairs):
                return False
        return True

    def _add_any(self, pairs: list[tuple[int, int]]) -> bool:
        """Add one of the pairs at random. Those that were tried leave the list."""
        while pairs:
            index = int(self.rng.random() * len(pairs))
            pairs[index], pairs[-1] = pairs[-1], pairs[index]
            if self._allowed(*(pair := pairs.pop())):
                self._add(*pair)
                return True
        return False

    def _allowed(self, i: int, j: int) -> bool:
        return (
            self.out_degree[i] < self.settings.max_successors
            and self.in_degree[j] < self.settings.max_predecessors
            and not self.below[i] >> j & 1
            and not self.claimed[i] & self.below[j]
        )

    def _add(self, i: int, j: int) -> None:
        self.links.append(Link(i, j))
        self.out_degree[i] += 1
        self.in_degree[j] += 1
        self.claimed[i] |= 1 << j
        for activity in range(1, len(self.below)):
            if self.below[activity] >> i & 1:
                self.below[activity] |= self.below[j]
        for activity in range(i + 1, len(self.below)):
            if self.below[i] >> activity & 1:
                self.claimed[activity] |= self.claimed[i]
