"""The parts of the paper's method that are of use alone."""

from __future__ import annotations

import os
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from flp import _native
from flp._arrays import Floats, is_frame
from flp._errors import InputError, translated, warn
from flp._frames import native_frame
from flp._inputs import Input, read
from flp._keywords import Embedding, Path, Reading, checked
from flp._labels import Labels, listed

if TYPE_CHECKING:
    from typing_extensions import Unpack


@overload
def embed(
    input: Any,
    dims: int = 10,
    *,
    output: Path | None = None,
    return_labels: Literal[False] = False,
    **options: Unpack[Embedding],
) -> Floats: ...
@overload
def embed(
    input: Any,
    dims: int = 10,
    *,
    output: Path | None = None,
    return_labels: Literal[True],
    **options: Unpack[Embedding],
) -> tuple[Floats, list[Hashable]]: ...
def embed(
    input: Any,
    dims: int = 10,
    *,
    output: Path | None = None,
    return_labels: bool = False,
    **options: Unpack[Embedding],
) -> Floats | tuple[Floats, list[Hashable]]:
    """The FastMap embedding: a row per vertex, of at most `dims` coordinates.

    The *square* of the straight line between two rows estimates the distance of their vertices.
    Rows are in the input's order, and NaN for a vertex outside the largest component. A file's
    rows are those of that component, and `return_labels` tells whose they are. `output` saves the
    embedding for `solve(embedding=...)`.
    """
    keywords = {**checked("embed", options, Embedding), "dims": dims, "output": output}
    with translated():
        source = read(input, keywords)
        warn(source.costs.warnings)
        rows = source.costs.embed(keywords)
    labels = source.clients.labels_of(source.costs.names())
    if isinstance(source.clients, Labels) and labels != source.clients.values:
        position = {label: index for index, label in enumerate(source.clients.values)}
        kept, rows = rows, np.full((len(position), rows.shape[1]), np.nan)
        rows[[position[label] for label in labels]] = kept
        labels = source.clients.values
    return (rows, labels) if return_labels else rows


@overload
def distance(
    input: Any, source: Hashable, target: Hashable, **options: Unpack[Reading]
) -> float: ...
@overload
def distance(input: Any, *, pairs: Any, **options: Unpack[Reading]) -> Floats: ...
def distance(
    input: Any,
    source: Hashable = None,
    target: Hashable = None,
    *,
    pairs: Any = None,
    **options: Unpack[Reading],
) -> float | Floats:
    """The shortest distance from `source` to `target`, or an array of those of `pairs`.

    `pairs` is a list of (source, target), a DataFrame with those columns, or the path of such a
    file or of a MovingAI scenario. On a map a vertex is `(x, y)`, and `metric="any-angle"` measures
    with Anya. Where there is no path, the distance is infinite.
    """
    keywords = {"components": "all", **checked("distance", options, Reading)}
    if [source is None, target is None] != [pairs is not None] * 2:
        raise InputError("give either a source and a target, or `pairs=[(source, target), ...]`")
    with translated():
        costs = read(input, keywords)
        table = _pairs([(source, target)] if pairs is None else pairs, costs)
        distances, warnings = costs.costs.distances(table, keywords)
    warn(warnings)
    return float(distances[0]) if pairs is None else distances


def _pairs(pairs: Any, costs: Input) -> Any:
    if isinstance(pairs, str | os.PathLike):
        return pairs
    if is_frame(pairs):
        return native_frame("pairs", pairs, Labels(pairs.index).names, costs.clients)
    if isinstance(pairs, np.ndarray) and pairs.shape[1:] == (2,):
        sources, targets = pairs.T
    else:
        try:
            rows = [(source, target) for source, target in listed(pairs)]
        except (TypeError, ValueError):
            raise InputError("each of the pairs must be a source and a target") from None
        sources, targets = ([row[end] for row in rows] for end in (0, 1))
    ends = [("source", costs.clients.names_of(sources)), ("target", costs.sites.names_of(targets))]
    return _native.Frame("pairs", None, ends)
