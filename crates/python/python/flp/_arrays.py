"""Whatever holds numbers, as NumPy arrays; and the libraries that need not be installed."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flp._errors import InputError

Floats = NDArray[np.float64]


def is_a(value: object, module: str, name: str) -> bool:
    """`isinstance` without an import: whoever has such a value has imported its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_frame(value: object) -> bool:
    return is_a(value, "pandas", "DataFrame") or is_a(value, "geopandas", "GeoSeries")


def is_blank(value: object) -> bool:
    """Whether a value is None, NaN or pandas' NA."""
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or value is getattr(sys.modules.get("pandas"), "NA", None)


def is_sparse(value: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def floats(values: Any, what: str, dims: int, *, masked: float = np.nan) -> Floats:
    """`values` as doubles, copied only if they are not that already."""
    try:
        array = np.asanyarray(values)
        if array.dtype.kind == "O" and hasattr(values, "isna"):
            array = values.to_numpy(dtype=float, na_value=np.nan)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"they are of the type {array.dtype}")
        array = np.asarray(np.ma.filled(array.astype(np.float64, copy=False), masked))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be real numbers: {error}") from None
    if dims == 1 and array.shape[1:] == (1,):
        array = array[:, 0]
    if array.ndim != dims:
        shape = "one number each" if dims == 1 else "rows and columns"
        raise InputError(f"{what} must be {shape}, and have the shape {array.shape}")
    return np.require(array, requirements="A")


def indices(values: Any) -> NDArray[np.uintp]:
    return np.asarray(values, dtype=np.uintp)


def crs_text(crs: Any) -> str | None:
    """A pyproj CRS, an EPSG number or a text, as `--crs` takes it."""
    if crs is None or isinstance(crs, str):
        return crs
    if isinstance(crs, int | np.integer):
        return f"EPSG:{crs}"
    if not hasattr(crs, "to_wkt"):
        raise InputError(f"{crs!r} is no coordinate system: use one such as 'EPSG:4326'")
    code = crs.to_epsg(min_confidence=90)
    return f"EPSG:{code}" if code else str(crs.to_wkt("WKT1_GDAL") or crs.to_wkt())
