"""What the functions give back."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import flp
from conftest import FIXTURES, street


def test_a_plan_reads_well(town: nx.MultiDiGraph) -> None:
    plan = flp.solve(street(), 1, method="exact")
    assert repr(plan) == "<flp.Plan: 1 site, median cost 6, optimal>"
    assert (plan.lower_bound, plan.gap, plan._repr_png_()) == (6, 0, None)
    assert plan.sites_frame().loc["c", ["clients", "max_distance"]].tolist() == [5, 2]
    plan = flp.solve(town, 3, cost="travel_time")
    assert plan._repr_png_().startswith(b"\x89PNG") and b"<svg" in plan.picture("svg")
    assert "travel_time" in str(plan) and "--" not in str(plan)
    assert {"x", "y"} < set(plan.sites_frame(geometry=False))


def test_files_are_written_but_never_over_an_input(town: nx.MultiDiGraph, tmp_path: Path) -> None:
    plan = flp.solve(town, 2, geojson=tmp_path / "plan.geojson")
    assert len(json.loads((tmp_path / "plan.geojson").read_text())["features"]) == len(town) + 2
    plan.save(assignment=tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text().count("\n") == len(town) + 1
    (roads := tmp_path / "roads.csv").write_text("source,target\na,b\n")
    with pytest.raises(ValueError, match="input"):
        flp.solve(roads, 1, assignment=roads)
    assert roads.read_text() == "source,target\na,b\n"


def test_evaluation_coverage_and_meetings() -> None:
    plan = flp.evaluate(street(), ["a", "d"], radius=0)
    assert (plan.cost, plan.covered_weight, plan.total_weight) == (3, 2, 5)
    assert plan.assignment_frame().query("covered").index.tolist() == ["a", "d"]
    assert flp.solve(street(), agents=["a", "d", "e"]).assignment == dict.fromkeys("ade", "d")


def test_a_sweep_has_a_plan_for_each_k() -> None:
    sweep = flp.sweep(street(), (1, 3))
    assert sweep.to_frame().cost.to_dict() == {1: 6, 2: 3, 3: 2}
    assert sweep[1].sites == ["c"] and sweep._repr_png_().startswith(b"\x89PNG")


def test_a_comparison_lists_skipped_methods_too() -> None:
    comparison = flp.compare(street(), 2, capacity=3)
    assert "pam" not in comparison and comparison["exact"].cost == 3
    assert comparison.to_frame().status["pam"] == "skipped"
    with pytest.raises(flp.UnsolvedError, match="pam has no cost"):
        flp.compare(street(), 2, capacity=3, max_excess={"pam": 1})


def test_an_embedding_has_a_row_per_node_in_order(tmp_path: Path) -> None:
    graph = nx.Graph()
    graph.add_node("isle")
    graph.add_edge("b", "a", length=50)
    rows, labels = flp.embed(graph, return_labels=True, output=tmp_path / "saved")
    assert labels == ["isle", "b", "a"] and np.isnan(rows[0]).all()
    assert ((rows[1] - rows[2]) ** 2).sum() == pytest.approx(50)
    assert flp.solve(graph, 1, embedding=tmp_path / "saved").cost == 50


def test_any_angle_distances_are_straight_in_the_open(tmp_path: Path) -> None:
    (field := tmp_path / "field.map").write_text(
        "type octile\nheight 5\nwidth 5\nmap\n" + ".....\n" * 5
    )
    assert flp.distance(field, (0, 0), (3, 4), metric="any-angle") == 5
    assert flp.distance(field, (0, 0), (3, 4)) == pytest.approx(3 * 2**0.5 + 1)
    assert len(flp.distance(FIXTURES / "rooms.map", pairs=FIXTURES / "rooms.map.scen")) == 20
