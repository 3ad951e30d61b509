"""The headers that planners and their tools give to each field."""

import re
from collections.abc import Mapping

from scatterbuf.inputs.tables.cells.times import UNITS


def _estimate(*stems: str) -> str:
    nouns = ("", "duration", "dur", "time", "estimate", "time estimate")
    return ", ".join(f"{stem} {noun}, {noun} {stem}" for stem in stems for noun in nouns)


# Where two columns compete for a field, the header that is earlier here wins.
TASK_HEADERS = {
    "id": "id, task id, activity id, task code, activity code, code, identifier, key, task number, "
    "activity number, task no, activity no, row number, number, no, nr, ref, row, row id, "
    "unique id, uid",
    "name": "name, task name, activity name, title, task title, primary column, primary, task, "
    "activity, activity task, job, step, item, description, task description, activity description",
    "duration": "duration, task duration, activity duration, original duration, planned duration, "
    "orig dur, dur, estimated duration, est duration, duration estimate, expected duration, "
    "expected dur, expected time, estimated time, time estimate, activity time, "
    "three point estimate, 3 point estimate, pert estimate, estimate, estimated, "
    "baseline duration, at completion duration, time, length, "
    "working, days, weeks, hours, months, minutes",
    "optimistic": _estimate("optimistic", "opt", "best case", "best", "minimum", "min") + ", o, a",
    "likely": _estimate("most likely", "likely", "most probable", "realistic", "ml") + ", m",
    "pessimistic": _estimate("pessimistic", "pess", "worst case", "worst", "maximum", "max")
    + ", p, b",
    "sigma": "sigma, \u03c3, duration sigma, log sigma",
    "predecessors": "predecessor details, predecessors, predecessor ids, immediate predecessors, "
    "predecessor activities, predecessor tasks, preceding activities, preceding tasks, preds, "
    "depends on, dependencies, deps, preceded by, prerequisites, blocked by, wbs predecessors, "
    "after",
    "successors": "successor details, successors, successor ids, immediate successors, succs, "
    "followed by, wbs successors",
    "resources": "resource names, resources, required resources, resources required, "
    "resources needed, assigned resources, assigned to, assignees, resource ids, resource initials",
    "weight": "weight, delay cost, cost of delay, delay weight, instability weight, delay penalty",
    "planned_start": "start, start date, planned start, planned start date, begin date, "
    "scheduled start, early start",
    "planned_finish": "finish, finish date, planned finish, end date, end, scheduled finish, "
    "early finish",
    "actual_start": "actual start, actual start date",
    "actual_finish": "actual finish, actual finish date, actual end",
    "actual_duration": "actual duration",
    "remaining": "remaining duration, remaining",
    "complete": "% complete, percent complete, completion",
    "status_date": "status date, data date",
    "level": "outline level, wbs level, indent level, hierarchy level, indent, level",
    "wbs": "outline number, wbs, wbs code, wbs number, wbs id, wbs no",
}
CAPACITY_HEADERS = {
    "resource": "resource name, resource, name, role, resource id",
    "capacity": "capacity, max units, max units time, units, available, availability, "
    "units available, quantity, qty, count, amount, limit, max",
}
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_FILLERS = {"in", "per", "working", "business"}


def _words(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header[:100].replace("#", " number "))
    return re.findall(r"[^\W_]+", spaced.casefold().replace("(s)", ""))


def header_key(header: str) -> str:
    """What is left of a header without case, punctuation, plurals and a unit."""
    words = _words(header)
    words[1:] = [word for word in words[1:] if word not in UNITS and word not in _FILLERS]
    return "".join(re.sub("ies$", "y", word).removesuffix("s") for word in words)


def header_unit(header: str) -> str | None:
    # A leading "min" means minimum, and "(m)" is the usual symbol of the most likely time.
    words = _words(header)
    units = [UNITS.get(word) for word in words[1:] if word != "m"]
    units += [word for word in words[:1] if word in UNITS.values()]
    return next(filter(None, units), None)


class Vocabulary:
    """Finds the field that a header stands for."""

    def __init__(self, headers: Mapping[str, str]) -> None:
        self._meanings: dict[str, tuple[str, int]] = {}
        for field, spellings in headers.items():
            for rank, spelling in enumerate(spellings.split(",")):
                self._meanings.setdefault(header_key(spelling), (field, rank))

    def meaning(self, header: str) -> tuple[str, int] | None:
        """The field, and the header's rank among those for that field."""
        whole, unbracketed = header_key(header), header_key(_BRACKETS.sub(" ", header[:100]))
        return self._meanings.get(whole) or self._meanings.get(unbracketed)
