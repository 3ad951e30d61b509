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


def best_closure(profits: Floats, tails: Ints, heads: Ints) -> tuple[Flags, float]:
    """The smallest most profitable set of nodes that holds the head of each arc whose tail it
    holds, and the profit that the maximum flow proves no such set to exceed."""
    size, edges = len(profits), 2 * len(tails)
    ends, capacity = np.column_stack([heads, tails]).ravel(), np.zeros(edges)
    capacity[::2] = np.inf
    graph = Residual(np.full(size, -1), np.empty(edges, np.int64), ends, capacity)
    level, cursor, queue = np.empty((3, size), np.int64)
    profit = _saturate(graph, profits.copy(), level, cursor, queue)
    return level >= 0, profit


@kernel
def _saturate(graph: Residual, excess: Floats, level: Ints, cursor: Ints, queue: Ints) -> float:
    """Return the excess that reaches no deficit. The nodes that it does reach keep a level."""
    for edge in range(len(graph.head)):
        tail = graph.head[edge ^ 1]
        graph.following[edge], graph.first[tail] = graph.first[tail], edge
    while _layer(graph, excess, level, queue):
        for node in range(len(level)):
            cursor[node] = graph.first[node]
        for node in range(len(level)):
            if level[node] == 0:
                _drain(graph, excess, level, cursor, queue, node)
    left = 0.0
    for node in range(len(level)):
        left += max(excess[node], 0.0)
    return left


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
            for position in range(depth):
                amount = min(amount, graph.capacity[path[position]])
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
