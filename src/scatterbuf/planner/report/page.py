"""A plan's report. The Gantt chart is a table, so it can be read and searched at any size."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.ticker import MaxNLocator

from scatterbuf.planner.calendars.workdays import Calendar
from scatterbuf.planner.report.charts import PERCENTILES, s_curve, trade_offs
from scatterbuf.planner.report.text import Record, amount, headlines, most_at_risk, title_of
from scatterbuf.support.pages import write_page
from scatterbuf.support.plot_style import inline
from scatterbuf.support.text_table import Table

MOST_CRITICAL = 10


def write_report(path: Path, plan: Record, calendar: Calendar | None) -> None:
    finishes, due_date, unit = (
        np.array(plan["finish_curve"]),
        plan["due_date"],
        plan["unit"],
    )
    span = 1.02 * due_date or 1.0

    def label(time: float, finish: bool = False) -> str:
        if calendar is None:
            return amount(time)
        return str(calendar.finish_date(time) if finish else calendar.start_date(time))

    ticks = [float(tick) for tick in MaxNLocator(6).tick_values(0, span) if tick < 0.9 * span]
    critical = sorted(plan["activities"], key=lambda activity: -activity["criticality"])
    write_page(
        path,
        "planner/report/templates/plan.html",
        plan=plan,
        runs=plan["runs"],
        span=span,
        ticks=[(tick, label(tick)) for tick in ticks],
        headlines=headlines(plan),
        activities=sorted(plan["activities"], key=lambda activity: activity["start"]),
        at_risk=_ranking(
            "Least likely to start on time.", most_at_risk(plan), "p_on_time", "On time"
        ),
        critical=_ranking(
            "Most often on the chain that drives the finish.",
            critical[:MOST_CRITICAL],
            "criticality",
            "Of runs",
        ),
        percentiles=[
            (p, label(float(np.percentile(finishes, p)), finish=True)) for p in PERCENTILES
        ],
        s_curve=inline(s_curve(finishes, due_date, unit)),
        trade_offs=[inline(figure) for figure in trade_offs(plan["trade_off"], due_date, unit)],
        resources=list(_resources(plan)),
        amount=amount,
        title_of=title_of,
    )


def _ranking(title: str, activities: list[Record], key: str, header: str) -> Table:
    return Table(title, ["Task", header], [[title_of(a), f"{a[key]:.0%}"] for a in activities])


def _resources(plan: Record) -> Iterator[Record]:
    by_id = {activity["id"]: activity for activity in plan["activities"]}
    transfers = sorted(plan["transfers"], key=lambda transfer: by_id[transfer["succ"]]["start"])
    for resource in plan["resources"]:
        name, capacity, times = resource["name"], resource["capacity"], resource["times"]
        levels = [units / capacity for units in resource["units"]]
        rows = [
            [
                title_of(by_id[t["pred"]]),
                title_of(receiver),
                receiver.get("start_date") or amount(receiver["start"]),
                amount(t["units"]),
            ]
            for t in transfers
            if t["resource"] == name and (receiver := by_id[t["succ"]])
        ]
        yield {
            "name": name,
            "capacity": amount(capacity),
            "use": resource["use"],
            "outline": "M0 1"
            + "".join(f"H{t:.6g}V{1 - level:.4f}" for t, level in zip(times, levels, strict=True)),
            "hand_overs": Table("In order of time.", ["From", "To", "Start", "Units"], rows, 2),
        }
