use flp_graph::Space;
use flp_graph_io::ErrorKind::{Ambiguous, Invalid, TooLarge, UnknownVertex};
use flp_graph_io::{Coordinates, Format, Input, ListKind, ReadOptions, read, read_with};

use crate::support::*;

fn cost(input: &Input, client: &str, site: &str) -> f64 {
    let mut distances = Vec::new();
    input.search().tree(input.site(site).unwrap(), &mut distances).unwrap();
    distances[input.client(client).unwrap().index()]
}

fn matrix(text: impl AsRef<[u8]>) -> Result<Input, flp_graph_io::Error> {
    parse_with("m.csv", text, ReadOptions::default().format(Format::Matrix))
}

#[test]
fn a_table_is_not_taken_for_roads_in_silence() {
    let path = fixture("cases/cost-table/od.csv");
    assert!(warns(read(&path).unwrap().warnings(), "--format table"));
    let table = read_with(path, &ReadOptions::default().format(Format::Table)).unwrap();
    let total =
        |site| ["h1", "h2", "h3", "h4"].map(|home| cost(&table, home, site)).iter().sum::<f64>();
    assert_eq!([total("A"), total("B")], [46.0, 43.0]);
    assert!(table.warnings().is_empty() && table.is_bipartite() && !table.is_metric());
}

#[test]
fn clients_and_sites_are_named_apart() {
    let input = parse("t.csv", "Client;Site;Cost\nA;B;1,5\nB;A;2\nB;B;\nC;A;NA\n").unwrap();
    assert_eq!(size(&input), [5, 2, 0]);
    assert_eq!([cost(&input, "A", "B"), cost(&input, "B", "B")], [1.5, f64::INFINITY]);
    assert!(warns(input.warnings(), "1 pair has a cost such as \"NA\""));

    let first = |kind, text| list(&input, kind, text).map(|it| it.vertices()[0].index());
    assert_eq!(first(ListKind::Weights, "id,weight\nA,2\n"), Ok(0));
    assert_eq!(first(ListKind::Candidates, "id\nA\n"), Ok(4));
    assert_eq!(first(ListKind::Existing, "site\nB\n"), Ok(3));
    assert_refused(first(ListKind::Sites, "id\nC\n"), UnknownVertex, &["line 2", "no site \"C\""]);
    let placed = list(&input, ListKind::Agents, "id,lon,lat\nC,5,50\n").unwrap();
    assert_eq!(placements(&input, &placed), ["C@C"]);
    assert_eq!(placed.coordinates(), Some(Coordinates::LonLat));
}

#[test]
fn a_square_matrix_is_recognised() {
    let input = read(fixture("cases/cost-matrix/minutes.csv")).unwrap();
    assert_eq!(["A", "B", "C"].map(|town| cost(&input, town, "B")), [3.0, 0.0, 4.0]);
    let uneven = parse("m.csv", ",0,1\n0,0,5\n1,9,0\n").unwrap();
    assert_eq!([cost(&uneven, "0", "1"), cost(&uneven, "1", "0")], [5.0, 9.0]);
}

#[test]
fn any_other_matrix_needs_a_title_or_the_option() {
    let text = "town,s,t\na,1,\nb,2,3\nc,4,5\n";
    assert_refused(parse("m.csv", text), Invalid, &["--format matrix"]);
    for input in [matrix(text), parse("m.csv", text.replace("town", "client"))] {
        let input = input.unwrap();
        assert_eq!((size(&input), cost(&input, "c", "t")), ([5, 5, 0], 5.0));
    }
}

#[test]
fn a_matrix_may_be_indented_and_carry_its_weights() {
    let weighted = options(&["format matrix", "column weight=people"]);
    for corner in ["town", ""] {
        let text = format!(",,{corner},people,s,t\n,,a,7,1,2\n");
        let input = parse_with("m.csv", text, weighted.clone()).unwrap();
        assert_eq!(input.own_clients().unwrap().unwrap().weights(), [7.0, 0.0, 0.0]);
        assert_eq!(cost(&input, "a", "t"), 2.0);
    }
}

#[test]
fn ids_that_differ_only_as_typing_does_get_a_warning() {
    for (twin, warned) in
        [("NORD", true), ("Nord.", true), ("Ｎord", true), ("nord", true), ("Nord 2", false)]
    {
        let input = parse("t.csv", format!("client,site,cost\na,Nord,1\nb,{twin},2\n")).unwrap();
        assert_eq!(warns(input.warnings(), "another place"), warned, "{twin}");
    }
}

#[test]
fn faults_are_named() {
    let table = |rows| parse("t.csv", format!("client,site,cost\n{rows}"));
    assert_refused(table("a,s,1\na,s,2\n"), Ambiguous, &["\"a\"", "\"s\"", "two costs"]);
    assert_refused(table("a,s,-1\n"), Invalid, &["line 2", "-1"]);
    assert_refused(table(""), Invalid, &["empty"]);
    assert_refused(matrix(",s,s\na,1,2\n"), Invalid, &["line 1", "two sites"]);
    assert_refused(matrix(",s\na,1\na,2\n"), Invalid, &["line 3", "two clients"]);
    assert_refused(matrix(",s,t\na,1\n"), Invalid, &["line 2", "1 of 2 costs"]);
}

#[test]
fn a_matrix_past_the_limit_is_refused_unread() {
    let sites: String = (0..30_000).map(|site| format!(",{site}")).collect();
    let rows = "a,x\n".repeat(flp_model::MAX_PAIRS / 30_000 + 1);
    assert_refused(matrix(format!("{sites}\n{rows}")), TooLarge, &["cells of costs"]);
}
