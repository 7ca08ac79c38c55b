"""The keywords that the functions share. Each is the command line's option of that name."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Any, Literal, TypedDict

from flp._arrays import crs_text

Path = str | os.PathLike[str]
Objective = Literal["median", "centre", "center", "cover", "fewest"]
Method = Literal["refined", "fastmap", "exact", "pam", "ilp"]


class Reading(TypedDict, total=False):
    cost: str | None
    direction: Literal["ignore", "to-site", "from-site", "round-trip"] | None
    components: Literal["largest", "all"]
    metric: Literal["graph", "any-angle"]
    grid: Literal["octile", "corners", "four"]
    nodes: Any
    column: Mapping[str, str] | list[str] | str
    layer: list[str] | str
    crs: Any
    join: float
    unknown: str
    network: str
    image: Path
    format: str
    encoding: str
    decimal: str
    max_snap: float
    threads: int | None


class Embedding(Reading, total=False):
    seed: int
    progress: Callable[[str], object] | None


class Question(Reading, total=False):
    radius: float | None
    opening_cost: float | None
    capacity: float | None
    agents: Any


class Comparing(Question, Embedding, total=False):
    time_limit: float | None
    bound: bool
    dims: int
    embedding: Path
    lsh: bool
    kmeans: Literal["builtin", "linfa"]


class Sweeping(Comparing, total=False):
    method: Method


class Outputs(TypedDict, total=False):
    plot: Path
    geojson: Path
    assignment: Path
    name_column: bool
    snap_column: bool


class Solving(Sweeping, Outputs, total=False):
    pass


class Evaluating(Question, Outputs, total=False):
    pass


def checked(function: str, given: Mapping[str, Any], known: Any) -> dict[str, Any]:
    """`given` as the native module takes it. `known` is the class of the keywords allowed."""
    for key in given.keys() - known.__annotations__.keys():
        names = [*known.__annotations__, "weights", "candidates", "existing", "objective"]
        near = [f"; did you mean {it!r}?" for it in get_close_matches(key, names, 1) if it != key]
        raise TypeError(f"{function}() got an unexpected keyword argument {key!r}{''.join(near)}")
    keywords = dict(given)
    if isinstance(column := given.get("column"), Mapping):
        keywords["column"] = [f"{it.replace('_', '-')}={column[it] or ''}" for it in column]
    for key in ("column", "layer"):
        if isinstance(given.get(key), str):
            keywords[key] = [given[key]]
    return {**keywords, "crs": crs_text(given.get("crs"))}
