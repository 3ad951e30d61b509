"""A minimum cut by Dinic's algorithm. SciPy's takes only 32-bit whole capacities."""

from typing import NamedTuple

import numpy as np

from scatterbuf.model.arrays import Flags, Floats, Ints
from scatterbuf.support.kernels.jit import inner, kernel


class Residual(NamedTuple):
    """Edge e and edge e ^ 1 are each other's reverse. Each node has a linked list of edges."""

    first: Ints
    following: Ints
    head: Ints
    capacity: Floats


@kernel
def best_closure(profits: Floats, tails: Ints, heads: Ints) -> tuple[Flags, float]:
    """The smallest most profitable set of nodes that holds the head of each arc whose tail it
    holds, and the profit that the maximum flow proves no such set to exceed."""
    size = len(profits)
    graph = _residual(size, tails, heads)
    excess = profits.copy()
    level, cursor, queue = (
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.empty(size, np.int64),
    )
    while _layer(graph, excess, level, queue):
        for node in range(size):
            cursor[node] = graph.first[node]
        for node in range(size):
            if level[node] == 0:
                _drain(graph, excess, level, cursor, queue, node)
    chosen, profit = np.empty(size, np.bool_), 0.0
    for node in range(size):
        chosen[node] = level[node] >= 0
        profit += max(excess[node], 0.0)
    return chosen, profit


@kernel
def _residual(size: int, tails: Ints, heads: Ints) -> Residual:
    edges = 2 * len(tails)
    graph = Residual(
        np.full(size, -1), np.empty(edges, np.int64), np.empty(edges, np.int64), np.zeros(edges)
    )
    for arc in range(len(tails)):
        graph.capacity[2 * arc] = np.inf
        for edge, tail, head in (
            (2 * arc, tails[arc], heads[arc]),
            (2 * arc + 1, heads[arc], tails[arc]),
        ):
            graph.head[edge], graph.following[edge] = head, graph.first[tail]
            graph.first[tail] = edge
    return graph


@inner
def _layer(graph: Residual, excess: Floats, level: Ints, queue: Ints) -> bool:
    """Number the nodes by distance from those with excess; say whether a deficit is in reach."""
    count = 0
    for node in range(len(level)):
        level[node] = -1
        if excess[node] > 0:
            level[node], queue[count] = 0, node
            count += 1
    done, reached = 0, False
    while done < count:
        node = queue[done]
        done += 1
        reached |= excess[node] < 0
        edge = graph.first[node]
        while edge >= 0:
            if graph.capacity[edge] > 0 and level[graph.head[edge]] < 0:
                level[graph.head[edge]], queue[count] = level[node] + 1, graph.head[edge]
                count += 1
            edge = graph.following[edge]
    return reached


@inner
def _drain(
    graph: Residual, excess: Floats, level: Ints, cursor: Ints, path: Ints, source: int
) -> None:
    """Send the source's excess down the levels to deficits, until it is gone or blocked."""
    node, depth = source, 0
    while excess[source] > 0:
        edge = cursor[node]
        if excess[node] < 0:
            amount = min(excess[source], -excess[node])
            for step in path[:depth]:
                amount = min(amount, graph.capacity[step])
            excess[source] -= amount
            excess[node] += amount
            for position in range(depth - 1, -1, -1):
                graph.capacity[path[position]] -= amount
                graph.capacity[path[position] ^ 1] += amount
                if graph.capacity[path[position]] == 0:  # go on from the first full edge
                    node, depth = graph.head[path[position] ^ 1], position
        elif edge < 0:
            if depth == 0:
                return
            depth -= 1
            node = graph.head[path[depth] ^ 1]
            cursor[node] = graph.following[cursor[node]]
        elif graph.capacity[edge] > 0 and level[graph.head[edge]] == level[node] + 1:
            path[depth], node = edge, graph.head[edge]
            depth += 1
        else:
            cursor[node] = graph.following[edge]
