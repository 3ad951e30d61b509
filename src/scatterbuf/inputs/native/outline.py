"""From a tool's outline, in which summaries have links and constraints too, to tasks alone."""

import graphlib
from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from datetime import datetime

from scatterbuf.inputs.tasks.limits import MAX_LINKS, MAX_TASKS, check_limit
from scatterbuf.inputs.tasks.messages import Notes, listing
from scatterbuf.inputs.tasks.table import Constraint, Summary, Task, TaskLink
from scatterbuf.support.errors import InputError

_STEPS_SHOWN = 30


@dataclass
class _Branch:
    position: int
    id: str
    parent: Hashable
    constraints: tuple[Constraint, ...]
    leaves: list[int]


class Outline:
    """Takes rows by the file's own keys, each after its parent, and then the links."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self.summaries: list[Summary] = []
        self.tasks: list[Task] = []
        self._branches: dict[Hashable, _Branch] = {}
        self._positions: dict[Hashable, int] = {}
        self._ids: Counter[str] = Counter()
        self._links: list[tuple[Hashable, Hashable, TaskLink]] = []

    def add_summary(
        self, key: Hashable, parent: Hashable, id_: str, name: str, *constraints: Constraint
    ) -> None:
        above = self._branches.get(parent)
        inherited = above.constraints if above else ()
        self._branches[key] = _Branch(len(self.summaries), id_, parent, inherited + constraints, [])
        self.summaries.append(Summary(id_, name or id_, above.position if above else None))
        if constraints:
            self._notes.add("The dates set on these summaries hold for their tasks: {}.", id_)

    def add_task(self, key: Hashable, parent: Hashable, task: Task) -> None:
        self._positions[key] = len(self.tasks)
        self._ids[task.id] += 1
        if self._ids[task.id] > 1:
            self._notes.add("These IDs occur more than once, and were numbered: {}.", task.id)
            task = replace(task, id=f"{task.id} ({self._ids[task.id]})")
        if above := self._branches.get(parent):
            constraints = task.constraints + above.constraints
            task = replace(task, parent=above.position, constraints=constraints)
        while above:
            above.leaves.append(len(self.tasks))
            above = self._branches.get(above.parent)
        self.tasks.append(task)
        check_limit(len(self.tasks), MAX_TASKS, "tasks")

    def add_link(self, pred: Hashable, succ: Hashable, like: TaskLink) -> None:
        """`like` gives the type and the lag. Links to rows that were left out are dropped."""
        self._links.append((pred, succ, like))

    def links(self) -> tuple[TaskLink, ...]:
        followers = self._followers()
        links: dict[TaskLink, None] = {}
        for pred, succ, like in self._links:
            preds = self._ends(pred, like.type[0], followers)
            succs = self._ends(succ, like.type[1].lower(), followers)
            if not set(preds).isdisjoint(succs):
                self._notes.add(
                    "Links of a task with itself or its own summary were left out: {}.",
                    self.tasks[min(set(preds) & set(succs))].id,
                )
                continue
            check_limit(len(links) + len(preds) * len(succs), MAX_LINKS, "links")
            links.update((replace(like, pred=i, succ=j), None) for i in preds for j in succs)
        self._check_acyclic(list(links))
        return tuple(links)

    def _followers(self) -> dict[int, list[int]]:
        """Per task, those that are sure to finish no earlier."""
        followers = defaultdict(list)
        for pred, succ, like in self._links:
            if pred in self._positions and succ in self._positions:
                task = self.tasks[self._positions[succ]]
                pinned = any(
                    limit.rule not in ("not before", "deadline") for limit in task.constraints
                )
                if (
                    like.type[0] == "F"
                    and like.lag >= 0
                    and not (task.manual or task.progress or pinned)
                ):
                    followers[self._positions[pred]].append(self._positions[succ])
        return followers

    def _ends(self, key: Hashable, event: str, followers: dict[int, list[int]]) -> list[int]:
        """The tasks that stand for a row's event: S or F as a cause, s or f as an effect."""
        if key in self._positions:
            return [self._positions[key]]
        branch = self._branches.get(key)
        if not branch or not branch.leaves:
            return []
        self._notes.add(
            "These summaries passed their links to the tasks below them: {}.", branch.id
        )
        if event == "s":
            return branch.leaves
        if event == "F":
            inside = set(branch.leaves)
            return [leaf for leaf in branch.leaves if inside.isdisjoint(followers.get(leaf, ()))]
        self._notes.add(
            "A link from the start of these summaries, or to their finish, was tied to the task "
            "that is planned first, or last: {}.",
            branch.id,
        )
        if event == "S":
            return [min(branch.leaves, key=lambda j: self.tasks[j].planned_start or datetime.max)]
        return [max(branch.leaves, key=lambda j: self.tasks[j].planned_finish or datetime.min)]

    def _check_acyclic(self, links: list[TaskLink]) -> None:
        graph: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
        for link in links:
            if not (self.tasks[link.pred].level_of_effort or self.tasks[link.succ].level_of_effort):
                graph.add(link.succ, link.pred)
        try:
            graph.prepare()
        except graphlib.CycleError as error:
            steps = listing((self.tasks[j].id for j in error.args[1]), _STEPS_SHOWN)
            raise InputError(
                f"the links form a cycle through {steps}; remove one of them"
            ) from None
