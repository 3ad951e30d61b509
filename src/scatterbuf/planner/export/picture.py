"""A plan's Gantt chart on Matplotlib axes."""

from matplotlib.axes import Axes

from scatterbuf.planner.plan.result import Plan
from scatterbuf.support.gantt import plot_gantt


def plot_plan(plan: Plan, axes: Axes | None) -> Axes:
    shown = sorted(plan.activities, key=lambda activity: activity.start)
    if axes is None:
        import matplotlib.pyplot as plt

        axes = plt.subplots(figsize=(9, min(1.2 + 0.2 * len(shown), 200)), layout="constrained")[1]
    plot_gantt(
        axes,
        [activity.name[:50] for activity in shown],
        [activity.start for activity in shown],
        [activity.finish - activity.start for activity in shown],
        [activity.buffer for activity in shown],
        plan.due_date,
    )
    axes.set_xlabel(f"Time ({plan.unit})")
    axes.legend(loc="upper right", fontsize=8)
    return axes
