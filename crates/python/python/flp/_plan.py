"""The answer to one question."""

from __future__ import annotations

import json
from collections.abc import Hashable
from functools import cached_property
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import numpy as np

from flp import _native
from flp._answers import check_matches, client_labels, site_labels, vertex_labels
from flp._errors import reworded, summary, translated, warn
from flp._keywords import Outputs, checked
from flp._labels import text
from flp._problem import Problem

if TYPE_CHECKING:
    from typing_extensions import Unpack

_SITE_COLUMNS = (
    "existing",
    "clients",
    "load",
    "capacity",
    "opening_cost",
    "mean_distance",
    "max_distance",
)


class Plan:
    """Open sites, the site of each client and the true cost, in your own labels.

    `print(plan)` gives the command line's summary, and a notebook shows the picture.

    Attributes:
        sites: The labels of the open sites, existing ones included.
        cost: The true value of what was minimised.
        lower_bound: A cost that no plan falls below, if one was proven.
        gap: The most that the cost can be above the optimum, as a share of that bound.
        status: "optimal" with a proof, and otherwise "heuristic" or "time-limit".
        objective: What was minimised.
        method: What chose the sites.
        covered_weight: With a radius, the weight of the clients within it.
        total_weight: With a radius, the weight of all the clients.
        warnings: All that was moved, merged, dropped or guessed.
    """

    def __init__(self, native: _native.Plan, problem: Problem) -> None:
        self._native, self._problem = native, problem
        check_matches(problem, native)
        answer = self.to_dict()
        self._facilities: list[dict[str, Any]] = answer["facilities"]
        self.sites: list[Hashable] = site_labels(problem, native, self._facilities)
        self.cost: float = answer["cost"]
        self.lower_bound: float | None = answer["lower_bound"]
        self.gap: float | None = native.gap
        self.status: str = answer["status"]
        self.objective: str = answer.get("objective", "median")
        self.method: str = answer["method"]
        self.covered_weight: float | None = answer.get("covered_weight")
        self.total_weight: float | None = answer.get("total_weight")
        self.warnings: list[str] = [*problem.input.notes, *map(reworded, native.warnings)]

    @cached_property
    def assignment(self) -> dict[Hashable, Hashable]:
        """The site of each client; None for one that no site reaches, as coverage allows."""
        labels, _, sites = self._clients
        assignment = dict(zip(labels, sites, strict=True))
        if any(assignment[label] != site for label, site in zip(labels, sites, strict=True)):
            raise ValueError(
                "clients that share a label have different sites: assignment_frame() has them all"
            )
        return assignment

    @cached_property
    def _clients(self) -> tuple[list[Hashable], dict[str, Any], list[Hashable]]:
        columns, sites = self._native.clients(), [*self.sites, None]
        labels = client_labels(self._problem, self._native, columns["row"])
        return labels, columns, [sites[index] for index in columns["site"].tolist()]

    def sites_frame(self, *, geometry: bool | None = None) -> Any:
        """A row per site, with its load and its clients' distances.

        With `geometry` it is a GeoDataFrame, in the coordinate system of the candidates or else of
        the input. That is the default where the system is known and GeoPandas is installed.
        """
        titles = [it for it in _SITE_COLUMNS if any(it in site for site in self._facilities)]
        columns = {title: [site.get(title) for site in self._facilities] for title in titles}
        places = self._native.places()
        columns |= self._vertices(self.sites, [place["vertex"] for place in places])
        names = [site.get("label") or site.get("name") for site in self._facilities]
        if any(
            name not in (None, text(label)) for name, label in zip(names, self.sites, strict=True)
        ):
            columns = {"name": names, **columns}
        x, y = np.array([place["position"] for place in places]).T
        return self._frame("site", self.sites, columns, (x, y), self._problem.site_list, geometry)

    def assignment_frame(self, *, geometry: bool | None = None) -> Any:
        """A row per client, with its site and distance; `geometry` as for `sites_frame`."""
        labels, arrays, sites = self._clients
        titles = ["distance", "weight"] + ["covered"] * (self.covered_weight is not None)
        columns = {"site": _objects(sites), **{title: arrays[title] for title in titles}}
        if vertices := self._vertices(labels, self._native.client_vertices()):
            columns |= {**vertices, "snap_distance": arrays["snap_distance"]}
        at = (arrays["x"], arrays["y"])
        return self._frame("client", labels, columns, at, self._problem.client_list, geometry)

    def _vertices(self, labels: list[Hashable], names: list[str | None]) -> dict[str, Any]:
        """The column of the vertices to which rows were moved, unless their labels say that."""
        source = self._problem.input
        if source.costs.kind not in ("network", "map"):
            return {}
        vertices = vertex_labels(source.sites, names)
        return {} if vertices == labels else {"vertex": vertices}

    def _frame(
        self,
        name: str,
        labels: list[Hashable],
        columns: dict[str, Any],
        at: tuple[Any, Any],
        list_name: str,
        geometry: bool | None,
    ) -> Any:
        import pandas

        frame = pandas.DataFrame(columns, pandas.Index(labels, name=name, tupleize_cols=False))
        if not self._native.has_coordinates:
            if geometry:
                raise ValueError("the plan has no coordinates")
            return frame
        if (
            geometry is False
            or geometry is None
            and not (self._native.crs and find_spec("geopandas"))
        ):
            return frame.assign(x=at[0], y=at[1])
        import geopandas

        points = geopandas.points_from_xy(*at, crs=self._native.crs)
        frame = geopandas.GeoDataFrame(frame, geometry=points)
        rows = self._problem.lists.get(list_name)
        crs = (rows and rows.crs) or self._problem.input.crs
        return frame.to_crs(crs) if crs and frame.crs else frame

    def to_dict(self) -> dict[str, Any]:
        """The object that `flp solve --json` prints, in which ids are text."""
        answer: dict[str, Any] = json.loads(self._native.report("json"))
        return answer

    def picture(self, format: str = "png") -> bytes:
        """The input coloured by site, as the bytes of a "png" or "svg" file."""
        with translated():
            return self._native.picture(format)

    def save(self, **files: Unpack[Outputs]) -> None:
        """Writes the command line's files: `plot=`, `geojson=` and `assignment=`, each a path."""
        with translated():
            warn(self._native.save(checked("save", files, Outputs)))

    def __str__(self) -> str:
        return summary(self._native.report("summary"))

    def __repr__(self) -> str:
        sites = f"{len(self.sites)} site{'s' * (len(self.sites) != 1)}"
        gap = f", gap {self.gap:.3%}" if self.gap and self.status != "optimal" else ""
        cost = f"{self.cost:,.0f}" if 1e5 <= self.cost < 1e15 else f"{self.cost:,.6g}"
        return f"<flp.Plan: {sites}, {self.objective} cost {cost}, {self.status}{gap}>"

    def _repr_png_(self) -> bytes | None:
        return self.picture() if self._native.has_coordinates else None


def _objects(labels: list[Hashable]) -> Any:
    """Labels as a column, in which whole numbers stay whole beside None."""
    return np.fromiter(labels, dtype=object, count=len(labels)) if None in labels else labels
