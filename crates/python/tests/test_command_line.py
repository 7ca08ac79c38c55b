"""One seed and one input give one plan, from Python and from the `flp` program."""

import inspect
import json
import os
import re
import subprocess
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd
import pytest

import flp
from conftest import FIXTURES, ROOT

PROGRAM = Path(os.environ.get("FLP_PROGRAM", ROOT / "target/debug/flp"))
pytestmark = pytest.mark.skipif(not PROGRAM.exists(), reason="run `cargo build -p flp-cli` first")

FILES = {
    "nodes": FIXTURES / "town-nodes.csv",
    "weights": FIXTURES / "town-customers.csv",
}
QUESTIONS = [
    {"k": 6},
    {"k": 6, "method": "fastmap"},
    {"k": 12, "method": "fastmap", "kmeans": "linfa"},
    {"k": 5, "capacity": 600},
    {"k": 4, "objective": "centre"},
    {"k": 4, "objective": "cover", "radius": 500},
    {"objective": "fewest", "radius": 700},
    {"opening_cost": 40000, "bound": True},
]


def printed(command: str, input: Path, **options: object) -> Any:
    words = [PROGRAM, command, input, "--json"]
    for key, value in options.items():
        flag = "-k" if key == "k" else f"--{key.replace('_', '-')}"
        words += [flag] if value is True else [flag, str(value)]
    return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)


def ids(answer: dict[str, Any]) -> list[str]:
    return [site["id"] for site in answer["facilities"]]


@pytest.mark.parametrize("question", QUESTIONS, ids=str)
def test_a_town_as_files_frames_or_a_graph(question: dict[str, Any], tmp_path: Path) -> None:
    options, roads = {**question, "seed": 3}, FIXTURES / "town.csv"
    expected = printed("solve", roads, **FILES, **options, assignment=tmp_path / "a.csv")
    assert flp.solve(roads, **FILES, **options).to_dict() == expected

    edges, nodes = pd.read_csv(roads), pd.read_csv(FILES["nodes"], index_col="id")
    weights = pd.read_csv(FILES["weights"], index_col="id")
    graph = nx.from_pandas_edgelist(edges, edge_attr="length")
    nx.set_node_attributes(graph, nodes.to_dict("index"))
    assignment = pd.read_csv(tmp_path / "a.csv", index_col="id").facility.to_dict()
    for plan in (
        flp.solve(graph, weights=weights, **options),
        flp.solve(edges, nodes=nodes.reset_index(), weights=weights, **options),
    ):
        assert plan.sites == list(map(int, ids(expected)))
        assert (plan.cost, plan.lower_bound) == (expected["cost"], expected["lower_bound"])
        assert plan.assignment == assignment


@pytest.mark.parametrize(
    "question",
    [
        {"k": 5},
        {"k": 5, "objective": "centre"},
        {"k": 5, "objective": "cover", "radius": 6},
        {"objective": "fewest", "radius": 9},
        {"opening_cost": 30},
    ],
    ids=str,
)
def test_points_and_their_matrix(question: dict[str, Any], tmp_path: Path) -> None:
    points = pd.read_csv(FIXTURES / "points.csv")[["x", "y"]]
    points.to_csv(tmp_path / "points.csv", index=False)
    x, y = (points[axis].to_numpy() for axis in "xy")
    matrix = pd.DataFrame(((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2) ** 0.5)
    matrix.to_csv(tmp_path / "matrix.csv", index_label="id")
    for given, file, options in (
        (flp.Points(points.to_numpy()), "points.csv", {}),
        (flp.CostMatrix(matrix), "matrix.csv", {"format": "matrix"}),
    ):
        plan = flp.solve(given, **question)
        assert plan.to_dict() == printed("solve", tmp_path / file, **question, **options)
        assert plan.sites == list(map(int, ids(plan.to_dict())))


@pytest.mark.parametrize("command", ["solve", "evaluate", "compare", "embed"])
def test_every_option_is_a_keyword(command: str) -> None:
    usage = subprocess.check_output([PROGRAM, command, "--help"], text=True)
    options = set(re.findall(r"^ +(?:-\w, )?--([a-z-]+)", usage, re.MULTILINE))
    function = getattr(flp, command)
    signature = inspect.signature(function).parameters
    shared = getattr(flp._keywords, signature["options"].annotation[len("Unpack[") : -1])
    missing = {it.replace("-", "_") for it in options} - {*signature, *shared.__annotations__}
    assert len(options) > 10 and missing <= {"help", "json", "quiet", "seed"}


def test_sweep_and_compare() -> None:
    village = FIXTURES / "village.gr"
    sweep, runs = flp.sweep(village, range(2, 5)), printed("sweep", village, k="2..4")["runs"]
    assert [{"k": k, **plan.to_dict()} for k, plan in sweep.items()] == runs
    costs = {it["method"]: it["cost"] for it in printed("compare", village, k=2)["methods"]}
    assert {method: plan.cost for method, plan in flp.compare(village, 2).items()} == costs
