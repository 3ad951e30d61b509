"""Computing only those cells of sigma and due factor that a job's previous files lack."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from scatterbuf.study.storage.parquet import Row, read_rows, write_rows
from scatterbuf.study.storage.stamps import Stamp, digest, hidden, stored

Cell = tuple[float, float]


def cell_of(row: Row) -> Cell:
    return row["sigma"], row["due_factor"]


class Cells:
    """The stamp lists a digest per cell, of all that the cell's rows depend on."""

    def __init__(self, stamp: Stamp, outputs: Mapping[str, Path]) -> None:
        """`outputs` maps the paths that the script writes to where those files will be."""
        self._stamp, self._outputs = stamp, outputs
        self._kept: set[Cell] = set()

    def missing(self, cells: Mapping[Cell, Any], instead_of: str = "") -> list[Cell]:
        """Each cell comes with its own part of the input `instead_of`, if there is one."""
        stamp = self._stamp
        shared = digest(
            [
                stamp["code"],
                {k: v for k, v in stamp["settings"].items() if k not in ("sigmas", "due_factors")},
                [entry for entry in stamp["inputs"] if Path(entry[0]) != Path(instead_of)],
            ]
        )
        digests = {cell: digest([shared, cell, part]) for cell, part in cells.items()}
        stamp["cells"] = list(digests.values())
        known = set.intersection(*map(_previous_cells, self._outputs.values()))
        self._kept = {cell for cell in cells if digests[cell] in known}
        return [cell for cell in cells if cell not in self._kept]

    def missing_schedules(self, path: str) -> list[Row]:
        """The schedules in this input whose cells are missing."""
        schedules = read_rows(path)
        cells: dict[Cell, list[Any]] = {}
        for row in schedules:
            cells.setdefault(cell_of(row), []).append([row["starts"], row["transfers"]])
        missing = set(self.missing(cells, instead_of=path))
        return [row for row in schedules if cell_of(row) in missing]

    def write(
        self, output: str, rows: Iterable[Row], schema: pa.Schema, instances: Sequence[Row]
    ) -> None:
        """The new rows and the kept ones, in an order that does not depend on which are which."""
        rows = list(rows)
        if self._kept:
            previous = read_rows(hidden(self._outputs[output], "previous"))
            rows += [row for row in previous if cell_of(row) in self._kept]
        place = {row["instance"]: index for index, row in enumerate(instances)}
        rows.sort(key=lambda row: (place[row["instance"]], cell_of(row)))
        write_rows(output, rows, schema)


def _previous_cells(path: Path) -> set[str]:
    previous = hidden(path, "previous")
    stamp = stored(path, at=previous).stamp if previous.exists() else None
    return set((stamp or {}).get("cells", ()))
