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


def read_compactly(paths: Iterable[Location], columns: Sequence[str]) -> pd.DataFrame:
    """For results per instance, whose text repeats: it becomes categories, in sorted order."""
    parts: dict[str, list[pa.Array]] = {name: [] for name in columns}
    for path in paths:
        table = read_table(path, columns)
        for name, column in zip(table.column_names, table.columns, strict=True):
            is_text = pa.types.is_string(column.type)
            parts[name] += (column.dictionary_encode() if is_text else column).chunks
    frame = {}
    for name in columns:
        chunks = parts.pop(name)
        values = pa.chunked_array(chunks).to_pandas() if chunks else pd.Series([], dtype=object)
        if isinstance(values.dtype, pd.CategoricalDtype):
            values = values.cat.reorder_categories(sorted(values.cat.categories))
        frame[name] = values
    return pd.DataFrame(frame, copy=False)


def write_frame(path: Location, frame: pd.DataFrame) -> None:
    write_table(path, pa.Table.from_pandas(frame, preserve_index=False))
