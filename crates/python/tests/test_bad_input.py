"""Each mistake is a ValueError, in the user's labels and keywords."""

from collections.abc import Callable

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from shapely import Point

import flp
from conftest import FIXTURES, street
from flp import CostMatrix, Points, solve

NAN = float("nan")


def edge(**attributes: object) -> nx.Graph:
    graph = street()
    graph.add_edge("e", "f", **attributes)
    return graph


def layer(*shapes: Point | None) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame({"weight": 1}, ["Ann"] * len(shapes), geometry=list(shapes), crs=4326)


def village(**options: object) -> flp.Plan:
    return solve(FIXTURES / "village.graphml", 1, **options)


MISTAKES: list[tuple[Callable[[], object], str]] = [
    (lambda: solve(edge(length=NAN), 1), '"e" to "f", the length is NaN'),
    (lambda: solve(edge(length=-1), 1), '"e" to "f", the length is -1'),
    (lambda: solve(edge(length=np.inf), 1), '"e" to "f", the length is inf'),
    (lambda: solve(edge(length=[1, 2]), 1), "'e' to 'f' has the 'length' [1, 2]"),
    (lambda: solve(edge(), 1), "'e' to 'f' has no attribute 'length'"),
    (lambda: solve(street(), 1, cost="time"), "numeric attributes are: 'length'"),
    (lambda: solve(nx.Graph(), 1), "empty"),
    (lambda: solve(nx.DiGraph([(1, 2)]), 1), "direction='ignore'"),
    (lambda: solve(sp.csr_array([[0, -1], [-1, 0]]), 1), "the length is -1"),
    (lambda: solve(sp.csr_array([[0, NAN], [NAN, 0]]), 1), "NaN"),
    (lambda: solve(sp.csr_array((2, 3)), 1), "flp.CostMatrix"),
    (lambda: solve(sp.csr_array((0, 0)), 1), "empty"),
    (lambda: solve(np.ones((2, 2)), 1), "flp.CostMatrix(array) or flp.Points(array)"),
    (lambda: solve("absent.csv", 1), "absent.csv"),
    (lambda: solve(pd.DataFrame(), 1), "the frame"),
    (lambda: solve(pd.DataFrame([[1, 2]]), 1, format="matrix"), "flp.CostMatrix(frame)"),
    (lambda: solve(layer(), 1), "empty"),
    (
        lambda: solve(CostMatrix([[1, -2]], ["Ann"], "xy"), 1),
        '"Ann" has the cost -2.0 at the site "y"',
    ),
    (lambda: solve(CostMatrix([[1], [NAN]], ["Ann", "Bo"]), 1), "Bo"),
    (lambda: solve(CostMatrix(np.empty((0, 3))), 1), "empty"),
    (lambda: solve(CostMatrix([[1], [2]], "aa"), 1), 'two clients have the id "a"'),
    (lambda: CostMatrix([[1, 2], [3]]), "real numbers"),
    (lambda: CostMatrix([[1j]]), "real numbers"),
    (lambda: CostMatrix([1, 2]), "rows and columns"),
    (lambda: CostMatrix([[1, 2]], sites="x"), "1 labels for 2 sites"),
    (lambda: solve(Points([[0, NAN]], ["Ann"]), 1), "Ann"),
    (lambda: solve(Points(np.empty((0, 2))), 1), "empty"),
    (lambda: solve(Points([[0, 99]], crs=4326), 1), "not on Earth"),
    (lambda: solve(street(), 1, weights=[1, 2]), "there are 2 weights, and the input has 5"),
    (lambda: solve(street(), 1, weights=[1, 1, NAN, 1, 1]), '"c"'),
    (lambda: solve(street(), 1, weights={"a": -1}), '"a", the weight is -1'),
    (lambda: solve(street(), 1, weights={"a": None}), '"a"'),
    (lambda: solve(street(), 1, weights={"z": 1}), '"z"'),
    (lambda: solve(street(), 1, weights=pd.Series([1] * 5)), '"0"'),
    (lambda: solve(street(), 1, weights=pd.DataFrame({"weight": [NAN]}, ["a"])), '"a"'),
    (lambda: solve(street(), 1, weights={}), "empty"),
    (lambda: solve(street(), 1, weights=[0] * 5), "all weights are 0"),
    (lambda: solve(street(), 1, weights="people"), "'people': that is no file"),
    (lambda: solve(street(), 1, candidates=["z"]), '"z"'),
    (lambda: solve(street(), 1, candidates=[]), "empty"),
    (lambda: solve(street(), 1, candidates=[True]), "there are 1 flags"),
    (lambda: solve(street(), 1, candidates=[True, "a"]), "both flags and labels"),
    (lambda: solve(street(range(4)), 2, existing=np.array([0, 0, 1, 0])), "needs booleans"),
    (lambda: solve(street(), 1, existing=3), "of the type int"),
    (lambda: solve(street(), 1, existing=np.int64(3)), "of the type int64"),
    (lambda: solve(street(), 1, weights=layer(Point(0, 0))), "no coordinates"),
    (lambda: village(weights=[1] * 9), "by label"),
    (lambda: village(weights=layer(None)), '"Ann"'),
    (lambda: village(weights=layer(Point())), '"Ann"'),
    (lambda: village(weights=layer(Point(47.6, 5.2))), '"Ann"'),
    (lambda: village(plot="absent/plan.png"), "absent"),
    (lambda: solve(street()), "`k"),
    (lambda: solve(street(), 0), "0"),
    (lambda: solve(street(), -1), "k is -1"),
    (lambda: solve(street(), 2.5), "k is 2.5"),
    (lambda: solve(street(), 6), "6"),
    (lambda: solve(street(), 1, objective="mean"), "'median', 'centre'"),
    (lambda: solve(street(), 1, objective="cover"), "`radius"),
    (lambda: solve(street(), 1, radius=NAN), "radius is nan"),
    (lambda: solve(street(), 1, time_limit=-1), "time_limit is -1"),
    (lambda: solve(street(), 1, capacity=[1, 2]), "one number for all sites"),
    (lambda: solve(street(), 1, threads=0), "threads is 0"),
    (lambda: flp.evaluate(street(), []), "empty"),
    (lambda: flp.sweep(street(), [1, 2, 3]), "range(2, 21)"),
    (lambda: flp.sweep(street(), range(3, 3)), "k is range(3, 3)"),
    (lambda: flp.compare(street(), 1, methods=["best"]), "'best' is no method"),
    (lambda: flp.distance(street(), "a", "z"), '"z"'),
    (lambda: flp.distance(street(), "a"), "a source and a target"),
    (lambda: flp.embed(street(), 0), "dims is 0"),
    (lambda: flp.embed(CostMatrix([[1]])), "table"),
]


@pytest.mark.parametrize(("mistake", "words"), MISTAKES, ids=[words for _, words in MISTAKES])
def test_a_mistake_is_named(mistake: Callable[[], object], words: str) -> None:
    with pytest.raises(ValueError) as caught:
        mistake()
    assert words in str(caught.value) and " --" not in str(caught.value)
    assert isinstance(caught.value, flp.InputError | flp.UnsolvedError)


def test_too_little_capacity_is_unsolved() -> None:
    with pytest.raises(flp.UnsolvedError, match="capacity"):
        solve(street(), 2, capacity=2)


def test_a_misspelt_keyword_gets_a_hint() -> None:
    with pytest.raises(TypeError, match="did you mean 'weights'"):
        solve(street(), 1, weight="people")
