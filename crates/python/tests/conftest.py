"""The invented town of `fixtures/`, as a notebook would hold it."""

from pathlib import Path

import geopandas as gpd
import networkx as nx
import pandas as pd
import pytest

ROOT = Path(__file__).parents[3]
FIXTURES = ROOT / "fixtures"


@pytest.fixture
def town() -> nx.MultiDiGraph:
    """As OSMnx gives a city, with some one-way streets and some parallel ones."""
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, x, y in pd.read_csv(FIXTURES / "town-nodes.csv").itertuples(index=False):
        graph.add_node(node, x=x, y=y)
    tags = {"highway": "residential", "maxspeed": "30"}
    for row, u, v, length, seconds in pd.read_csv(FIXTURES / "town.csv").itertuples():
        graph.add_edge(u, v, length=length, travel_time=seconds, **tags)
        if row % 9:
            graph.add_edge(v, u, length=length, travel_time=seconds, **tags)
        if row % 5 == 0:
            graph.add_edge(u, v, length=length * 1.2, travel_time=seconds * 0.5, **tags)
    return graph.subgraph(max(nx.strongly_connected_components(graph), key=len)).copy()


@pytest.fixture
def homes() -> gpd.GeoDataFrame:
    return _layer("town-customers.csv")


@pytest.fixture
def lots() -> gpd.GeoDataFrame:
    return _layer("town-candidates.csv").drop(columns="capacity")


def _layer(file: str) -> gpd.GeoDataFrame:
    rows = pd.read_csv(FIXTURES / file, index_col="id")
    points = gpd.points_from_xy(rows.pop("lon"), rows.pop("lat"), crs=4326)
    return gpd.GeoDataFrame(rows, geometry=points)


def street(labels: object = "abcde") -> nx.Graph:
    """a ─1─ b ─1─ c ─1─ d ─1─ e"""
    graph = nx.path_graph(labels)
    nx.set_edge_attributes(graph, 1.0, "length")
    return graph
