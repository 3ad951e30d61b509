"""Parquet files that record their format version."""

from collections.abc import Iterable, Sequence
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from scatterbuf.support.atomic import Location, atomic_write
from scatterbuf.support.errors import InputError

FORMAT_VERSION = 2
VERSION_KEY = b"scatterbuf.format_version"
REBUILD = "delete it and run the workflow again, which rebuilds it"
WRITING = {"compression": "zstd", "write_page_checksum": True}

Row = dict[str, Any]


def versioned(table: pa.Table) -> pa.Table:
    return table.replace_schema_metadata({VERSION_KEY: str(FORMAT_VERSION)})


def write_table(path: Location, table: pa.Table) -> None:
    with atomic_write(path) as file:
        pq.write_table(versioned(table), file, **WRITING)


def write_rows(path: Location, rows: Iterable[Row], schema: pa.Schema | None = None) -> None:
    write_table(path, pa.Table.from_pylist(list(rows), schema))


def read_table(path: Location, columns: Sequence[str] | None = None) -> pa.Table:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            _check_version(path, (file.schema_arrow.metadata or {}).get(VERSION_KEY, b""))
            return file.read(columns, use_threads=False)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        cause = str(error).strip().partition("\n")[0]
        raise InputError(f"{path}: the file is corrupt ({cause}); {REBUILD}") from None


def read_rows(path: Location) -> list[Row]:
    return read_table(path).to_pylist()


def _check_version(path: Location, version: bytes) -> None:
    if not version.isdigit():
        raise InputError(f"{path}: the file has no scatterbuf format version; {REBUILD}")
    refuse_newer(path, version)


def refuse_newer(path: Location, version: bytes) -> None:
    if version.isdigit() and int(version) > FORMAT_VERSION:
        raise InputError(
            f"{path}: the file has format version {int(version)}, and this scatterbuf reads up to "
            f"{FORMAT_VERSION}; upgrade scatterbuf, or {REBUILD}"
        )
