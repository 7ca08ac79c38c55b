//! Published files, from the folder that `FLP_DATA` names.

use std::path::PathBuf;

use flp_graph::{GridRule, Space};
use flp_graph_io::{ListKind, ReadOptions, read, read_capacitated, read_with};

use crate::support::*;

fn data() -> Option<PathBuf> {
    let folder = std::env::var_os("FLP_DATA").map(PathBuf::from);
    if folder.is_none() {
        eprintln!("skipped: FLP_DATA is not set");
    }
    folder
}

#[test]
fn the_papers_maps_have_their_sizes() {
    let Some(data) = data() else { return };
    let table = std::fs::read_to_string(data.join("reference/paper-maps.csv")).unwrap();
    for row in table.lines().skip(1) {
        let row: Vec<_> = row.split(',').collect();
        let path = data.join(format!("movingai/{}.map", row[1]));
        let map = read_with(path, &ReadOptions::default().grid(GridRule::Corners)).unwrap();
        assert_eq!(size(&map).map(|count| count.to_string())[..2], row[2..4], "{}", row[1]);
    }
}

#[test]
fn scenarios_fit_their_maps() {
    let Some(data) = data() else { return };
    for name in [
        "movingai/den009d",
        "movingai/Shanghai_0_256",
        "anyangle/AR0500SR",
        "anyangle/random512-20-0",
    ] {
        let whole = ReadOptions::default().whole_input(true);
        let map = read_with(data.join(format!("{name}.map")), &whole).unwrap();
        let queries = map.read_pairs(data.join(format!("{name}.map.scen"))).unwrap();
        assert!(queries.pairs.len() > 100 && queries.warnings.is_empty(), "{name}");
        for pair in queries.pairs.iter().step_by(20).filter(|_| name.starts_with("movingai")) {
            let [start, goal] =
                [pair.start, pair.goal].map(|end| map.name(end.vertex.unwrap()).unwrap());
            assert_near(distance(&map, &start, &goal), pair.length.unwrap(), 1e-3);
        }
    }
}

#[test]
fn or_library_and_tsplib() {
    let Some(data) = data() else { return };
    let pmed = read(data.join("orlib/pmed1.txt")).unwrap();
    let to_sites = |client: usize| {
        ["7", "13", "65", "91", "99"].map(|site| distance(&pmed, site, &client.to_string()))
    };
    let cost: f64 =
        (1..=100).map(|client| to_sites(client).into_iter().fold(f64::MAX, f64::min)).sum();
    assert_eq!((pmed.stated_k(), cost), (Some(5), 5819.0));
    assert_eq!(read_capacitated(data.join("orlib/pmedcap1.txt")).unwrap().len(), 20);
    for (name, points) in [("fl1400", 1400), ("pcb3038", 3038), ("usa13509", 13509)] {
        assert_eq!(read(data.join(format!("tsplib/{name}.tsp"))).unwrap().vertex_count(), points);
    }
}

/// NetworkX's sums from one vertex and to it, on the part that it can both reach and be reached
/// from. In Gold Coast's, no path passes a zone.
#[cfg(all(feature = "graphml", feature = "osm"))]
#[test]
fn directed_networks_have_the_distances_of_networkx() {
    let Some(data) = data() else { return };
    for (name, vertices, source, sums) in [
        ("piedmont.graphml", 348, "10232094660", [892_534.597, 911_604.686]),
        ("rome99.gr", 3353, "1", [116_006_476.0, 117_398_828.0]),
        ("monaco.osm.pbf", 12373, "1023121028", [104_660_288.172, 100_876_941.793]),
        ("porto-alegre.osm.pbf", 20645, "1024310973", [134_567_528.08, 131_227_531.968]),
        ("ChicagoSketch_net.tntp", 933, "1", [34_387.921, 34_387.921]),
        ("Goldcoast_net.tntp", 4766, "1", [79_441.62, 79_705.64]),
    ] {
        let (roads, mut options) = (data.join("roads"), ReadOptions::default().directed(true));
        if name.ends_with(".tntp") {
            options = options.nodes(roads.join(name.replace("_net", "_node")));
        }
        let (input, mut distances) = (read_with(roads.join(name), &options).unwrap(), Vec::new());
        assert_eq!(input.vertex_count(), vertices, "{name}");
        for (mut search, sum) in [input.search(), input.reverse_search()].into_iter().zip(sums) {
            search.tree(input.vertex(source).unwrap(), &mut distances).unwrap();
            assert_near(distances.iter().sum(), sum, 0.01);
        }
    }
}

#[test]
fn san_franciscos_table_gives_its_published_optimum() {
    let Some(data) = data() else { return };
    let options = options(&[
        "column client=DestinationName",
        "column site=name",
        "column id=NAME",
        "column weight=POP2000",
    ]);
    let input = read_with(data.join("san-francisco/distances.csv"), &options).unwrap();
    let tracts = input.read_list(data.join("san-francisco/tracts.csv"), ListKind::Weights).unwrap();
    assert!(input.client("060750479.01").is_ok() && input.check_choices([&tracts]).is_ok());
    let stores =
        ["Store_2", "Store_11", "Store_12", "Store_15"].map(|id| (input.site(id).unwrap(), 0.0));
    let distances = input.search().nearest(&stores).unwrap().distances;
    assert_near(
        tracts.rows().map(|row| row.weight * distances[row.vertex.index()]).sum(),
        2_848_268_129.71,
        0.01,
    );
}

/// The sizes and sums are NetworkX's, on the largest component of the undirected graph.
#[cfg(all(feature = "geojson", feature = "graphml", feature = "osm"))]
#[test]
fn road_networks_have_the_distances_of_networkx() {
    let Some(data) = data() else { return };
    for (name, vertices, edges, source, sum) in [
        ("chandler-az.graphml", 84, 96, "10263950590", 106_112.257),
        ("piedmont.graphml", 351, 488, "10232094660", 894_993.354),
        ("cambridge-link.csv", 1639, 2418, "0", 5_991_229.738),
        ("california.csv", 21048, 21693, "0", 154_519.021),
        ("san-joaquin.csv", 18263, 23797, "0", 102_364_876.924),
        ("rome99.gr", 3353, 4831, "1", 115_493_888.000),
        ("london-streets.geojson", 1844, 1911, "-0.0776916,51.5132524", 2_834_421.804),
        ("monaco.osm.pbf", 12801, 13176, "1023121028", 102_638_791.331),
    ] {
        let input = read(data.join("roads").join(name)).unwrap();
        assert_eq!(size(&input)[..2], [vertices, edges], "{name}");
        let mut distances = Vec::new();
        input.search().tree(input.vertex(source).unwrap(), &mut distances).unwrap();
        assert_near(distances.iter().sum(), sum, 0.01);
    }
}
