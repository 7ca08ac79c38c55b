"""DataFrames and GeoDataFrames, as the native module's frames."""

from __future__ import annotations

from typing import Any

import numpy as np

from flp import _native
from flp._arrays import crs_text, floats, is_a
from flp._labels import Names, Naming, whole_numbers


def as_frame(table: Any) -> Any:
    """A copy of a frame or a GeoSeries: a plan looks labels up later, and the user may sort."""
    return (table.to_frame("geometry") if is_a(table, "geopandas", "GeoSeries") else table).copy()


def geometry_of(frame: Any) -> Any:
    """The active geometry of a GeoDataFrame; otherwise None."""
    return getattr(frame, "geometry", None) if is_a(frame, "geopandas", "GeoDataFrame") else None


def column_of(frame: Any, title: str | None) -> Any:
    """The first column that has this title as text; otherwise None."""
    titles = [str(it).strip() for it in frame.columns]
    return frame.iloc[:, titles.index(title)] if title in titles else None


def has_named_ids(keywords: dict[str, Any], file: str) -> bool:
    """Whether `column` says which column of `file` has the ids."""
    choices = (str(choice).partition("=") for choice in keywords.get("column") or [])
    return any(role in ("id", f"{file}.id") and title for role, _, title in choices)


def by_index(keywords: dict[str, Any], file: str) -> dict[str, Any]:
    """`keywords` by which the rows of `file` go by its index, unless they name a column of ids."""
    if has_named_ids(keywords, file):
        return keywords
    return {**keywords, "column": [*(keywords.get("column") or []), f"{file}.id="]}


def _cells(column: Any, naming: Naming) -> Any:
    if (numbers := whole_numbers(column)) is not None:
        return numbers
    if column.dtype.kind in "bf":
        return floats(column, "a column", 1)
    cells = column.astype(object).where(column.notna(), None).tolist()
    renamed = naming.renamed
    if not renamed and set(map(type, cells)) <= {str, type(None)}:
        return cells
    return [
        renamed.get(cell, cell) if cell is None or isinstance(cell, str) else naming.name(cell)
        for cell in cells
    ]


def native_frame(name: str, frame: Any, ids: Names, naming: Naming) -> _native.Frame:
    """`naming` is that of the vertices to which its cells may refer."""
    geometry = geometry_of(frame)
    columns = [
        (str(title), _cells(column, naming))
        for title, column in frame.items()
        if str(column.dtype) != "geometry"
    ]
    return _native.Frame(
        name,
        ids,
        columns,
        nan_is_blank=True,
        geometry=None if geometry is None else np.asarray(geometry.to_wkb()).tolist(),
        crs=None if geometry is None else crs_text(geometry.crs),
    )
