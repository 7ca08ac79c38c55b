"""Matrices, points and lists as NumPy and pandas hold them."""

from collections.abc import Callable
from itertools import combinations
from operator import methodcaller
from typing import Any

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import flp
from conftest import street

COSTS = np.random.default_rng(0).integers(1, 100, (9, 6))
PEOPLE = np.arange(1, 10)


def unaligned(array: np.ndarray) -> np.ndarray:
    return np.frombuffer(b"." + array.astype(float).tobytes(), offset=1).reshape(array.shape)


TYPES = ("u1", "i2", "u8", "f2", "f4", "g", ">f8", "O")
FORMS: dict[str, Callable[[np.ndarray], Any]] = {
    **{kind: methodcaller("astype", kind) for kind in TYPES},
    "fortran": lambda it: np.asfortranarray(it, dtype=float),
    "reversed": lambda it: it[::-1].astype(float)[::-1],
    "strided": lambda it: np.repeat(it.astype(float), 2, axis=-1)[..., ::2],
    "unaligned": unaligned,
    "field": lambda it: np.rec.fromarrays([it, it], dtype="u1,f8")["f1"],
    "list": np.ndarray.tolist,
    "nullable": lambda it: (pd.DataFrame if it.ndim == 2 else pd.Series)(it, dtype="Int64"),
}


@pytest.mark.parametrize("form", FORMS)
def test_any_layout_and_number_type(form: str) -> None:
    convert = FORMS[form]
    best = min(PEOPLE @ COSTS[:, pair].min(axis=1) for pair in combinations(range(6), 2))
    plan = flp.solve(flp.CostMatrix(convert(COSTS)), 2, weights=convert(PEOPLE))
    assert plan.cost == best == PEOPLE @ COSTS[:, plan.sites].min(axis=1)
    assert flp.distance(flp.Points(convert(COSTS)), 0, 8) == np.linalg.norm(COSTS[0] - COSTS[8])


def test_a_series_goes_by_label_and_an_array_by_position() -> None:
    matrix = flp.CostMatrix(pd.DataFrame([[0, 5], [5, 0]], index=[1, 0], columns=["x", "y"]))
    assert flp.solve(matrix, 1, weights=pd.Series([9, 1])).sites == ["y"]
    assert flp.solve(matrix, 1, weights=pd.Series([1, 9], [1, 0])).sites == ["y"]
    assert flp.solve(matrix, 1, weights=[9, 1]).sites == ["x"]
    assert flp.solve(matrix, 1, weights=np.array([[9], [1]])).sites == ["x"]


@pytest.mark.parametrize(
    "marks",
    [
        [4],
        {4},
        np.array([4]),
        np.array([4.0]),
        pd.Index([4]),
        pd.Series([4]),
        pd.DataFrame(index=[4]),
        pd.DataFrame({"node": [4]}),
        [True, False, False, False, False],
        list(np.arange(5) == 0),
        pd.Series([False, True], [0, 4]),
        pd.Series([None, True], [0, 4]),
        pd.Series([None, True], [0, 4], dtype="boolean"),
    ],
)
def test_sites_are_labels_or_a_mask(marks: object) -> None:
    assert flp.solve(street([4, 3, 2, 1, 0]), 1, candidates=marks).sites == [4]


def test_a_frame_of_sites_has_capacities_and_opening_costs() -> None:
    sites = pd.DataFrame({"capacity": [None, 2], "opening_cost": [1, 2]}, index=["e", "a"])
    frame = flp.solve(street(), candidates=sites, existing=[]).sites_frame()
    assert frame.opening_cost.to_dict() == {"a": 2, "e": 1}
    assert frame.load.to_dict() == {"a": 2, "e": 3}


def test_a_column_names_vertices_by_their_labels() -> None:
    graph = street([1, "1", (1, 2), " x", 5])
    rows = pd.DataFrame({"node": ["1", (1, 2), " x"], "weight": [5, 1, 1]})
    assert flp.solve(graph, 1, weights=rows).assignment == {"1": "1", (1, 2): "1", " x": "1"}


def test_rows_that_may_be_misread_or_missing_are_warned_of() -> None:
    with pytest.warns(flp.FlpWarning, match="row numbers were taken.*'where'"):
        flp.solve(street(range(3)), 1, weights=pd.DataFrame({"where": [2, 1], "weight": 1}))
    with pytest.warns(flp.FlpWarning, match="1 of the 9 rows"):
        assert list(flp.solve(flp.CostMatrix(COSTS), 1, weights={3: 1}).assignment) == [3]


def test_clients_keep_ids_of_their_own_beside_their_vertices() -> None:
    rows = pd.DataFrame({"id": [71, 72], "node": ["a", "e"], "weight": [1, 2]})
    frame = flp.solve(street(), 1, weights=rows).assignment_frame()
    assert frame.vertex.to_dict() == {71: "a", 72: "e"}


def test_a_missing_pair_cannot_be_used() -> None:
    costs = np.array([[1, 7], [np.inf, 7]])
    for missing in (costs, np.ma.masked_equal([[1, 7], [0, 7]], 0), sp.csr_array([[1, 7], [0, 7]])):
        assert flp.solve(flp.CostMatrix(missing), 1).sites == [1]
    with pytest.warns(flp.FlpWarning, match="1 pair has the cost NaN"):
        assert flp.solve(flp.CostMatrix([[1, 7], [np.nan, 7]]), 1).sites == [1]
    plan = flp.solve(flp.CostMatrix(costs), 1, objective="cover", radius=2)
    assert plan.assignment == {0: 0, 1: None}
    assert plan.assignment_frame().site.tolist() == [0, None]


def test_a_table_of_pairs_keeps_the_types_of_its_labels() -> None:
    pairs = pd.DataFrame({"client": [7, 7, 8], "site": ["01", "1", "01"], "cost": [2, 1, 2]})
    plan = flp.solve(pairs, 1, weights={8: 1, 7: 3})
    assert (plan.assignment, plan.cost) == ({7: "01", 8: "01"}, 8)


def test_a_frame_of_points_goes_by_its_index() -> None:
    points = pd.DataFrame({"id": [2, 0, 1], "x": [0, 10, 20], "y": 0, "people": [9, 1, 1]})
    assert flp.solve(points, 1, weights=points.people).sites == [0]
    assert flp.solve(points, 1, weights="people").sites == [0]
    assert flp.solve(points, 1, weights="people", column={"id": "id"}).sites == [2]
    with pytest.raises(ValueError, match="set_index"):
        flp.solve(points, 1, weights=points[["id", "people"]], column={"weight": "people"})


def test_sites_between_the_points_stay_there() -> None:
    plan = flp.solve(flp.Points([[0, 0], [6, 0]]), 1, candidates=np.array([[50, 50], [3, 4]]))
    assert (plan.sites, plan.cost) == ([1], 10)
    assert plan.sites_frame()[["x", "y"]].to_numpy().tolist() == [[3, 4]]
