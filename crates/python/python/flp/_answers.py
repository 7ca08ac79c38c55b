"""The way back from the native module's names and rows to the user's labels."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from flp import _native
from flp._arrays import is_a, is_frame
from flp._errors import InputError
from flp._frames import column_of, geometry_of, has_named_ids
from flp._labels import Labels, Naming, listed, text
from flp._problem import Problem
from flp._wrappers import Points


@dataclass(frozen=True)
class Rows:
    """The labels and the places of a list whose rows are more than vertices."""

    labels: list[Hashable]
    places: list[Any]


def rows_of(name: str, problem: Problem, plan: _native.Plan) -> Rows | None:
    """Those of the list `name`; None if it is a file or only names vertices."""
    if name not in problem.lists:
        return None
    given, columns = problem.lists[name].given, plan.columns(name)
    if given is None or not _is_placed(given, columns) or problem.input.costs.kind == "table":
        return None
    if isinstance(given, Points):
        return Rows(given._labels.values, given._coordinates.tolist())
    ids = column_of(given, columns.get("id")) if has_named_ids(problem.keywords, name) else None
    if (geometry := geometry_of(given)) is not None:
        places = listed(geometry.to_numpy())
    else:
        roles = [it for it in ("x", "y", "lon", "lat", "geometry") if it in columns]
        places = list(zip(*(listed(column_of(given, columns[it])) for it in roles), strict=True))
    return Rows(listed(given.index if ids is None else ids), places)


def _is_placed(given: Any, columns: dict[str, str]) -> bool:
    return bool({"x", "lon", "geometry"} & columns.keys()) or geometry_of(given) is not None


def check_matches(problem: Problem, plan: _native.Plan) -> None:
    """Catches lists that were matched to the input by numbers which mean something else."""
    for name, rows in problem.lists.items():
        columns = plan.columns(name)
        if _is_placed(rows.given, columns) and problem.input.costs.kind != "table":
            continue
        if "id" in columns:
            _check_ids(name, problem)
        elif is_frame(rows.given) and not {"client", "site"} & columns.keys():
            _check_index(name, rows.given, set(columns.values()), problem)


def _check_ids(name: str, problem: Problem) -> None:
    source, labels = problem.input.source, problem.input.clients
    if not is_frame(source) or has_named_ids(problem.keywords, "input"):
        return
    for title, ids in source.items():
        if (
            str(title).lower() == "id"
            and isinstance(labels, Labels)
            and listed(ids) != labels.values
        ):
            raise InputError(
                f"{name} names points by id, but the input's go by its index and not by its "
                f"column {title!r}: use set_index({title!r}) on the input"
            )


def _check_index(name: str, frame: Any, used: set[str], problem: Problem) -> None:
    unused = [repr(title) for title in frame.columns if str(title).strip() not in used]
    if unused and frame.index.name is None and is_a(frame.index, "pandas", "RangeIndex"):
        problem.input.note(
            f"{name}: its row numbers were taken as the input's labels; if one of "
            f"{', '.join(unused)} says where the rows are, use set_index() or `column`"
        )


def vertex_labels(naming: Naming, names: list[str | None]) -> list[Hashable]:
    """None stands for a place between the points of a point set."""
    labels = iter(naming.labels_of([name for name in names if name is not None]))
    return [None if name is None else next(labels) for name in names]


def client_labels(problem: Problem, plan: _native.Plan, rows: Any) -> list[Hashable]:
    own = rows_of(problem.client_list, problem, plan)
    if own is not None:
        return [own.labels[row] for row in rows.tolist()]
    ids, given = plan.client_ids(), problem.lists.get(problem.client_list)
    if given is None or ids == plan.client_vertices():
        return problem.input.clients.labels_of(ids)
    if not is_frame(given.given):
        return list(ids)
    # One of the frame's columns has ids of its own, beside that of the vertices.
    cells = (listed(column.iloc[rows]) for _, column in given.given.items())
    return next((it for it in cells if list(map(text, it)) == ids), list(ids))


def site_labels(problem: Problem, plan: _native.Plan, sites: list[Any]) -> list[Hashable]:
    """`sites` are the facilities of the plan's JSON."""
    new, old = (rows_of(name, problem, plan) for name in (problem.site_list, "existing"))
    places = plan.places()
    vertices = vertex_labels(problem.input.sites, [place["vertex"] for place in places])
    labels: list[Hashable] = []
    for site, place, vertex in zip(sites, places, vertices, strict=True):
        if rows := old if site["existing"] else new:
            labels.append(rows.labels[place["row"]])
        else:
            is_vertex = site["id"] == place["vertex"] or vertex is not None and "name" not in site
            labels.append(vertex if is_vertex else site["id"])

    existing = [index for index, site in enumerate(sites) if site["existing"]]
    others = {label for label, site in zip(labels, sites, strict=True) if not site["existing"]}
    if new:
        # Two frames that both count their rows from 0 have the same labels for different places.
        place_of = dict(zip(new.labels, new.places, strict=True))
        own = {at: old and old.places[places[at]["row"]] for at in existing}
        clashes = any(place_of.get(labels[at], own[at]) != own[at] for at in existing)
    else:
        naming = problem.input.sites
        known = set(naming.values) if old and isinstance(naming, Labels) else others
        clashes = any(labels[at] in known and labels[at] != vertices[at] for at in existing)
    if clashes:
        problem.input.note(
            "labels of `existing` also mean other places, so they become ('existing', label)"
        )
        for index in existing:
            labels[index] = ("existing", labels[index])

    label, uses = Counter(labels).most_common(1)[0]
    if uses > 1 and (new or old):
        raise InputError(f"two sites have the label {label!r}: use reset_index() on their frame")
    return labels
