use flp_graph::{GridRule, Space, Vertex};
use flp_graph_io::ErrorKind::{BlockedCell, DroppedVertex, Invalid, TooFar, UnknownVertex};
use flp_graph_io::ListKind::{Agents, Candidates, Sites, Weights};
use flp_graph_io::{Input, ReadOptions, Source, read, read_with};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::*;

/// a - b - c    d - e
fn with_island() -> Input {
    parse("e.csv", "u,v\na,b\nb,c\nd,e\n").unwrap()
}

fn with_nodes(nodes: &str) -> Input {
    let options = ReadOptions::default().nodes(Source::memory("n.csv", nodes));
    parse_with("e.csv", "u,v\n1,2\n2,3\n8,9\n", options).unwrap()
}

#[test]
fn rows_on_one_vertex_add_up() {
    let input = with_island();
    let clients = list(&input, Weights, "id,weight,demand\nc,1,5\na,2,1\nc,3,0.5\n").unwrap();
    assert_eq!(clients.weights(), [2.0, 0.0, 4.0]);
    assert_eq!(clients.demands().unwrap(), [1.0, 0.0, 5.5]);
    assert_eq!(placements(&input, &clients), ["c@c", "a@a", "c@c"]);

    let plain = list(&input, Weights, "id,weight\nb,7\n").unwrap();
    assert_eq!((plain.demands(), plain.rows().next().unwrap().demand), (None, 7.0));
    assert_eq!(list(&input, Agents, "id\nb\nb\na\n").unwrap().weights(), [1.0, 2.0, 0.0]);

    let sites = list(&input, Candidates, "id,capacity\nc,4\na,\nc,2\n").unwrap();
    assert_eq!(sites.vertices(), [2, 0].map(Vertex::new));
    assert_eq!(sites.capacities(), [Some(6.0), None]);
}

#[test]
fn an_island_drops_demand_and_candidates_but_not_agents_or_sites() {
    let input = with_island();
    let text = "id,weight,demand\na,1,1\nd,2,10\ne,3,20\n";
    let clients = list(&input, Weights, text).unwrap();
    assert!(warns(clients.warnings(), "dropped 2 rows"));
    assert!(warns(clients.warnings(), "a weight of 5 and a demand of 30"));
    assert_eq!(clients.dropped_ids().collect::<Vec<_>>(), ["d", "e"]);
    assert!(warns(list(&input, Candidates, text).unwrap().warnings(), "dropped 2 rows"));
    for kind in [Agents, Sites] {
        assert_refused(list(&input, kind, text), DroppedVertex, &["list.csv, line 3", "\"d\""]);
    }
    assert_refused(list(&input, Weights, "id,weight\nd,1\n"), DroppedVertex, &["every row"]);
}

#[test]
fn bad_rows_are_refused() {
    let input = with_island();
    for bad in ["-1", "NaN", "inf", ""] {
        assert_refused(
            list(&input, Weights, format!("id,weight\na,1\nb,{bad}\n")),
            Invalid,
            &["list.csv, line 3", "weight"],
        );
    }
    assert_refused(list(&input, Sites, "id,capacity\na,-2\n"), Invalid, &["line 2", "-2"]);
    assert_refused(list(&input, Weights, "id,weight\na,0\n"), Invalid, &["all weights are 0"]);
    assert_refused(list(&input, Weights, "id,people\na,1\n"), Invalid, &["weight", "people"]);
    assert_refused(list(&input, Weights, "id,weight\nz,1\n"), UnknownVertex, &["line 2", "\"z\""]);
    assert_refused(list(&input, Sites, "id\n"), Invalid, &["empty"]);
    assert_refused(list(&input, Agents, "id,x,y\na,1,2\n"), Invalid, &["no coordinates"]);
}

#[test]
fn a_customers_own_number_is_not_taken_for_a_vertex() {
    let input = with_nodes("id,x,y\n1,0,0\n2,10,0\n3,10,0\n8,0,4\n9,0,5\n");
    let placed = |text| placements(&input, &list(&input, Agents, text).unwrap());
    assert_eq!(placed("id,x,y\n1,9,1\n2,0,3.9\n3,10,0\n"), ["1@2", "2@1", "3@3"]);
    assert_eq!(placed("id,node_id\n1,3\n"), ["1@3"]);
    assert_eq!(placed("x,y\n1,0\n9,0\n"), ["0@1", "1@2"]);
    assert_refused(list(&input, Agents, "id,x,y\n1,,\n"), Invalid, &["line 2", "\"x\""]);
}

#[test]
fn the_largest_snap_distance_is_reported_and_limited() {
    let text = "id,lat,lon\nnear,47.6001,5.2\nfar,47.599,5.2\n";
    let agents = list(&village(ReadOptions::default()), Agents, text).unwrap();
    let far = agents.rows().last().unwrap();
    assert_near(far.snap_distance, 111.195, 0.001);
    assert_eq!(far.position.map(|at| [at.x, at.y]), Some([5.2, 47.599]));
    assert!(warns(agents.warnings(), "largest snap distance is 111 m, for \"far\""));

    let strict = village(ReadOptions::default().max_snap(50.0));
    assert_refused(
        list(&strict, Agents, text),
        TooFar,
        &["line 3", "\"far\"", "111 m", "max-snap"],
    );
}

