"""Any input, read into the native module's costs."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

from flp import _native
from flp._arrays import is_a, is_frame, is_sparse
from flp._errors import InputError, warn
from flp._frames import as_frame, by_index, column_of, geometry_of, has_named_ids, native_frame
from flp._graphs import from_networkx, from_scipy, pairs
from flp._labels import Labels, Naming, Values
from flp._wrappers import CostMatrix, Points

_NODE_IDS = {"id", "node", "nodeid", "osmid", "vertex", "vertexid"}


@dataclass(frozen=True)
class Input:
    costs: _native.Costs
    clients: Naming
    sites: Naming
    # What the user gave, in which a list may name an attribute or a column.
    source: Any
    # The warnings of the Python side.
    notes: list[str]

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)
            warn([message])

    @property
    def crs(self) -> Any:
        geometry = geometry_of(self.source)
        stated = None if geometry is None else geometry.crs
        if is_a(self.source, "networkx", "Graph"):
            stated = self.source.graph.get("crs")
        return stated or self.costs.crs


def read(source: Any, keywords: dict[str, Any]) -> Input:
    notes: list[str] = []
    if is_frame(nodes := keywords.get("nodes")):
        keywords = {**keywords, "nodes": _nodes(as_frame(nodes), keywords)}
    source = as_frame(source) if is_frame(source) else source
    costs, clients, sites = _read(source, keywords, notes)
    warn(notes)
    return Input(costs, clients, sites, source, notes)


def _nodes(frame: Any, keywords: dict[str, Any]) -> _native.Frame:
    titles = {str(title).lower().replace("_", "") for title in frame.columns}
    if not (titles & _NODE_IDS or has_named_ids(keywords, "nodes")):
        frame = frame.assign(node_id=frame.index)
    return native_frame("nodes", frame, Labels(frame.index).names, Values([]))


def _read(
    source: Any, keywords: dict[str, Any], notes: list[str]
) -> tuple[_native.Costs, Naming, Naming]:
    costs = _native.Costs
    if isinstance(source, str | os.PathLike):
        return costs.read(source, keywords), Naming(), Naming()
    if isinstance(source, CostMatrix):
        matrix, clients, sites = source._costs, source._clients, source._sites
        matrix = pairs(matrix, notes) if is_sparse(matrix) else matrix
        return costs.from_matrix(matrix, clients.names, sites.names, keywords), clients, sites
    if isinstance(source, Points):
        labels = source._labels
        found = costs.from_points(source._coordinates, labels.names, source._crs, keywords)
    elif is_a(source, "networkx", "Graph"):
        labels = Labels(list(source))
        graph = from_networkx(source, labels, keywords.get("cost"), notes)
        found = costs.from_graph(graph, {**keywords, "cost": None})
    elif is_sparse(source):
        labels = Labels.positions(source.shape[0])
        found = costs.from_graph(from_scipy(source, labels, notes), keywords)
    elif is_frame(source):
        return _read_frame(source, keywords)
    else:
        raise InputError(
            f"the input is of the type {type(source).__name__}: use a path, a NetworkX graph, a "
            "SciPy sparse matrix or a DataFrame, and for an array say what it holds, with "
            "flp.CostMatrix(array) or flp.Points(array)"
        )
    return found, labels, labels


def _read_frame(frame: Any, keywords: dict[str, Any]) -> tuple[_native.Costs, Naming, Naming]:
    if keywords.get("format") == "matrix":
        raise InputError("for a DataFrame with a column per site, use flp.CostMatrix(frame)")
    # OSMnx's edges have their ends in the index, which say more than where their lines touch.
    if {"u", "v"} <= set(frame.index.names) - set(frame.columns):
        frame = frame.drop(columns="geometry", errors="ignore").reset_index()
    index = Labels(frame.index)
    table = native_frame("the frame", frame, index.names, Values([]))
    costs = _native.Costs.read(table, by_index(keywords, "input"))

    def values(*roles: str) -> Values:
        columns = (column_of(frame, costs.columns.get(role)) for role in roles)
        return Values(column for column in columns if column is not None)

    if costs.kind == "table":
        return costs, values("client"), values("site")
    if costs.kind != "point set":
        return costs, values("source", "target"), values("source", "target")
    ids = column_of(frame, costs.columns.get("id"))
    labels = index if ids is None else Labels(ids)
    return costs, labels, labels
