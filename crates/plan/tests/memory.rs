//! Inputs and lists in memory are what the same files would be.

use std::fmt::Debug;

use flp_plan::{
    Components, Costs, Direction, Embedding, Error, ErrorKind, Frame, List, Matrix, Network,
    Options, Plan, Points, Problem, ReadOptions, Reading, Row, Source,
};
use ndarray::{Array2, array};

const PLACES: [&str; 4] = ["isle", "mill", "ford", "inn"];

/// isle    mill ─2→ ford ─3→ inn ─5→ mill
fn ring() -> Network {
    Network::new(4, [(1, 2, 2.0), (2, 3, 3.0), (3, 1, 5.0), (1, 2, 9.0)]).labels(PLACES)
}

fn solve(problem: Problem, k: usize) -> Plan {
    problem.k(k).solve(&Options::default()).unwrap()
}

fn answer(costs: Result<Costs, Error>, k: usize) -> (String, f64) {
    let plan = solve(Problem::new(&costs.unwrap()), k);
    (plan.sites().iter().map(|site| &*site.id).collect::<Vec<_>>().join(" "), plan.cost())
}

#[track_caller]
fn refused<T: Debug>(result: Result<T, Error>, part: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains(part), "{error}");
}

fn point(x: f64, y: f64) -> Option<Vec<u8>> {
    Some([&[1, 1, 0, 0, 0][..], &x.to_le_bytes(), &y.to_le_bytes()].concat())
}

#[test]
fn a_directed_network_is_followed_to_the_site_unless_told_otherwise() {
    let travel = |reading| answer(Costs::from_network(ring().directed(true), reading), 1);
    let by = |direction| travel(Reading::default().direction(direction));
    assert_eq!(travel(Reading::default()), ("inn".to_owned(), 8.0));
    assert_eq!(by(Direction::FromSite), ("mill".to_owned(), 7.0));
    assert_eq!(by(Direction::Ignore), ("ford".to_owned(), 5.0));
    assert_eq!(answer(Costs::from_network(ring(), Reading::default()), 1), by(Direction::Ignore));
}

#[test]
fn a_bad_network_is_refused_in_its_own_labels() {
    let take = |network| Costs::from_network(network, Reading::default());
    let edge = |length| Network::new(2, [(0, 1, length)]).labels(["a", "b"]);
    refused(take(edge(f64::NAN)), "the edge from \"a\" to \"b\", the length is NaN");
    refused(take(edge(-1.0)), "the length is -1");
    refused(take(edge(1.0).labels(["a"])), "1 labels for 2 vertices");
    refused(take(edge(1.0).labels(["a", "a"])), "two vertices have the id \"a\"");
    refused(take(edge(1.0).positions([[0.0, 0.0]])), "1 positions for 2 vertices");
    refused(take(edge(1.0).positions([[0.0, 0.0], [1.0, f64::NAN]])), "the vertex \"b\"");
    refused(take(edge(1.0).positions([[0.0, 99.0]; 2]).crs("EPSG:4326")), "not on Earth");
    refused(take(Network::new(2, [(0, 2, 1.0)])), "numbered from 0 to 1");
    refused(take(Network::new(0, [])), "empty");
    refused(take(Network::new(usize::MAX, [])), "limit");
    refused(Costs::from_network(edge(1.0), ReadOptions::default().join(1.0)), "`join`");

    refused(take(edge(1.0).directed(true)), "--direction ignore");
    let whole = Reading::default().components(Components::All);
    assert_eq!(answer(Costs::from_network(edge(1.0).directed(true), whole), 1).0, "b");
}

#[test]
fn rows_keep_their_numbers_when_others_are_dropped() {
    let costs = Costs::from_network(ring(), Reading::default()).unwrap();
    let clients = [("isle", 1.0), ("inn", 1.0), ("isle", 1.0), ("isle", 1.0), ("mill", 5.0)];
    let problem = Problem::new(&costs).weights(List::from_iter(clients)).unwrap();
    let plan = solve(problem.candidates(List::from_iter(PLACES)).unwrap(), 1);
    assert_eq!(plan.clients().map(|it| it.row().unwrap()).collect::<Vec<_>>(), [1, 4]);
    assert_eq!((&*plan.sites()[0].id, plan.sites()[0].row), ("mill", Some(1)));
}