#[test]
fn swapped_coordinates_are_refused_with_the_distance_and_the_cure() {
    let swapped = list(&village(ReadOptions::default()), Weights, "lon,lat,weight\n47.6,5.2,1\n");
    assert_refused(swapped, TooFar, &["line 2", "6199 km", "swap longitude and latitude"]);

    let west = with_nodes("id,lon,lat\n1,-120,38\n2,-120.1,38\n3,-120.2,38\n");
    let impossible = list(&west, Agents, "lon,lat\n38.001,-120\n");
    assert_refused(impossible, TooFar, &["swap longitude and latitude", "snap distance of 111 m"]);

    let square = with_nodes("id,x,y\n1,0,0\n2,30,0\n3,90,90\n");
    let suspicious = list(&square, Agents, format!("x,y\n{}", "0,30\n".repeat(5))).unwrap();
    assert!(warns(suspicious.warnings(), "may be swapped"));
}

#[test]
fn degrees_are_not_snapped_to_a_projection() {
    let projected = with_nodes("id,x,y\n1,323784,4694759\n2,325887,4692134\n3,325868,4692261\n");
    assert_refused(list(&projected, Agents, "lon,lat\n-71.1,42.4\n"), Invalid, &["projected"]);

    // At 60° north, 0.0015° to the east is nearer than 0.001° to the north.
    let unnamed = with_nodes("id,x,y\n1,10,60.001\n2,10.0015,60\n3,11,60\n");
    assert_eq!(placements(&unnamed, &list(&unnamed, Agents, "lon,lat\n10,60\n").unwrap()), ["0@2"]);
}

#[test]
fn cells_name_the_vertices_of_a_map() {
    let map = read(fixture("rooms.map")).unwrap();
    for text in ["x,y\n3,4\n", "id\n\"3,4\"\n", "id\n3,4\n"] {
        assert_eq!(placements(&map, &list(&map, Sites, text).unwrap()), ["3,4@3,4"]);
    }
    assert_refused(list(&map, Sites, "x,y\n14,0\n"), BlockedCell, &["line 2", "14,0"]);
    assert_refused(list(&map, Sites, "x,y\n-1,0\n"), UnknownVertex, &["off the map"]);
    let agents = map.read_list(fixture("rooms.map.scen"), Agents).unwrap();
    let starts = map.read_pairs(fixture("rooms.map.scen")).unwrap().pairs;
    assert!(
        agents.rows().map(|row| Some(row.vertex)).eq(starts.iter().map(|pair| pair.start.vertex))
    );
}

#[test]
fn points_in_three_dimensions_need_all_three() {
    let input = parse("p.csv", "id,x,y,z\nlow,0,0,0\nhigh,0,0,9\n").unwrap();
    assert_eq!(placements(&input, &list(&input, Sites, "x,y,z\n0,1,8\n").unwrap()), ["0@high"]);
    assert_refused(list(&input, Sites, "x,y\n0,1\n"), Invalid, &["column z"]);
}

#[test]
fn snapping_finds_what_a_scan_finds() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(5);
    let mut names = vec!["streets.map", "maze.map", "points.csv"];
    names.extend(cfg!(feature = "ros").then_some("warehouse.yaml"));
    for name in names {
        for rule in [GridRule::Octile, GridRule::Corners] {
            let input =
                read_with(fixture(name), &ReadOptions::default().grid(rule).max_snap(1e9)).unwrap();
            let mut coordinate = || rng.gen_range(-20.0..80.0);
            let rows: String =
                (0..400).map(|_| format!("{},{}\n", coordinate(), coordinate())).collect();
            for row in list(&input, Agents, format!("x,y\n{rows}")).unwrap().rows() {
                let own = row.position.unwrap();
                let to = |vertex| {
                    input.position(vertex).map(|at| (at.x - own.x).hypot(at.y - own.y)).unwrap()
                };
                let least = Vertex::all(input.vertex_count()).map(to).fold(f64::MAX, f64::min);
                assert_near(to(row.vertex), least, 1e-9);
                assert_near(row.snap_distance, least, 1e-9);
            }
        }
    }
}

#[test]
fn the_towns_lists_fit_it() {
    let options = ReadOptions::default().nodes(fixture("town-nodes.csv"));
    let town = read_with(fixture("town.csv"), &options).unwrap();
    for (name, kind, rows) in
        [("customers", Weights, 400), ("candidates", Candidates, 24), ("existing", Sites, 1)]
    {
        let list = town.read_list(fixture(&format!("town-{name}.csv")), kind).unwrap();
        assert_eq!(list.rows().filter(|row| row.snap_distance < 200.0).count(), rows);
    }
}
