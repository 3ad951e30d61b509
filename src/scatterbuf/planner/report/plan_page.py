"""A plan's report: one page that needs no network."""

from pathlib import Path

from scatterbuf.planner.report import charts, words
from scatterbuf.planner.report.axis import Axis, Calendar
from scatterbuf.planner.report.gantt import gantt_data
from scatterbuf.planner.report.plan_text import costs, most_at_risk, percentiles
from scatterbuf.planner.report.words import Record
from scatterbuf.support.display.pages import write_page


def write_report(path: Path, plan: Record, calendar: Calendar | None) -> None:
    tasks = plan["activities"]
    by_id = {task["id"]: task for task in tasks}
    last = max([plan["due_date"], *(max(a["finish"], a["planned_finish"] or 0) for a in tasks)])
    axis = Axis(0, 1.03 * last or 1, calendar)
    rules = [(plan["baseline_makespan"], "No overruns"), (plan["due_date"], "Promised")]
    write_page(
        path,
        "planner/report/templates/plan.html",
        result=plan,
        words=words,
        axis=axis,
        gantt=gantt_data(plan, axis),
        by_id=by_id,
        hand_overs=sorted(plan["transfers"], key=lambda row: by_id[row["succ"]]["start"]),
        at_risk=most_at_risk(plan),
        costs=costs(plan),
        percentiles=percentiles(plan),
        s_curve=charts.s_curve(_finishes(plan, calendar), rules, calendar),
        trade_offs={metric: charts.trade_off(plan, metric, calendar) for metric in ("tpcp", "sc")},
        resource_use=[_use(resource, axis) for resource in plan["resources"]],
    )


def _finishes(plan: Record, calendar: Calendar | None) -> list[charts.Finish]:
    """Without the outermost runs, which would stretch the axis."""
    times, steps = plan["finish_curve"], len(plan["finish_curve"]) - 1
    return [
        charts.Finish(
            step / steps,
            time,
            words.when_in_words(
                calendar.finish_date(time) if calendar else None, time, plan["unit"]
            ),
        )
        for step, time in enumerate(times)
        if 0.01 <= step / steps <= 0.99
    ]


def _use(resource: Record, axis: Axis) -> Record:
    """The planner's own dates may ask for more than the capacity."""
    top = max([resource["capacity"], *resource["units"]])
    heights = [100 * units / top for units in resource["units"]]
    outline = charts.steps(axis, resource["times"], heights)
    return resource | {"outline": outline, "limit": 100 * resource["capacity"] / top}
