"""GeoDataFrames, in their own coordinate systems."""

import geopandas as gpd
import networkx as nx
import osmnx as ox
import pandas as pd
import pytest

import flp
from conftest import FIXTURES

LOCAL = "+proj=aeqd +lat_0=47.6 +lon_0=5.2 +datum=WGS84 +units=m"
Town, Layer = nx.MultiDiGraph, gpd.GeoDataFrame


@pytest.mark.parametrize("crs", [3857, 2154, 32631, "ESRI:102014", LOCAL])
def test_the_answer_is_the_same_in_any_system(
    town: Town, homes: Layer, lots: Layer, crs: object
) -> None:
    expected = flp.solve(town, 4, weights=homes, candidates=lots)
    plan = flp.solve(town, 4, weights=homes.to_crs(crs), candidates=lots.to_crs(crs))
    assert plan.assignment == expected.assignment
    assert set(plan.sites) < set(lots.index) and list(plan.assignment) == list(homes.index)
    clients = plan.assignment_frame()
    assert clients.crs == plan.sites_frame().crs == homes.to_crs(crs).crs
    assert clients.geometry.distance(homes.to_crs(crs)).max() < 1


def test_frames_name_the_vertex_of_each_row(town: Town, homes: Layer, lots: Layer) -> None:
    town = ox.project_graph(town)
    plan = flp.solve(town, 3, weights=homes, candidates=lots)
    sites, clients = plan.sites_frame(), plan.assignment_frame()
    nodes = ox.graph_to_gdfs(town, edges=False)[["geometry"]]
    nearest = homes.to_crs(nodes.crs).sjoin_nearest(nodes, distance_col="snap")
    assert clients.vertex.to_dict() == nearest.osmid.to_dict()
    assert clients.snap_distance.tolist() == pytest.approx(nearest["snap"].tolist(), abs=0.01)
    for _, row in clients[::50].iterrows():
        way = nx.shortest_path_length(town, row.vertex, sites.vertex[row.site], weight="length")
        assert row["distance"] == pytest.approx(way)
    assert flp.solve(town, 3).sites_frame().crs == town.graph["crs"]


def test_labels_stay_with_their_rows_when_shuffled(town: Town, homes: Layer, lots: Layer) -> None:
    plan = flp.solve(town, 3, weights=homes, candidates=lots)
    again = flp.evaluate(
        town, lots.loc[plan.sites[::-1]], weights=homes.sample(frac=1, random_state=1)
    )
    assert (again.assignment, again.cost) == (plan.assignment, pytest.approx(plan.cost))


def test_changing_a_frame_later_does_not_change_the_plan(town: Town, homes: Layer) -> None:
    expected = flp.evaluate(town, [47, 167], weights=homes).assignment
    plan = flp.evaluate(town, [47, 167], weights=homes)
    homes.index = homes.index[::-1]
    assert plan.assignment == expected and len(set(expected.values())) == 2


def test_an_existing_site_does_not_pass_for_a_candidate(town: Town, lots: Layer) -> None:
    lots = lots.reset_index()
    assert 20 in flp.solve(town, 3, candidates=lots, existing=lots.loc[[20]]).sites
    other = lots.loc[[20]].reset_index(drop=True)
    with pytest.warns(flp.FlpWarning, match="also mean other places"):
        plan = flp.solve(town, 3, candidates=lots[:20], existing=other)
    assert plan.sites_frame().existing.to_dict()["existing", 0]
    with pytest.raises(ValueError, match="two sites have the label 0"):
        flp.evaluate(town, pd.concat([lots[:1], other]))


def test_polygons_with_a_named_weight_on_a_file_of_streets() -> None:
    streets, file = FIXTURES / "walkthrough/streets.zip", FIXTURES / "walkthrough/tracts.shp"
    tracts, column = gpd.read_file(file), {"weight": "POP2020"}
    plan = flp.solve(streets, 3, join=1, weights=tracts, column=column)
    assert plan.cost == flp.solve(streets, 3, join=1, weights=file, column=column).cost
    assert plan.assignment_frame().weight.to_dict() == tracts.POP2020.to_dict()
    assert (
        flp.solve(gpd.read_file(streets), 3, join=1, weights=tracts, column=column).cost
        == plan.cost
    )


def test_the_edges_of_osmnx_are_a_network(town: Town) -> None:
    nodes, edges = ox.graph_to_gdfs(town)
    plan = flp.solve(edges, 1, nodes=nodes, direction="to-site")
    expected = flp.solve(town, 1)
    assert (plan.assignment, plan.cost) == (expected.assignment, pytest.approx(expected.cost))
    assert plan.sites_frame().geometry.equals(expected.sites_frame().geometry)


def test_points_on_the_globe(homes: Layer) -> None:
    plan = flp.solve(homes, 3, weights="weight")
    flat = homes.to_crs(LOCAL)
    sites = flat.loc[list(plan.assignment.values())]
    assert plan.cost == pytest.approx(flat.weight @ flat.distance(sites, align=False), rel=0.005)
    assert flp.solve(flat, 3, weights="weight").sites_frame().crs == flat.crs
