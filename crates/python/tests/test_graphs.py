"""NetworkX graphs and SciPy matrices."""

import os
from pathlib import Path

import networkx as nx
import numpy as np
import osmnx as ox
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import dijkstra

import flp
from conftest import street


def check_against_networkx(graph: nx.MultiDiGraph, cost: str) -> None:
    for direction, walked in ((None, graph.reverse()), ("from-site", graph)):
        plan = flp.solve(graph, 5, cost=cost, direction=direction)
        distances = nx.multi_source_dijkstra_path_length(walked, plan.sites, weight=cost)
        assert plan.cost == pytest.approx(sum(distances.values()), rel=1e-12)
        assert plan.assignment_frame()["distance"].to_dict() == pytest.approx(distances, rel=1e-12)
        for client, site in list(plan.assignment.items())[::40]:
            way = nx.shortest_path_length(walked, site, client, weight=cost)
            assert way == pytest.approx(distances[client], rel=1e-12)


@pytest.mark.parametrize("cost", ["length", "travel_time"])
def test_costs_on_one_way_streets_are_those_of_networkx(town: nx.MultiDiGraph, cost: str) -> None:
    check_against_networkx(town, cost)


@pytest.mark.skipif("FLP_DATA" not in os.environ, reason="FLP_DATA is not set")
@pytest.mark.parametrize("city", ["piedmont", "chandler-az"])
def test_costs_in_a_real_city_are_those_of_networkx(city: str) -> None:
    graph = ox.load_graphml(Path(os.environ["FLP_DATA"], "roads", f"{city}.graphml"))
    check_against_networkx(ox.truncate.largest_component(graph, strongly=True), "length")


def test_distances_follow_the_direction(town: nx.MultiDiGraph) -> None:
    pairs = np.random.default_rng(0).choice(list(town), (20, 2))
    there, back = (
        np.array([nx.shortest_path_length(town, *pair, weight="length") for pair in ends])
        for ends in (pairs, pairs[:, ::-1])
    )
    assert flp.distance(town, pairs=pairs) == pytest.approx(there)
    assert flp.distance(town, pairs=pairs, direction="round-trip") == pytest.approx(there + back)
    assert not np.allclose(there, back)


@pytest.mark.parametrize(
    "labels",
    [
        [(0, 0), (0, 1), (1, "a"), ((2, 2), 3), ()],
        [1, "1", "(1)", (1,), "'1'"],
        ["007", "7", "7.0", " 7", "7 "],
        ["", " ", "a,b", 'say "x"', "two\nlines"],
        ["NA", "nan", "null", "#", "Total"],
        [0.5, -1.0, 1e300, float("inf"), 2**70],
        [np.int64(5), np.int64(4), np.uint8(3), 2, True],
        [frozenset([1]), b"1", object(), object(), "\ud800"],
        [-1, -2, 2**62, 10, 0],
    ],
    ids=lambda labels: ascii(labels[:2]),
)
def test_any_hashable_label_comes_back(labels: list[object]) -> None:
    graph = street(labels)
    for index, label in enumerate(labels):
        weights = {it: 9 if it is label else 1 for it in reversed(labels)}
        plan = flp.solve(graph, 1, weights=weights)
        assert plan.assignment == dict.fromkeys(labels, label)
        assert flp.solve(graph, 1, candidates=[label] if label is not True else [1]).sites == [
            label
        ]
        assert flp.distance(graph, labels[0], label) == index


def test_node_attributes_give_weights_and_mark_sites() -> None:
    graph = street()
    nx.set_node_attributes(graph, {"a": "10", "b": 1, "e": 2.0}, "people")
    nx.set_node_attributes(graph, {"a": np.nan, "b": "False", "c": True, "d": 1, "e": 0}, "lot")
    with pytest.warns(flp.FlpWarning, match="no clients: 2 of 5"):
        plan = flp.solve(graph, 1, weights="people", candidates="lot")
    assert (plan.assignment, plan.cost) == (dict.fromkeys("abe", "c"), 25)


def test_guesses_are_warned_of() -> None:
    graph = nx.Graph([("a", "b", {"minutes": 5})])
    with pytest.warns(flp.FlpWarning, match="each counts 1.*'minutes'"):
        assert flp.solve(graph, 1).cost == 1
    graph = street()
    nx.set_node_attributes(graph, {it: {"x": [1, 2, 3], "y": 0} for it in graph})
    with pytest.warns(flp.FlpWarning, match="no coordinates"):
        assert flp.solve(graph, 1).sites == ["c"]


def test_an_island_is_dropped_with_a_warning_or_served() -> None:
    graph = street()
    graph.add_node("isle")
    with pytest.warns(flp.FlpWarning, match="components='all'") as caught:
        plan = flp.solve(graph, 1)
    assert "isle" not in plan.assignment and plan.warnings == [str(it.message) for it in caught]
    assert caught[0].filename == __file__
    assert flp.solve(graph, 2, components="all").sites == ["c", "isle"]
    assert flp.distance(graph, "a", "isle") == np.inf


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
@pytest.mark.parametrize("is_symmetric", [False, True])
def test_a_sparse_matrix_is_the_graph_that_scipy_sees(form: str, is_symmetric: bool) -> None:
    random = np.random.default_rng(1)
    lengths = random.integers(1, 50, (12, 12)) * (random.random((12, 12)) < 0.3)
    lengths[np.arange(12), np.arange(1, 13) % 12] = 60
    lengths = np.maximum(lengths, lengths.T) if is_symmetric else lengths
    plan = flp.solve(sp.coo_array(lengths).asformat(form), 1)
    assert plan.cost == dijkstra(lengths).sum(axis=0).min()


def test_a_stored_zero_is_an_edge_and_a_repeat_is_warned_of() -> None:
    matrix = sp.coo_matrix(([0, 2, 3], ([0, 1, 1], [1, 2, 2])), shape=(3, 3))
    with pytest.warns(flp.FlpWarning, match="adds those up"):
        assert flp.distance(matrix, 0, 2) == 5
    assert matrix.nnz == 3
