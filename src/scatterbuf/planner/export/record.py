"""A plan as JSON's kinds of value. The text, the page and the spreadsheets show this record."""

from datetime import date
from typing import Any

import numpy as np

from scatterbuf.planner.calendars.workdays import Calendar
from scatterbuf.planner.plan.result import Activity, Plan

CURVE_STEPS = 200


def record_of(plan: Plan) -> dict[str, Any]:
    table, calendar = plan.table, plan.calendar
    ids = [task.id for task in table.tasks]
    waiting = [a.p_on_time for a in plan.activities if a.status == "planned"]
    return {
        "format_version": 1,
        "name": plan.name,
        "unit": plan.unit,
        "method": plan.method,
        "due_date": plan.due_date,
        **({"due_on": calendar.finish_date(plan.due_date).isoformat()} if calendar else {}),
        "baseline_makespan": plan.baseline_makespan,
        "end_weight": plan.end_weight,
        "metrics": plan.metrics._asdict(),
        "unbuffered_metrics": plan.unbuffered_metrics._asdict(),
        "on_time_share": float(np.mean(waiting or [1])),
        "unbuffered_on_time_share": plan.unbuffered_on_time_share,
        "runs": len(plan.finishes),
        "finish_quantiles": {f"{k / 20:g}": plan.finish_by(k / 20) for k in range(1, 20)},
        "activities": [_activity(activity, calendar) for activity in plan.activities],
        "transfers": [transfer._asdict() for transfer in plan.transfers],
        "links": [
            {"pred": ids[k.pred], "succ": ids[k.succ], "type": k.type, "lag": float(k.lag)}
            for k in table.links
        ],
        "outline": [vars(summary).copy() for summary in table.summaries],
        "resources": [resource._asdict() for resource in plan.resources],
        "finish_curve": np.quantile(plan.finishes, np.linspace(0, 1, CURVE_STEPS + 1)).tolist(),
        "trade_off": [point._asdict() for point in plan.trade_off],
        "moved": [],
        "warnings": list(plan.warnings),
        "notes": list(plan.notes),
    }


def _activity(activity: Activity, calendar: Calendar | None) -> dict[str, Any]:
    record = vars(activity).copy()
    if calendar:
        finish = calendar.finish_date(activity.finish)
        start = calendar.start_date(activity.start) if activity.duration else finish
        days: dict[str, date | None] = {"start_date": start, "finish_date": finish}
        days |= {"planned_start_date": None, "planned_finish_date": None}
        record |= {key: day and day.isoformat() for key, day in days.items()}
    return record
