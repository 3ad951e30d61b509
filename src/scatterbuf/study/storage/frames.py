"""Parquet files as pandas frames, for the reporting end of the workflow."""

from collections.abc import Iterable, Sequence

import pandas as pd
import pyarrow as pa

from scatterbuf.study.storage.parquet import read_table, write_table
from scatterbuf.support.atomic import Location


def read_frame(paths: Iterable[Location], columns: Sequence[str] | None = None) -> pd.DataFrame:
    """The files' rows, one after the other."""
    tables = [read_table(path, columns) for path in paths]
    return pa.concat_tables(tables).to_pandas() if tables else pd.DataFrame(columns=columns)


def write_frame(path: Location, frame: pd.DataFrame) -> None:
    write_table(path, pa.Table.from_pandas(frame, preserve_index=False))
