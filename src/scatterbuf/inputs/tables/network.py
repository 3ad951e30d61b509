"""The links as a whole: their cycles, and the gaps that inactive tasks leave."""

import graphlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from scatterbuf.inputs.tasks.limits import MAX_LINKS, check_limit
from scatterbuf.inputs.tasks.messages import Faults, Notes, listing
from scatterbuf.inputs.tasks.table import TaskLink

_CYCLES_SHOWN = 10
_CYCLE_STEPS_SHOWN = 30


def check_acyclic(links: Mapping[TaskLink, int], ids: Sequence[str], faults: Faults) -> None:
    """`links` have the rows that hold them."""
    rows = dict(sorted(((link.pred, link.succ), row) for link, row in links.items()))
    for _ in range(_CYCLES_SHOWN):
        if not (cycle := _cycle(rows)):
            return
        holding = sorted({rows.pop(pair) for pair in pairwise(cycle)})
        steps = [ids[position] for position in cycle]
        if len(steps) > _CYCLE_STEPS_SHOWN:
            steps[_CYCLE_STEPS_SHOWN - 3 : -2] = [f"({len(steps) - _CYCLE_STEPS_SHOWN + 1} more)"]
        faults.add(
            f"rows {listing(holding)}: the links form the cycle {' -> '.join(steps)}; "
            "remove one of them"
        )


def _cycle(pairs: Iterable[tuple[int, int]]) -> list[int]:
    graph: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for pred, succ in pairs:
        graph.add(succ, pred)
    try:
        graph.prepare()
    except graphlib.CycleError as error:
        found = error.args[1][:-1]
        first = found.index(min(found))
        return found[first:] + found[: first + 1]
    return []


def without(links: Iterable[TaskLink], inactive: set[int], notes: Notes) -> set[TaskLink]:
    """As in MS Project since 2013, a finish-to-start chain closes over an inactive task."""
    kept = set()
    preds: dict[int, set[int]] = defaultdict(set)
    succs: dict[int, set[int]] = defaultdict(set)
    for link in links:
        if link.pred not in inactive and link.succ not in inactive:
            kept.add(link)
        elif link.type == "FS":
            preds[link.succ].add(link.pred)
            succs[link.pred].add(link.succ)
    for gone in inactive:
        before, after = preds.pop(gone, set()), succs.pop(gone, set())
        check_limit(len(before) * len(after), MAX_LINKS, "links across an inactive task")
        for pred in before:
            succs[pred] = succs[pred] - {gone} | after
        for succ in after:
            preds[succ] = preds[succ] - {gone} | before
    bridges = {TaskLink(pred, succ) for pred, after in succs.items() for succ in after}
    if bridges - kept:
        notes.add("Tasks that followed an inactive one now follow its predecessors.")
    return kept | bridges
