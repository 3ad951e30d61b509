"""Differences between cells of results, paired by instance."""

from typing import Any

import numpy as np
import pandas as pd

from scatterbuf.model.arrays import Floats

Cell = dict[str, Any]
Terms = list[tuple[int, Cell]]
"""Signed cells. The last is the one that the others are compared with."""


def change(cell: Cell, key: str, before: Any, after: Any) -> Terms:
    return [(1, cell | {key: after}), (-1, cell | {key: before})]


def minus(first: Terms, second: Terms) -> Terms:
    return first + [(-sign, cell) for sign, cell in second]


class Evidence:
    """A table of results per instance, by the columns that name a cell."""

    def __init__(self, table: pd.DataFrame, keys: tuple[str, ...]) -> None:
        self.keys = keys
        # Sorted, so that the rows of any two cells of a set pair up by instance.
        rank = table["instance"].astype("category").cat.codes.to_numpy()
        self.rows = {}
        for first in table[keys[0]].unique():  # part by part, to save memory
            places = np.flatnonzero(table[keys[0]] == first).astype(np.int32)
            part = table[list(keys)].iloc[places]
            for cell, rows in part.groupby(list(keys), observed=True).indices.items():
                self.rows[cell] = places[rows][rank[places[rows]].argsort()]
        self.columns = {name: table[name].to_numpy() for name in table.select_dtypes("number")}

    def values(self, metric: str, cell: Cell) -> Floats | None:
        rows = self.rows.get(tuple(cell[key] for key in self.keys))
        return None if rows is None else self.columns[metric][rows]

    def differences(self, metric: str, terms: Terms) -> tuple[list[Floats], float] | None:
        """Per set the paired differences, and the mean of the last cell; None if one is missing."""
        by_set: dict[str, Floats] = {}
        for sign, cell in terms:
            if (values := self.values(metric, cell)) is None:
                return None
            by_set[cell["set"]] = by_set.get(cell["set"], 0.0) + sign * values
        assert values is not None
        return list(by_set.values()), float(values.mean())
