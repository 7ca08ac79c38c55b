//! Small stand-ins for real files that were once misread or refused.

use flp_graph::Space;
use flp_graph_io::ListKind::{Candidates, Sites, Weights};
use flp_graph_io::{Input, ListKind, Role, VertexList, read_with};

use crate::support::*;

fn case(path: &str, flags: &[&str]) -> Input {
    read_with(fixture("cases").join(path), &options(flags)).unwrap()
}

fn with_nodes(path: &str, nodes: &str, flags: &[&str]) -> Input {
    let cases = fixture("cases");
    read_with(cases.join(path), &options(flags).nodes(cases.join(nodes))).unwrap()
}

fn rows(input: &Input, path: &str, kind: ListKind) -> VertexList {
    input.read_list(fixture("cases").join(path), kind).unwrap()
}

#[track_caller]
fn assert_best(input: &Input, clients: Option<&VertexList>, site: &str, cost: f64) {
    let best = best_site(input, clients);
    assert_eq!(best.0, site);
    assert_near(best.1, cost, 0.05);
}

#[test]
fn weight_column() {
    let zones = case("weight-column/zones.csv", &["column weight=population"]);
    assert_best(&zones, zones.own_clients().unwrap().as_ref(), "a", 2144.2);
    assert_eq!(zones.readings()[0].column(Role::Weight), Some("population"));

    let zones = case("weight-column/zones.csv", &[]);
    let schools = rows(&zones, "weight-column/schools.geojson", Weights);
    assert_near(best_site(&zones, Some(&schools)).1, 714.7, 0.05);
    assert!(
        warns(schools.warnings(), "each row counts 1") && zones.own_clients().unwrap().is_none()
    );
    assert_eq!(schools.rows().next().unwrap().name, Some("one"));
}

#[test]
fn column_names() {
    assert_best(&case("column-names/net.dat", &[]), None, "2", 7.0);
    assert_best(&case("column-names/r.csv", &["column x=V1", "column y=V2"]), None, "1", 7.0);
}

#[test]
fn xy_degrees() {
    assert!(warns(case("xy-degrees/depots.csv", &[]).warnings(), "--crs"));
    let depots = case("xy-degrees/depots.csv", &["crs EPSG:4326"]);
    assert_best(&depots, None, "a", 14_935.9);
    assert_eq!((depots.warnings(), depots.unit()), (&[][..], Some("m")));
}

#[test]
fn one_row_swapped() {
    let stations = case("one-row-swapped/stations.csv", &[]);
    assert!(warns(stations.warnings(), "swapped") && warns(stations.warnings(), "\"s3\""));
}

#[test]
fn pgrouting() {
    let ways = case("pgrouting/ways.csv", &[]);
    assert_best(&ways, None, "1", 1493.7);
    assert_eq!((ways.cost_origin(), ways.unit()), ("column \"length_m\"", Some("m")));
    assert_best(&case("pgrouting/edges.csv", &[]), None, "3", 19.0);
    let arcs = case("pgrouting/edges.csv", &["directed", "whole"]);
    assert_eq!([distance(&arcs, "2", "3"), distance(&arcs, "3", "2")], [f64::INFINITY, 5.0]);
}

#[test]
fn blank_length() {
    let links = with_nodes("blank-length/link.csv", "blank-length/node.csv", &[]);
    assert_best(&links, None, "2", 7.0);
    assert!(warns(links.warnings(), "1 edge was given no length"));
}

#[test]
fn parking_capacity() {
    let parks = |flags| {
        let roads = with_nodes("parking-capacity/roads.csv", "parking-capacity/nodes.csv", flags);
        rows(&roads, "parking-capacity/carparks.geojson", Candidates)
    };
    let tagged = parks(&[]);
    assert_eq!(tagged.reading().column(Role::Capacity), Some("capacity"));
    assert!(warns(tagged.warnings(), "--column capacity="));
    assert_eq!(tagged.capacities(), [Some(4.0), None]);
    assert_eq!(parks(&["column capacity="]).capacities(), [None, None]);
}

#[test]
fn unjoined_lines() {
    assert!(warns(case("unjoined-lines/roads.geojson", &[]).warnings(), "--join"));
    assert_best(&case("unjoined-lines/roads.geojson", &["join 0"]), None, "100,0", 350.0);
}

#[test]
fn polygons_and_gis_files() {
    for path in [
        "polygons/tracts.geojson",
        "polygons/wkt.csv",
        "gis-files/pts.shp",
        "gis-files/pts.gpkg",
        "gis-files/pts.xlsx",
    ] {
        assert_eq!(best_site(&case(path, &[]), None).1, 700.0, "{path}");
    }
    assert_eq!(case("gis-files/pts.shp", &[]).files().count(), 5);
}

#[test]
fn crs() {
    let italy = case("crs/rdn2008.geojson", &[]);
    assert_near(distance(&italy, "A", "E"), 7870.0, 10.0);
    assert!(distance(&italy, "A", "E") < distance(&italy, "A", "N"));
    assert_eq!(case("crs/4647.geojson", &[]).vertex_count(), 2);
    assert_near(best_site(&case("crs/3857.geojson", &[]), None).1, 1110.0, 5.0);

    let tokyo = case("crs/tokyo.geojson", &[]);
    let drawn = tokyo.to_wgs84(tokyo.position(tokyo.vertex("a").unwrap()).unwrap()).unwrap();
    assert_near(drawn.x, 139.76, 1e-5);
    assert_near(drawn.y, 35.68, 1e-5);
}

