"""What the script that draws a plan's Gantt chart is given. Tasks are named by their positions."""

from collections import defaultdict

from scatterbuf.planner.report.axis import Axis
from scatterbuf.planner.report.words import Record, title_of

MOST_TICKS = 400
SHOWN = (
    *("parent", "status", "duration", "start", "finish", "buffer", "resources"),
    *("planned_start", "planned_finish", "p_on_time", "expected_delay", "criticality"),
    *("start_date", "finish_date", "planned_start_date", "planned_finish_date"),
)


def gantt_data(plan: Record, axis: Axis) -> Record:
    tasks = plan["activities"]
    place = {task["id"]: position for position, task in enumerate(tasks)}
    handed: dict[tuple[int, int], dict[str, float]] = defaultdict(dict)
    for transfer in plan["transfers"]:
        pair = place[transfer["pred"]], place[transfer["succ"]]
        handed[pair][transfer["resource"]] = transfer["units"]
    return {
        "unit": plan["unit"],
        "span": axis.high,
        "due": plan["due_date"],
        "ticks": axis.tick_levels(MOST_TICKS),
        # By column, so that the keys are not repeated for thousands of tasks.
        "tasks": {"title": [title_of(task) for task in tasks]}
        | {key: [_short(task.get(key)) for task in tasks] for key in SHOWN},
        # Without their codes, which in P6 are long enough to crowd out the names.
        "sections": [
            {"title": row["name"] or row["id"], "parent": row["parent"]} for row in plan["outline"]
        ],
        "links": [
            [place[link["pred"]], place[link["succ"]], link["type"], _short(link["lag"])]
            for link in plan["links"]
        ],
        "handOvers": [[*pair, list(units.items())] for pair, units in handed.items()],
        "moved": [place[task["id"]] for task in plan["moved"]],
    }


def _short(value: object) -> object:
    if isinstance(value, dict):
        return list(value.items())
    return round(value, 5) if isinstance(value, float) else value
