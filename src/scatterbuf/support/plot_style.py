"""One look for all plots: a colour and a marker per method, safe for colour blindness."""

import base64
import io
import zlib
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scatterbuf.support.atomic import Location, atomic_write
from scatterbuf.support.labels import method_name

DPI = 130
# The palette of Okabe and Ito, with greys for the controls.
BLUE, ORANGE, GREEN, SKY, RED, PINK = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#56B4E9",
    "#D55E00",
    "#CC79A7",
)
_LOOKS = {
    "rfdff": (ORANGE, "s", "-"),
    "stc": (BLUE, "^", "-"),
    "uas": (GREEN, "o", "-"),
    "none": ("#999999", "x", ":"),
    "latest": ("#555555", "+", ":"),
    "vade": (SKY, "v", "--"),
    "ccbm": (PINK, "d", "--"),
    "optimal": ("#000000", "P", "-"),
    "joint": (RED, "*", "-"),
}
_SPARE_COLOURS = ("#882255", "#332288", "#999933", "#44AA99", "#AA4499")


def look(method: str) -> dict[str, Any]:
    """Keyword arguments for a method's line."""
    code = zlib.crc32(method.encode())
    colour, marker, line = _LOOKS.get(method, (_SPARE_COLOURS[code % 5], "<>ph"[code % 4], "-."))
    return {"color": colour, "marker": marker, "linestyle": line, "label": method_name(method)}


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=8)
    axes.grid(color="#EEEEEE", linewidth=0.8)
    axes.set_axisbelow(True)


def panels(rows: int, columns: int, title: str, **options: Any) -> tuple[Figure, Any]:
    """A grid of axes with room for a title and a legend. Automatic layout would be slow."""
    width, height = max(3.1 * columns, 6.2) + 0.6, 2.35 * rows + 1.25
    figure = Figure(figsize=(width, height))
    margins = {
        "left": 0.75 / width,
        "right": 1 - 0.15 / width,
        "top": 1 - 1.2 / height,
        "bottom": 0.55 / height,
    }
    spacing = {"wspace": 0.3, "hspace": 0.42}
    grid = figure.subplots(rows, columns, squeeze=False, gridspec_kw=margins | spacing, **options)
    figure.suptitle(title, y=1 - 0.1 / height, fontsize=11)
    for axes in grid.flat:
        tidy(axes)
    return figure, grid


def legend(figure: Figure) -> None:
    handles: dict[str, Any] = {}
    for axes in figure.axes:
        handles |= {
            label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
    anchor, columns = (0.5, 1 - 0.35 / figure.get_figheight()), int(figure.get_figwidth() / 1.25)
    figure.legend(
        list(handles.values()),
        list(handles),
        loc="upper center",
        bbox_to_anchor=anchor,
        ncols=columns,
        frameon=False,
        fontsize=9,
    )


def save(figure: Figure, path: Location) -> None:
    form = Path(path).suffix[1:]
    with atomic_write(path) as file:
        # Without a date, the same data gives the same bytes.
        figure.savefig(
            file, format=form, dpi=DPI, metadata={"CreationDate": None} if form == "pdf" else None
        )


def inline(picture: Figure | Location) -> str:
    """A figure or a PNG file as a data URL."""
    data = io.BytesIO()
    if isinstance(picture, Figure):
        picture.savefig(data, format="png", dpi=DPI)
    else:
        data.write(Path(picture).read_bytes())
    return "data:image/png;base64," + base64.b64encode(data.getvalue()).decode()
