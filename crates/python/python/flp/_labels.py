"""The user's labels, and the names in text by which the native module knows them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from copy import copy
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flp._errors import InputError

Names = NDArray[np.int64] | list[str]


def text(label: object) -> str:
    """The name of a label. Equal numbers have one name, whatever their types."""
    if isinstance(label, str):
        is_plain = label and label == label.strip() and label.isprintable()
        return str(label) if is_plain else repr(label)
    if isinstance(label, Integral) or isinstance(label, float | np.floating) and label.is_integer():
        return str(int(label))
    if isinstance(label, tuple):
        return f"({', '.join(map(text, label))})"
    return str(label)


def listed(labels: Any) -> list[Any]:
    return labels.tolist() if hasattr(labels, "tolist") else list(labels)


def whole_numbers(labels: Any) -> NDArray[np.int64] | None:
    """`labels` as an array, if all are integers of 64 bits."""
    if isinstance(labels, list):
        if all(type(label) is int and abs(label) < 2**63 for label in labels):
            return np.array(labels, dtype=np.int64)
    elif isinstance(kind := getattr(labels, "dtype", None), np.dtype) and (
        kind.kind in "iu" and np.can_cast(kind, np.int64) and np.ndim(labels) == 1
    ):
        return np.require(np.asarray(labels), np.int64, "A")
    return None


class Naming:
    """The labels of a file's vertices, which are their names."""

    def names_of(self, labels: Any) -> Names:
        numbers = whole_numbers(labels)
        return [self.name(label) for label in listed(labels)] if numbers is None else numbers

    def name(self, label: Any) -> str:
        # The cell (3, 4) of a map is called 3,4.
        return ",".join(map(text, label)) if isinstance(label, tuple) else text(label)

    def labels_of(self, names: list[str]) -> list[Hashable]:
        return list(names)

    @property
    def renamed(self) -> dict[Any, str]:
        """The name of each label that is text, and yet not its own name."""
        return {}


class Values(Naming):
    """The labels in columns of a frame, whose cells are read as a file's would be."""

    def __init__(self, columns: Iterable[Any]) -> None:
        self._columns = list(columns)

    def name(self, label: Any) -> str:
        return label if isinstance(label, str) else text(label)

    def labels_of(self, names: list[str]) -> list[Hashable]:
        return [self._by_name.get(name, name) for name in names]

    @cached_property
    def _by_name(self) -> dict[str, Hashable]:
        cells = (cell for column in self._columns for cell in listed(column.unique()))
        return {cell.strip() if isinstance(cell, str) else text(cell): cell for cell in cells}


class Labels(Naming):
    """A label for each vertex or row, in order. Different labels get different names."""

    def __init__(self, labels: Any) -> None:
        self._labels = copy(labels) if hasattr(labels, "dtype") else list(labels)
        self._numbers = whole_numbers(self._labels)

    @classmethod
    def positions(cls, count: int) -> Labels:
        return cls(np.arange(count))

    def __len__(self) -> int:
        return len(self._labels)

    @cached_property
    def values(self) -> list[Hashable]:
        return listed(self._labels)

    @cached_property
    def names(self) -> Names:
        return [self._names[it] for it in self.values] if self._numbers is None else self._numbers

    @cached_property
    def _names(self) -> dict[Hashable, str]:
        try:
            names = {label: text(label) for label in self.values}
        except TypeError as error:
            raise InputError(f"labels must be hashable: {error}") from None
        if len(set(names.values())) < len(names):
            names = {label: repr(label) for label in names}
        if len(set(names.values())) < len(names):
            names = {label: f"{label!r} #{index}" for index, label in enumerate(names)}
        return names

    def names_of(self, labels: Any) -> Names:
        if self._numbers is None:
            return [self.name(label) for label in listed(labels)]
        return super().names_of(labels)

    def name(self, label: Any) -> str:
        is_known = self._numbers is None and isinstance(label, Hashable) and label in self._names
        return self._names[label] if is_known else text(label)

    def labels_of(self, names: list[str]) -> list[Hashable]:
        if self._numbers is not None:
            return list(map(int, names))
        return [self._by_name[name] for name in names]

    @cached_property
    def _by_name(self) -> dict[str, Hashable]:
        return {name: label for label, name in self._names.items()}

    @cached_property
    def renamed(self) -> dict[Any, str]:
        names = self._names if self._numbers is None else {}
        return {it: name for it, name in names.items() if isinstance(it, str) and it != name}
