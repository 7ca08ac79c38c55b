"""An input with its lists, as the native module's problem."""

from __future__ import annotations

from collections.abc import Mapping, Sized
from typing import Any

import numpy as np

from flp import _native
from flp._arrays import is_a
from flp._errors import InputError
from flp._frames import by_index, geometry_of
from flp._inputs import read
from flp._lists import clients, places


class Problem:
    def __init__(self, source: Any, keywords: dict[str, Any], lists: dict[str, Any]) -> None:
        """`lists` has the value of each keyword that takes a list, or None."""
        lists = {**lists, "agents": keywords.get("agents")}
        lists = {name: value for name, value in lists.items() if value is not None}
        if _is_empty(lists.get("existing")):
            del lists["existing"]
        if {"agents", "weights"} <= lists.keys():
            raise InputError("`agents` and `weights` both say who the clients are: give one")
        for name in ("capacity", "opening_cost"):
            if np.ndim(keywords.get(name, 0)) > 0 or isinstance(keywords.get(name), Mapping):
                raise InputError(
                    f"`{name}` is one number for all sites: for one each, give `candidates` as a "
                    f"DataFrame with the column {name!r}"
                )
        for name, value in lists.items():
            if is_a(value, "geopandas", "GeoSeries") or geometry_of(value) is not None:
                keywords = by_index(keywords, name)
        self.input = read(source, keywords)
        self.lists = {
            name: clients(it, self.input) if name == "weights" else places(name, it, self.input)
            for name, it in lists.items()
        }
        self.client_list = "agents" if "agents" in lists else "weights"
        self.site_list = "sites" if "sites" in lists else "candidates"
        self.keywords = {**keywords, **{name: it.table for name, it in self.lists.items()}}
        self.native = _native.Problem(self.input.costs, self.keywords)


def _is_empty(value: Any) -> bool:
    is_sized = np.iterable(value) and isinstance(value, Sized) and not isinstance(value, str)
    return is_sized and len(value) == 0
