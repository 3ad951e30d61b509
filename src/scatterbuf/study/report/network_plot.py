"""A project's links and the arcs that its resource flow adds."""

from collections import Counter

from matplotlib.axes import Axes

from scatterbuf.model.flow import Transfers, added_arcs, flow_network
from scatterbuf.model.network import arcs_into
from scatterbuf.model.project import Project
from scatterbuf.support.display.plot_style import RED


def plot_flow_network(axes: Axes, project: Project, transfers: Transfers) -> None:
    places, added = _layers(project, transfers), added_arcs(project, transfers)
    units: Counter[tuple[int, int]] = Counter()
    for transfer in transfers:
        units[transfer.pred, transfer.succ] += transfer.units
    links = {(link.pred, link.succ) for link in project.links}
    kinds = {
        "link": (links - set(units), "#BBBBBB", "-"),
        "link that carries resources": (links & set(units), "#333333", "-"),
        "flow that the links imply": (set(units) - links - added, "#333333", ":"),
        "arc that the flow adds": (added, RED, "--"),
    }
    for label, (pairs, colour, line) in kinds.items():
        axes.plot([], [], color=colour, linestyle=line, label=label)
        for i, j in sorted(pairs):
            (x0, y0), (x1, y1) = places[i], places[j]
            bend = 0.0 if x1 - x0 == 1 else 0.16 if y0 + y1 < 0 else -0.16
            arrow = {
                "arrowstyle": "-|>",
                "color": colour,
                "linestyle": line,
                "shrinkA": 11,
                "shrinkB": 11,
            }
            arrow["connectionstyle"] = f"arc3,rad={bend}"
            axes.annotate("", (x1, y1), (x0, y0), arrowprops=arrow, zorder=1)
    circle = {"boxstyle": "circle", "facecolor": "white", "edgecolor": "#333333"}
    for activity, (x, y) in places.items():
        axes.text(x, y, f"{activity:^2}", ha="center", va="center", bbox=circle, fontsize=9)
    reach = max(abs(y) for _, y in places.values()) + 0.7
    axes.set(xlim=(-0.4, places[project.size - 1][0] + 0.4), ylim=(-reach, reach))
    axes.set_axis_off()
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0.02), ncols=4, frameon=False, fontsize=9)


def _layers(project: Project, transfers: Transfers) -> dict[int, tuple[int, float]]:
    """Each activity one column to the right of its last predecessor."""
    network, depth = flow_network(project, transfers), [0] * project.size
    for j in network.order[1:]:
        depth[j] = 1 + max(depth[i] for i in network.pred[arcs_into(network, j)])
    places: dict[int, tuple[int, float]] = {}
    for column in set(depth):
        members = [j for j in range(project.size) if depth[j] == column]
        stagger = 0.25 * (-1) ** column  # so that a chain's long arcs do not run through its nodes
        places |= {
            j: (column, (len(members) - 1) / 2 - row + stagger) for row, j in enumerate(members)
        }
    return places
