"""The examples in the documentation run, and give what it says."""

import doctest
import re
import shutil
from pathlib import Path
from typing import Any

import networkx as nx
import osmnx as ox
import pytest

import flp
from conftest import FIXTURES, ROOT


def run(page: str) -> dict[str, Any]:
    names: dict[str, Any] = {}
    for block in re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL):
        exec(block, names)
    return names


def test_the_manual(town: nx.MultiDiGraph, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(ox, "graph_from_place", lambda *_, **__: town)
    monkeypatch.chdir(shutil.copytree(FIXTURES / "walkthrough", tmp_path / "files"))
    names = run("docs/python.md")
    assert len(names["plan"].sites) == 5 and set(names["served"].site) == set(names["plan"].sites)
    assert Path("plan.png").exists() and Path("served.gpkg").exists()
    assert (names["stores"].assignment, names["stores"].cost) == ({"Ann": "mill", "Bo": "mill"}, 19)


def test_the_readme_and_the_docstring() -> None:
    assert run("crates/python/README.md")["plan"].sites == [(2, 2)]
    assert doctest.testmod(flp) == (0, 2)
