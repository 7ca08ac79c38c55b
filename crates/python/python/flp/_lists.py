"""Clients and sites in any form, as lists that the native module reads."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import compress
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flp import _native
from flp._arrays import floats, is_a, is_blank, is_frame
from flp._errors import InputError
from flp._frames import as_frame, column_of, geometry_of, native_frame
from flp._inputs import Input
from flp._labels import Labels, Naming
from flp._wrappers import Points

# GraphML keeps flags as text.
_MARKS: dict[Hashable, bool] = {True: True, False: False, "True": True, "False": False}


@dataclass(frozen=True)
class List:
    """A list for the native module, and what its rows are to the user."""

    table: Any
    # The user's DataFrame or Points, if it was one.
    given: Any = None

    @property
    def crs(self) -> Any:
        return getattr(geometry_of(self.given), "crs", None)


def clients(value: Any, source: Input) -> List:
    """The list that `weights` stands for."""
    if isinstance(value, str) and (found := _attribute(value, source, "weights")) is not None:
        value = found
        if missing := len(source.source) - len(value):
            source.note(f"nodes without a weight are no clients: {missing} of {len(source.source)}")
    _note_unlisted(value, source)
    if (table := _table("weights", value, source, source.clients)) is not None:
        return table
    if isinstance(value, Mapping):
        names = source.clients.names_of(list(value))
        # GraphML leaves numbers as text, which an array of objects converts.
        value = np.fromiter(value.values(), dtype=object, count=len(value))
    elif is_a(value, "pandas", "Series"):
        names = source.clients.names_of(value.index)
    else:
        value = floats(value, "the weights", 1)
        names = _in_order("weights", source.clients, len(value)).names
    return List(_native.Frame("weights", names, [("weight", floats(value, "the weights", 1))]))


def _note_unlisted(weights: Any, source: Input) -> None:
    """Most of a network is nobody's home, but each row of a matrix or of points is meant as one."""
    kind, labels = source.costs.kind, source.clients
    is_by_label = isinstance(weights, Mapping) or is_a(weights, "pandas", "Series")
    is_by_label = is_by_label or kind == "table" and is_frame(weights)
    if (
        is_by_label
        and kind != "network"
        and isinstance(labels, Labels)
        and len(weights) < len(labels)
    ):
        source.note(
            f"weights has {len(weights)} of the {len(labels)} rows: the others are no clients"
        )


def places(name: str, value: Any, source: Input) -> List:
    """The list that `candidates`, `existing`, `sites` or `agents` stands for."""
    naming = source.clients if name == "agents" else source.sites
    if isinstance(value, str) and (found := _attribute(value, source, name)) is not None:
        marked = [label for label, mark in found.items() if _is_marked(mark, label, value)]
        return List(_native.Frame(name, naming.names_of(marked), []))
    if (table := _table(name, value, source, naming)) is not None:
        return table
    if isinstance(value, Mapping) or not isinstance(value, Iterable):
        kind = type(value).__name__
        raise InputError(f"{name} is of the type {kind}: use labels, a mask, a DataFrame or a path")
    value = value if hasattr(value, "dtype") else list(value)
    if (mask := _mask(name, value, naming)) is None:
        names = naming.names_of(value)
    elif is_a(value, "pandas", "Series"):
        names = naming.names_of(value.index[mask])
    else:
        ordered = _in_order(f"flags in {name}", naming, len(mask)).names
        names = list(compress(ordered, mask)) if isinstance(ordered, list) else ordered[mask]
    return List(_native.Frame(name, names, []))


def _is_marked(mark: Any, label: Hashable, title: str) -> bool:
    if is_blank(mark):
        return False
    if isinstance(mark, Hashable) and mark in _MARKS:
        return _MARKS[mark]
    raise InputError(f"{label!r} has the {title!r} {mark!r}: mark sites with True or False")


def _mask(name: str, values: Any, naming: Naming) -> NDArray[np.bool_] | None:
    """`values` as flags; None if they are labels. True must not pass for the label 1."""
    kind = values.dtype.kind if hasattr(values, "dtype") else "O"
    if kind == "b" or kind == "O" and {bool, np.bool_} & set(map(type, values)):
        if kind == "b" and isinstance(values.dtype, np.dtype):
            return np.asarray(values)
        if not all(is_blank(it) or isinstance(it, bool | np.bool_) for it in values):
            raise InputError(f"{name} has both flags and labels: use one or the other")
        return np.array([not is_blank(it) and it for it in values], dtype=bool)
    is_one_each = isinstance(naming, Labels) and len(values) == len(naming) > 2
    if is_one_each and all(isinstance(it, Real) and it in (0, 1) for it in values):
        raise InputError(f"{name} has only 0 and 1, which as labels repeat: a mask needs booleans")
    return None


def _attribute(title: str, source: Input, name: str) -> Any:
    """The input's own attribute or column `title`, by label; None if `title` is a path."""
    given, others = source.source, set()
    if is_a(given, "networkx", "Graph"):
        if found := {node: data[title] for node, data in given.nodes(data=True) if title in data}:
            return found
        others = {key for _, data in given.nodes(data=True) for key in data}
    elif is_frame(given) and isinstance(source.clients, Labels):
        if (column := column_of(given, title)) is not None:
            return column.set_axis(source.clients.values)
        others = set(given.columns)
    else:
        return None
    if os.path.exists(title):
        return None
    known = ", ".join(sorted(map(repr, others))) or "none"
    raise InputError(
        f"{name} is {title!r}: that is no file, and the input's attributes are: {known}"
    )


def _table(name: str, value: Any, source: Input, naming: Naming) -> List | None:
    """The list of a file, of a frame, or of coordinates."""
    if isinstance(value, str | os.PathLike):
        return List(value)
    if is_frame(value):
        frame = as_frame(value)
        is_placed = geometry_of(frame) is not None and source.costs.kind != "table"
        ids = Labels(frame.index).names if is_placed else naming.names_of(frame.index)
        return List(native_frame(name, frame, ids, naming), frame)
    if isinstance(value, np.ndarray) and value.ndim == 2 and name != "weights":
        value = Points(value)
    if not isinstance(value, Points):
        return None
    if value._coordinates.shape[1] not in (2, 3):
        raise InputError(f"the points in {name} must have 2 or 3 coordinates")
    columns = list(zip("xyz", value._coordinates.T, strict=False))
    return List(_native.Frame(name, value._labels.names, columns, crs=value._crs), value)


def _in_order(what: str, naming: Naming, count: int) -> Labels:
    """The input's labels, if `count` values can go with them by position."""
    if not isinstance(naming, Labels):
        raise InputError(
            f"this input's vertices have no order for the {what} to follow: give them by label, "
            "as a dict or a Series"
        )
    if len(naming) != count:
        raise InputError(
            f"there are {count} {what}, and the input has {len(naming)}: give one each"
        )
    return naming
