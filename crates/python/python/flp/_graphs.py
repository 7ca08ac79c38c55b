"""NetworkX graphs and SciPy matrices, as edges between numbered vertices."""

from __future__ import annotations

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flp._arrays import Floats, crs_text, floats, indices
from flp._errors import InputError
from flp._labels import Labels

Entries = tuple[NDArray[np.uintp], NDArray[np.uintp], Floats]

_USUAL_COSTS = ("length", "weight")
_COORDINATES = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"))
_OSMNX_UNITS = {"length": "m", "travel_time": "s"}


def from_networkx(
    graph: Any, labels: Labels, cost: str | None, notes: list[str]
) -> dict[str, object]:
    """The native module's description of a graph. What had to be guessed is added to `notes`."""
    if not isinstance(cost, str | None):
        raise InputError(f"cost is {cost!r}: use the name of an edge attribute")
    number = {node: index for index, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    cost = _usual_cost(edges, notes) if cost is None else cost
    lengths = np.ones(len(edges)) if cost is None else _lengths(edges, cost)
    ends = [indices([number[edge[end]] for edge in edges]) for end in (0, 1)]
    positions, in_degrees = _positions([data for _, data in graph.nodes(data=True)], notes)
    stated = crs_text(graph.graph.get("crs"))
    return {
        "names": labels.names,
        "edges": (*ends, lengths),
        "directed": graph.is_directed(),
        "positions": positions,
        "crs": "EPSG:4326" if in_degrees else stated,
        "measure": cost and (cost, _OSMNX_UNITS.get(cost) if stated else None),
    }


def _numeric_attributes(edges: list[Any]) -> list[str]:
    found = {key for *_, data in edges[:1000] for key in data if isinstance(data[key], Real)}
    return sorted(map(repr, found))


def _usual_cost(edges: list[Any], notes: list[str]) -> str | None:
    usual = [title for title in _USUAL_COSTS if any(title in data for *_, data in edges)]
    if len(usual) > 1:
        notes.append("the edges' 'length' is their cost, and not their 'weight'; `cost` chooses")
    elif not usual and (others := _numeric_attributes(edges)):
        notes.append(
            "the edges have no 'length' or 'weight', so each counts 1; `cost` can name one of "
            + ", ".join(others)
        )
    return usual[0] if usual else None


def _lengths(edges: list[Any], cost: str) -> Floats:
    lengths = np.empty(len(edges))
    for index, (source, target, data) in enumerate(edges):
        try:
            lengths[index] = float(data[cost])
        except (KeyError, TypeError, ValueError, OverflowError):
            edge = f"the edge from {source!r} to {target!r}"
            if cost in data:
                raise InputError(f"{edge} has the {cost!r} {data[cost]!r}: use a number") from None
            others = ", ".join(_numeric_attributes(edges)) or "none"
            raise InputError(
                f"{edge} has no attribute {cost!r}; the edges' numeric attributes are: {others}"
            ) from None
    return lengths


def _positions(nodes: list[dict[Any, Any]], notes: list[str]) -> tuple[Floats | None, bool]:
    """A row per node, of NaN where it has no position, and whether they are in degrees."""
    for x, y in _COORDINATES:
        if any(x in node and y in node for node in nodes):
            try:
                rows = np.array([(node.get(x), node.get(y)) for node in nodes], dtype=float)
            except (TypeError, ValueError):
                rows = None
            if rows is not None and rows.ndim == 2:
                return rows, x != "x"
            notes.append(f"the nodes' {x!r} and {y!r} are not all numbers, and so no coordinates")
    if nodes and all(np.shape(node.get("pos", ())) == (2,) for node in nodes):
        return floats([node["pos"] for node in nodes], "the nodes' pos", 2), False
    return None, False


def _compressed(matrix: Any, notes: list[str]) -> Any:
    """`matrix` by rows and without repeats. The user's own is left as it is."""
    rows = matrix.tocsr()
    is_padded = matrix.format in ("bsr", "dia")
    if is_padded or not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    if is_padded:
        rows.eliminate_zeros()
    elif rows.nnz < matrix.nnz:
        notes.append(
            f"the sparse matrix repeats entries ({matrix.nnz - rows.nnz} in all), and SciPy adds "
            "those up; if they are parallel edges, keep only the shortest"
        )
    return rows


def _entries(rows: Any) -> Entries:
    sources = np.repeat(np.arange(rows.shape[0], dtype=np.uintp), np.diff(rows.indptr))
    return sources, indices(rows.indices), floats(rows.data, "the matrix's entries", 1)


def pairs(matrix: Any, notes: list[str]) -> Entries:
    """The row, the column and the value of each stored entry."""
    return _entries(_compressed(matrix, notes))


def from_scipy(matrix: Any, labels: Labels, notes: list[str]) -> dict[str, object]:
    """The native module's description of a graph, which is directed unless it is symmetric."""
    if matrix.shape != (len(labels), len(labels)):
        raise InputError(
            f"a sparse matrix is a graph, and so square, but this has the shape {matrix.shape}: "
            "for costs from clients to sites, use flp.CostMatrix(matrix)"
        )
    rows = _compressed(matrix, notes)
    edges, columns = _entries(rows), rows.tocsc()
    parts = ("indptr", "indices", "data")
    is_symmetric = all(np.array_equal(getattr(rows, it), getattr(columns, it)) for it in parts)
    if is_symmetric:
        once = np.flatnonzero(edges[0] <= edges[1])
        edges = (edges[0][once], edges[1][once], edges[2][once])
    unknown = dict.fromkeys(("positions", "crs", "measure"))
    return {"names": labels.names, "edges": edges, "directed": not is_symmetric, **unknown}
