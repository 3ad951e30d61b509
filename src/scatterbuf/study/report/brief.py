"""The products of a study that varies another: tables, a plot, and a page with both."""

import json
from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from scatterbuf.study.config.study import Config
from scatterbuf.study.storage.provenance import write_provenance
from scatterbuf.support.display.pages import write_page
from scatterbuf.support.display.plot_style import inline, save
from scatterbuf.support.display.text_table import Table


def write_brief(
    paths: Mapping[str, str], study: str, config: Config, tables: dict[str, Table], figure: Figure
) -> None:
    """`paths` has one for each table's name, and for `plot`, `provenance` and `page`."""
    for name, table in tables.items():
        table.save(paths[name])
    save(figure, paths["plot"])
    write_provenance(paths["provenance"], study, config)
    write_page(
        paths["page"],
        "study/report/templates/brief.html",
        study=study,
        tables=tables.values(),
        plot=inline(paths["plot"]),
        provenance=json.loads(Path(paths["provenance"]).read_text(encoding="utf-8")),
    )
