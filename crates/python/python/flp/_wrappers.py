"""What an array stands for, which its shape alone cannot tell."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from flp._arrays import crs_text, floats, is_a, is_sparse
from flp._errors import InputError
from flp._labels import Labels


def _labels(given: Any, own: Any, count: int, what: str) -> Labels:
    chosen = own if given is None else given
    labels = Labels.positions(count) if chosen is None else Labels(chosen)
    if len(labels) != count:
        raise InputError(f"there are {len(labels)} labels for {count} {what}: give one each")
    return labels


class CostMatrix:
    """The cost of serving each client from each site: a row per client, a column per site.

    Args:
        costs: An array, a DataFrame or a SciPy sparse matrix. A pair that is infinite, masked or
            not stored cannot be used. Nor can one that is NaN, which gives a warning.
        clients: A label for each row; otherwise a DataFrame's index, or the positions.
        sites: A label for each column, likewise.
    """

    def __init__(
        self,
        costs: Any,
        clients: Iterable[Hashable] | None = None,
        sites: Iterable[Hashable] | None = None,
    ) -> None:
        index, columns = costs.axes if is_a(costs, "pandas", "DataFrame") else (None, None)
        self._costs = costs if is_sparse(costs) else floats(costs, "the costs", 2, masked=np.inf)
        if self._costs.ndim != 2:
            raise InputError("the costs must be rows and columns")
        self._clients = _labels(clients, index, self._costs.shape[0], "clients")
        self._sites = _labels(sites, columns, self._costs.shape[1], "sites")

    def __repr__(self) -> str:
        return f"<flp.CostMatrix: {len(self._clients)} clients, {len(self._sites)} sites>"


class Points:
    """Points with straight lines between them, or on the globe great circles.

    Args:
        coordinates: An array or a DataFrame with a row per point, in any number of dimensions.
        labels: A label for each point; otherwise a DataFrame's index, or the positions.
        crs: The coordinate system, such as "EPSG:4326" for longitude and then latitude.
    """

    def __init__(
        self, coordinates: Any, labels: Iterable[Hashable] | None = None, crs: Any = None
    ) -> None:
        if is_a(coordinates, "geopandas.base", "GeoPandasBase"):
            raise InputError("a GeoDataFrame or GeoSeries needs no flp.Points: pass it as it is")
        index = coordinates.index if is_a(coordinates, "pandas", "DataFrame") else None
        self._coordinates = floats(coordinates, "the coordinates", 2)
        self._labels = _labels(labels, index, len(self._coordinates), "points")
        self._crs = crs_text(crs)

    def __repr__(self) -> str:
        return "<flp.Points: {} in {} dimensions>".format(*self._coordinates.shape)
