"""A plan's results in sentences. `plan` is always what `Plan.to_dict` returns."""

from typing import Any

Record = dict[str, Any]
AT_RISK = 5


def amount(value: float) -> str:
    if 0 < value < 0.01:
        return f"{value:.1g}"
    return f"{value:.2f}".rstrip("0").rstrip(".")


def headlines(plan: Record) -> list[tuple[str, str]]:
    unit, metrics, bare = plan["unit"], plan["metrics"], plan["unbuffered_metrics"]
    finish = f"{amount(plan['due_date'])} {unit}"
    if "due_on" in plan:
        finish = f"{plan['due_on']} (after {finish} of work)"
    cost = f"{amount(metrics['sc'])}, against {amount(bare['sc'])} without buffers"
    if metrics["sc"] < bare["sc"]:
        cost += f" ({1 - metrics['sc'] / bare['sc']:.0%} less)"
    on_time = [_tasks_on_time(m["sp"], m["tpcp"], len(plan["activities"])) for m in (metrics, bare)]
    return [
        ("Finish", f"{finish}, met with {metrics['tpcp']:.0%} probability"),
        ("Unbuffered", f"{amount(plan['baseline_makespan'])} {unit} if nothing overruns"),
        ("On-time starts", f"{on_time[0]:.0%} of tasks, against {on_time[1]:.0%} without buffers"),
        ("Cost of delays", cost),
    ]


def _tasks_on_time(sp: float, tpcp: float, tasks: int) -> float:
    """SP counts the dummies: the first is always on time, and the last with the TPCP."""
    return (sp * (tasks + 2) - 1 - tpcp) / tasks


def most_at_risk(plan: Record) -> list[Record]:
    ranked = sorted(plan["activities"], key=lambda activity: activity["p_on_time"])
    return [activity for activity in ranked[:AT_RISK] if activity["p_on_time"] < 0.995]


def title_of(activity: Record) -> str:
    same = activity["id"] == activity["name"]
    return activity["id"] if same else f"{activity['id']} {activity['name']}"


def summary(plan: Record) -> str:
    count = len(plan["activities"])
    lines = [
        f"{plan['name']}: {count} task{'s' * (count > 1)}, buffered by method {plan['method']}",
        "",
    ]
    lines += [f"{label:<16}{text}" for label, text in headlines(plan)]
    if risky := most_at_risk(plan):
        lines += ["", "Starts most at risk:"]
        for activity in risky:
            start = activity.get("start_date") or f"{amount(activity['start'])} {plan['unit']}"
            lines.append(
                f"  {activity['p_on_time']:>4.0%} on time  {title_of(activity)[:60]}, at {start}"
            )
    if plan["notes"]:
        lines += ["", "Notes:", *(f"  - {note}" for note in plan["notes"])]
    # A name must not move the terminal's cursor or break a line.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)
