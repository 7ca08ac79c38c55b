//! Directed costs on the public road networks in the folder that `FLP_DATA` names.

use std::path::Path;

use petgraph::algo::dijkstra;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::EdgeFiltered;

use crate::case::public_file;
use crate::support::{Desk, assert_close, cost, sites};

const DIRECTIONS: [&str; 3] = ["to-site", "from-site", "round-trip"];

/// Holds every row of an assignment against petgraph's searches on the file's own arcs.
fn check_against_petgraph<'a>(path: &Path, arcs: impl Iterator<Item = (&'a str, &'a str, f64)>) {
    let (mut forward, mut backward) = (DiGraphMap::<_, f64>::new(), DiGraphMap::<_, f64>::new());
    for (tail, head, length) in arcs {
        let length = forward.edge_weight(tail, head).map_or(length, |&other| length.min(other));
        forward.add_edge(tail, head, length);
        backward.add_edge(head, tail, length);
    }
    let desk = Desk::new();
    for (direction, legs) in DIRECTIONS.into_iter().zip([[0.0, 1.0], [1.0, 0.0], [1.0, 1.0]]) {
        let line =
            format!("solve {} -k 10 --direction {direction} --assignment a.csv", path.display());
        let answer = desk.json(&line);
        let node = |name: &str| forward.nodes().find(|node| *node == name).unwrap();
        let trees =
            |site| [&forward, &backward].map(|it| dijkstra(it, node(site), None, |arc| *arc.2));
        let trees: Vec<_> = sites(&answer).into_iter().map(trees).collect();
        let mut total = 0.0;
        for row in desk.rows("a.csv") {
            let client = node(&row[0]);
            let costs =
                trees.iter().map(|[out, back]| legs[0] * out[client] + legs[1] * back[client]);
            let least = costs.fold(f64::INFINITY, f64::min);
            assert_close(row[2].parse().unwrap(), least);
            total += least;
        }
        assert_close(cost(&answer), total);
    }
}

#[test]
fn rome_s_costs_are_petgraph_s() {
    let Some(path) = public_file("roads/rome99.gr") else { return };
    let text = std::fs::read_to_string(&path).unwrap();
    let arcs =
        text.lines().filter_map(|line| match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["a", tail, head, length] => Some((tail, head, length.parse().unwrap())),
            _ => None,
        });
    check_against_petgraph(&path, arcs);
}

#[test]
fn piedmont_s_costs_are_petgraph_s() {
    let Some(path) = public_file("roads/piedmont.graphml") else { return };
    let text = std::fs::read_to_string(&path).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let key = document.descendants().find(|node| node.attribute("attr.name") == Some("length"));
    let key = key.unwrap().attribute("id");
    let arcs = document.descendants().filter(|node| node.has_tag_name("edge")).map(|edge| {
        let length = edge.children().find(|data| data.attribute("key") == key).unwrap();
        let [tail, head] = ["source", "target"].map(|end| edge.attribute(end).unwrap());
        (tail, head, length.text().unwrap().parse().unwrap())
    });
    check_against_petgraph(&path, arcs);
}

#[test]
fn tntp_distances_are_petgraph_s() {
    let Some(roads) = public_file("roads") else { return };
    for (name, first_through_node) in [("ChicagoSketch", 1), ("Goldcoast", 1069)] {
        let [links, nodes] = ["net", "node"].map(|it| roads.join(format!("{name}_{it}.tntp")));
        let text = std::fs::read_to_string(&links).unwrap();
        let arcs = text.lines().filter_map(|line| -> Option<(u32, u32, f64)> {
            let words: Vec<_> = line.split_whitespace().collect();
            Some((words.first()?.parse().ok()?, words[1].parse().ok()?, words[3].parse().ok()?))
        });
        let graph: DiGraphMap<u32, f64> = arcs.collect();
        let (mut pairs, mut expected) = ("source,target".to_owned(), Vec::new());
        for source in graph.nodes().step_by(199) {
            // A path leaves a zone only at its start.
            let is_open = |tail| tail == source || tail >= first_through_node;
            let open = EdgeFiltered::from_fn(&graph, |(tail, ..)| is_open(tail));
            let tree = dijkstra(&open, source, None, |arc| *arc.2);
            for target in graph.nodes().step_by(13) {
                pairs += &format!(" {source},{target}");
                expected.push(tree.get(&target).copied());
            }
        }
        let desk = Desk::new();
        let input = format!("{} --nodes {} --direction to-site", links.display(), nodes.display());
        let found = desk.table("p.csv", &pairs).json(&format!("distance {input} --pairs p.csv"));
        for (row, expected) in expected.into_iter().enumerate() {
            assert_close(
                found["distances"][row].as_f64().unwrap_or(-1.0),
                expected.unwrap_or(-1.0),
            );
        }
        assert_eq!(sites(&desk.json(&format!("solve {input} -k 10 --plot p.png"))).len(), 10);
    }
}

#[test]
fn a_bound_proves_one_percent_in_every_direction() {
    let Some(roads) = public_file("roads") else { return };
    let desk = Desk::new();
    for (name, direction) in ["piedmont.graphml", "rome99.gr"]
        .into_iter()
        .flat_map(|name| DIRECTIONS.map(|it| (name, it)))
    {
        let line =
            format!("solve {} -k 10 --bound --direction {direction}", roads.join(name).display());
        let answer = desk.json(&line);
        let ratio = cost(&answer) / answer["lower_bound"].as_f64().unwrap();
        assert!((1.0..=1.01).contains(&ratio), "{line}: {ratio}");
    }
}