#[test]
fn a_matrix_is_the_same_in_any_layout_and_as_pairs() {
    let take = |matrix: Matrix<'_>| Costs::from_matrix(matrix, Reading::default());
    let rows = array![[1.0, 5.0], [f64::NAN, 2.0], [1.0, 3.0]];
    let columns = Array2::from_shape_fn((2, 3), |(site, client)| rows[[client, site]]);
    let pairs = rows.indexed_iter().map(|((client, site), &cost)| (client, site, cost));
    for matrix in [Matrix::new(&rows), Matrix::new(columns.t()), Matrix::sparse(3, 2, pairs)] {
        let costs = take(matrix.sites(["x", "y"])).unwrap();
        assert!(costs.warnings()[0].to_string().contains("1 pair has the cost NaN"));
        assert_eq!(answer(Ok(costs), 1), ("y".to_owned(), 10.0));
    }
    let negative = array![[1.0, -2.0]];
    refused(
        take(Matrix::new(&negative).clients(["Ann"])),
        "\"Ann\" has the cost -2.0 at the site \"1\"",
    );
    refused(take(Matrix::new(&rows).sites(["x"])), "1 labels for 2 sites");
    refused(take(Matrix::new(&Array2::zeros((3, 0)))), "empty");
    refused(take(Matrix::sparse(2, 2, [])), "no pair");
    refused(take(Matrix::sparse(1, 1, [(0, 0, 1.0), (0, 0, 2.0)])), "two costs");
}

#[test]
fn points_have_any_dimension_or_a_place_on_earth() {
    let take = |points| Costs::from_points(points, Reading::default());
    assert_eq!(answer(take(Points::new(array![[0.0], [1.0], [5.0]])), 1), ("1".to_owned(), 5.0));
    assert_eq!(answer(take(Points::new(vec![[0.0; 4], [1.0; 4]])), 1).1, 2.0);
    let equator = Points::new(vec![[0.0, 0.0], [1.0, 0.0]]).crs("EPSG:4326");
    assert_eq!(answer(take(equator), 1).1.round(), 111_195.0);
    refused(take(Points::new(vec![[0.0, f64::NAN]]).labels(["Ann"])), "the row \"Ann\"");
    refused(take(Points::new(vec![[0.0, 1.0, f64::INFINITY]])), "the row \"0\"");
    refused(take(Points::new(vec![[0.0; 3]]).crs("EPSG:4326")), "2 coordinates");
    refused(take(Points::new(Array2::zeros((0, 2)))), "empty");
}

#[test]
fn a_frame_is_read_as_a_file_with_its_columns() {
    let edges = Frame::new("edges")
        .texts("from", ["a", "b"].map(Some))
        .texts("to", ["b", "c"].map(Some))
        .numbers("length", [0.1, 1234.5].map(Some));
    let file = Source::memory("edges.csv", "from,to,length\na,b,0.1\nb,c,1234.5\n");
    assert_eq!(answer(Costs::read(edges.clone()), 1), answer(Costs::read(file), 1));
    refused(Costs::read(edges.numbers("lanes", [Some(1)])), "1 values under \"lanes\" for 2 rows");
}

#[test]
fn a_frame_s_geometry_is_converted_and_snapped() {
    let positions = [[f64::NAN; 2], [0.0, 0.0], [0.01, 0.0], [0.02, 0.0]];
    let costs =
        Costs::from_network(ring().positions(positions).crs("EPSG:4326"), Reading::default());
    let problem = Problem::new(&costs.unwrap());
    let homes = Frame::new("homes").ids(["Ann"]).numbers("weight", [Some(2)]).crs("EPSG:3857");
    let plan =
        solve(problem.clone().weights(homes.clone().geometry([point(2200.0, 0.0)])).unwrap(), 1);
    assert_eq!((&*plan.sites()[0].id, &*plan.clients().next().unwrap().id()), ("inn", "Ann"));
    for bad in [None, Some(vec![1, 1])] {
        let list = homes.clone().geometry([bad]);
        refused(problem.clone().weights(list).map(drop), "homes: for the row \"Ann\"");
    }
}

#[test]
fn a_bad_row_is_named_by_its_id() {
    let problem = Problem::new(&Costs::from_network(ring(), Reading::default()).unwrap());
    let take = |rows: Vec<Row>| problem.clone().weights(List::from_iter(rows)).map(drop);
    refused(take(vec![("inn", -1.0).into()]), "for the row \"inn\", the weight is -1");
    refused(take(vec![("inn", 1.0).into(), "mill".into()]), "for the row \"mill\"");
    refused(take(Vec::new()), "empty");
}

#[test]
fn squared_lines_of_an_embedding_are_distances() {
    let costs = Costs::from_network(Network::new(2, [(0, 1, 50.0)]), Reading::default()).unwrap();
    let points = Embedding::new(&costs, &Options::default()).unwrap().coordinates();
    let line = &points.row(0) - &points.row(1);
    assert!((line.dot(&line) - 50.0).abs() < 1e-4);
}
