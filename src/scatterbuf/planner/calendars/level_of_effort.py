"""The dates of tasks that last as long as the work that they support."""

from collections.abc import Mapping

from scatterbuf.planner.calendars.open_work import NEVER, OpenWork

Instants = tuple[int, int, int]
"""The start, the finish, and where the remaining work starts."""


def spanned(plan: OpenWork, known: Mapping[int, Instants], zero: int) -> dict[int, Instants]:
    """Each runs from the first event that its start is tied to, to the last for its finish."""
    ends: dict[int, tuple[list[int], list[int]]] = {
        j: ([], []) for j in range(len(plan.works)) if j not in known
    }
    for tie in plan.all_ties:
        pred, succ = tie.link.pred, tie.link.succ
        if succ in ends and pred in known:
            ends[succ][tie.to_finish].append(tie.after(*known[pred][:2]))
        elif pred in ends and succ in known:
            ends[pred][tie.from_finish].append(tie.before(*known[succ][:2]))
    spans = {}
    for j, (starts, finishes) in ends.items():
        work = plan.works[j]
        working = work.working
        resume = working.next_start(max(zero, min(starts, default=-NEVER)))
        last = max(finishes) if finishes else working.finish_after(resume, work.seconds)
        finish = max(resume, working.finish_at(working.worked(last)))
        spans[j] = work.actual_start or resume, finish, resume
    return spans
