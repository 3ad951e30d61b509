"""One look for all plots: a colour and a marker per method, safe for colour blindness."""

import base64
import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from scatterbuf.support.atomic import Location, atomic_write
from scatterbuf.support.display.labels import method_name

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
    "adff": ("#8C510A", "s", "--"),
    "stc_descent": ("#003C66", "^", "--"),
    "exact": ("#000000", "X", "--"),
}
_SPARE_COLOURS = ("#882255", "#332288", "#999933", "#44AA99", "#AA4499")


def look(method: str, among: Iterable[str] = ()) -> dict[str, Any]:
    """Keyword arguments for a method's line. The presets `among` a study's methods all differ."""
    code = sum(other < method for other in set(among) - set(_LOOKS))
    colour, marker, line = _LOOKS.get(method, (_SPARE_COLOURS[code % 5], "<>ph"[code % 4], "-."))
    return {"color": colour, "marker": marker, "linestyle": line, "label": method_name(method)}


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=8)
    axes.grid(color="#EEEEEE", linewidth=0.8)
    axes.set_axisbelow(True)


def panels(
    rows: int, columns: int, heading: str, note: str = "", gap: float = 0.42
) -> tuple[Figure, Any]:
    """A grid of axes with room for a title, a legend and a note. Automatic layout would be slow.
    `gap` is the space between rows, as a share of their height."""
    width, height = max(3.1 * columns, 6.2) + 0.6, 1.7 * (1 + gap) * rows + 1.45
    figure = Figure(figsize=(width, height))
    margins = {
        "left": 0.75 / width,
        "right": 1 - 0.15 / width,
        "top": 1 - 1.2 / height,
        "bottom": 0.75 / height,
    }
    spacing = {"wspace": 0.3, "hspace": gap}
    grid = figure.subplots(rows, columns, squeeze=False, gridspec_kw=margins | spacing)
    figure.suptitle(heading, y=1 - 0.1 / height, fontsize=11)
    figure.text(0.5, 0.08 / height, note, ha="center", fontsize=8, wrap=True, parse_math=False)
    half_an_inch_left = ScaledTranslation(-0.5, 0, figure.dpi_scale_trans)
    for axes in grid.flat:
        tidy(axes)
        axes.locator_params(nbins=5)
        title(axes, "")
        # Matplotlib would lay out every tick label once more to place these.
        axes.xaxis.set_label_coords(0.5, -0.16)
        axes.yaxis.set_label_coords(0, 0.5, axes.transAxes + half_an_inch_left)
    return figure, grid


def title(axes: Axes, text: str) -> None:
    """At a given height, which spares Matplotlib a slow search for it."""
    axes.set_title(text, fontsize=10, y=1.0)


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
