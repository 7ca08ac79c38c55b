//! Published files, from the folder that `FLP_DATA` names.

use std::path::PathBuf;

use flp_graph::{GridRule, Space};
use flp_graph_io::{ReadOptions, read, read_capacitated, read_with};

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