#[test]
fn lists_in_another_system() {
    let roads = case("list-in-degrees/roads.geojson", &[]);
    let towns = rows(&roads, "list-in-degrees/rfc.geojson", Weights);
    let (site, cost) = best_site(&roads, Some(&towns));
    assert_eq!(format!("Newcastle@{site}"), placements(&roads, &towns)[1]);
    assert_near(cost, 278_439.0, 0.5);

    let homes = case("mixed-crs/homes.geojson", &[]);
    let site = rows(&homes, "mixed-crs/site.geojson", Sites);
    assert_eq!(placements(&homes, &site), ["0@1"]);
    assert_near(site.rows().next().unwrap().snap_distance, 0.0, 1e-3);
}

#[test]
fn graphml() {
    for (flags, length) in [(&[][..], 100.0), (&["cost length"], 100.0), (&["cost LENGTH"], 328.1)]
    {
        assert_eq!(distance(&case("graphml/two-lengths.graphml", flags), "a", "b"), length);
    }
    assert!(warns(case("graphml/gephi.graphml", &[]).warnings(), "--cost"));
    let towns = case("graphml/towns.graphml", &["column input.id=name"]);
    assert_best(&towns, Some(&rows(&towns, "graphml/w.csv", Weights)), "Hull", 0.0);

    let unnamed = case("graphml/towns.graphml", &[]);
    assert_eq!(unnamed.label(unnamed.vertex("n2").unwrap()), Some("Hull"));
    let error = unnamed.read_list(fixture("cases/graphml/w.csv"), Weights).unwrap_err();
    assert!(error.to_string().contains("--column input.id=name"), "{error}");
}

#[test]
fn osm() {
    for (name, network) in [
        ("mv-agricultural", "network drive"),
        ("bollard", "network drive"),
        ("motorroad", "network walk"),
    ] {
        let roads = case(&format!("osm-access/{name}.osm.pbf"), &[network]);
        assert_near(distance(&roads, "1", "3"), 1254.9, 0.05);
    }
    assert_eq!(case("osm-access/locations-on-ways.osm.pbf", &[]).vertex_count(), 4);
    assert_best(&case("osm-xml/map.osm", &[]), None, "2", 142.9);
}

#[test]
fn tntp() {
    assert_best(&case("tntp/tiny_net.tntp", &[]), None, "2", 7.0);
}

#[test]
fn ros() {
    assert!(warns(case("ros-unknown/room.yaml", &[]).warnings(), "--unknown blocked"));
    let room = case("ros-unknown/room.yaml", &["unknown blocked"]);
    assert_best(&room, None, "3,3", 9.657);
    assert_eq!(room.warnings(), []);
    for name in ["zero", "bmp"] {
        assert_eq!(case(&format!("ros-rules/{name}.yaml"), &[]).vertex_count(), 3);
    }
}

#[test]
fn terrain_and_water() {
    assert_best(&case("terrain/w.map", &[]), None, "1,0", 2.0);
    let queries = case("water/w.map", &[]).read_pairs(fixture("cases/water/w.map.scen")).unwrap();
    let on_land: Vec<_> = queries.pairs.iter().map(|pair| pair.start.vertex.is_some()).collect();
    assert_eq!((on_land, queries.pairs[1].goal.water), (vec![true, false], Some([2, 1])));
    assert!(warns(&queries.warnings, "1 query has an end on water"));
}

/// The fingerprints are those in the embeddings that version 0.1.0 saves.
#[test]
fn the_first_releases_graphs_can_still_be_built() {
    for (path, flags, fingerprint) in [
        ("pgrouting/ways.csv", &[][..], 0x4866_29d3_4fc3_4fed),
        ("crs/rdn2008.geojson", &[][..], 0xfa8c_c0b0_f22c_75d4),
        ("crs/3857.geojson", &[][..], 0x0cd1_dc66_54fa_b1ad),
        ("graphml/two-lengths.graphml", &[][..], 0x8d6f_92ef_47f3_cc6e),
        ("osm-access/bollard.osm.pbf", &[][..], 0xbf4d_6a32_2e2a_7054),
        ("osm-access/mv-agricultural.osm.pbf", &[][..], 0xbf4d_6a32_2e2a_7054),
        ("osm-access/motorroad.osm.pbf", &["network walk"][..], 0xbf4d_6a32_2e2a_7054),
    ] {
        let (old, new) = (case(path, &[flags, &["first-release"]].concat()), case(path, flags));
        assert_eq!(old.fingerprint(), fingerprint, "{path}");
        assert_ne!(new.fingerprint(), fingerprint, "{path}");
        for (vertex, counterpart) in
            flp_graph::Vertex::all(new.vertex_count()).zip(new.counterparts(&old))
        {
            let name = new.name(vertex).unwrap();
            assert!(old.name(counterpart).unwrap() == name || old.vertex(&name).is_err(), "{path}");
        }
    }
}

#[test]
fn a_new_vertex_stands_on_its_nearest_old_neighbour() {
    let (old, new) =
        (parse("e.csv", "u,v\nb,a\n").unwrap(), parse("e.csv", "u,v\na,b\nb,c\n").unwrap());
    assert_eq!(Vec::from_iter(new.counterparts(&old).into_iter().map(|it| it.index())), [1, 0, 0]);
}
