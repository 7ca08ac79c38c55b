//! Rows that lie off the vertices.

use flp_graph_io::ErrorKind::TooFar;
use flp_graph_io::ListKind::{Candidates, Weights};
use flp_graph_io::ReadOptions;

use crate::support::*;

#[test]
fn rows_may_stay_off_the_points() {
    let options = ReadOptions::default().keep_positions(true);
    let text = "id,x,y,z\na,0,0,0\nb,10,0,0\n";
    let rows = "id,x,y,z\non,10,0,0\noff,0,30,40\n";
    let input = parse_with("p.csv", text, options.clone()).unwrap();
    let sites = list(&input, Candidates, rows).unwrap();
    let found: Vec<_> = sites.rows().map(|row| (row.z, row.snap_distance)).collect();
    assert_eq!(found, [(Some(0.0), 0.0), (Some(40.0), 50.0)]);
    assert_eq!(placements(&input, &sites), ["on@b", "off@a"]);
    assert_eq!(sites.warnings(), []);

    let strict = parse_with("p.csv", text, options.max_snap(20.0)).unwrap();
    assert_refused(list(&strict, Candidates, rows), TooFar, &["\"off\""]);
}

#[test]
fn a_row_that_stays_is_still_checked_for_swapped_coordinates() {
    let options = ReadOptions::default().keep_positions(true);
    let input = parse_with("p.csv", "lon,lat\n5,50\n5.1,50\n", options).unwrap();
    let sites = list(&input, Candidates, "id,lon,lat\nfine,5.05,50\nodd,50,5.02\n").unwrap();
    assert!(warns(sites.warnings(), "\"odd\" is 6") && warns(sites.warnings(), "swapped"));
}

#[cfg(feature = "geojson")]
#[test]
fn a_row_by_an_island_is_reported() {
    let homes = |whole| {
        let options = ReadOptions::default().whole_input(whole);
        let roads = flp_graph_io::read_with(fixture("cases/island/roads.geojson"), &options);
        roads.unwrap().read_list(fixture("cases/island/homes.csv"), Weights).unwrap()
    };
    for words in ["1 row lies nearest to an island", "weight of 5", "--components all"] {
        assert!(warns(homes(false).warnings(), words), "{words}");
    }
    assert_eq!(homes(true).warnings(), []);
}

#[test]
fn degrees_that_are_taken_for_metres_get_a_warning() {
    let country = parse("p.csv", "x,y\n147000,30000\n430000,930000\n").unwrap();
    assert!(warns(list(&country, Candidates, "x,y\n-1.55,53.8\n").unwrap().warnings(), "--crs"));
}

#[test]
fn a_row_by_an_island_of_a_map_is_reported() {
    let map = parse("m.map", "type octile\nheight 1\nwidth 7\nmap\n.....@.\n").unwrap();
    let rows = list(&map, Weights, "x,y,weight\n5.9,0,3\n4.9,0,1\n1.2,0,1\n").unwrap();
    assert!(warns(rows.warnings(), "1 row lies nearest") && warns(rows.warnings(), "weight of 3"));
}
