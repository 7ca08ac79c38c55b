//! The objectives on inputs that are too large for a table of all pairs, where places are sampled
//! and clients grouped.

use flp_graph::{Grid, GridRule, Map, Space, Vertex};
use flp_solver::{Method, Objective, Options, Problem, Status, evaluate, solve};

fn street(length: usize) -> Grid {
    Grid::new(&Map::from_rows(&[&".".repeat(length)]).unwrap(), GridRule::Four)
}

#[test]
fn a_long_street_is_shared_out_nearly_evenly() {
    // Five sites cover it exactly within 1,500.
    let (street, mut options) = (street(15_005), Options::default());
    options.bound = true;
    for (problem, optimum, slack) in [
        (Problem::new(5).objective(Objective::Centre), 1500.0, 1.002),
        (Problem::fewest(1510.0), 5.0, 1.0),
        (Problem::new(5).objective(Objective::Cover { radius: 1000.0 }), 5000.0, 1.002),
    ] {
        let found = solve(&street, &problem, &options).unwrap();
        assert_eq!(evaluate(&street, &problem, found.sites()).unwrap().cost(), found.cost());
        assert!((optimum..=slack * optimum).contains(&found.cost()), "{}", found.cost());
        let bound = found.lower_bound().unwrap();
        assert!((0.95 * optimum..=optimum).contains(&bound), "{bound} for {optimum}");
    }
}

#[test]
fn the_number_of_sites_follows_their_opening_cost() {
    // A site that serves 301 vertices costs 150 × 151 to reach, which is best at this price.
    let street = street(6020);
    let found = solve(&street, &Problem::any_number().opening_cost(22_650.0), &Options::default());
    let found = found.unwrap();
    assert_eq!(found.sites().len(), 20);
    assert!((1.0..1.002).contains(&(found.cost() / (40.0 * 22_650.0))), "{}", found.cost());
}

#[test]
fn capacities_that_bind_add_sites_and_distance() {
    let (street, options) = (street(600), Options::default());
    let fewest = solve(&street, &Problem::fewest(100.0).capacity(101.0), &options).unwrap();
    assert_eq!(fewest.cost(), 6.0);

    // The two sites of the heavy end fill up, so that the other two must cover 400 vertices.
    let demands: Vec<f64> = (0..600).map(|at| if at < 200 { 2.0 } else { 1.0 }).collect();
    let centre = Problem::new(4).objective(Objective::Centre).demands(demands).capacity(200.0);
    assert_eq!(solve(&street, &centre, &options).unwrap().cost(), 100.0);
}

#[test]
fn branch_and_bound_proves_a_domination_number() {
    // That of the 8 × 8 grid is 16, and its linear relaxation is below 15.
    let grid = Grid::new(&Map::new(8, 8, vec![true; 64]).unwrap(), GridRule::Four);
    let exact = Options::default().method(Method::Exact);
    let fewest = solve(&grid, &Problem::fewest(1.0), &exact).unwrap();
    assert_eq!((fewest.cost(), fewest.status()), (16.0, Status::Optimal));
    let all = Vertex::all(grid.vertex_count());
    let centre = Problem::new(15).objective(Objective::Centre).candidates(all);
    let centre = solve(&grid, &centre, &exact).unwrap();
    assert_eq!((centre.cost(), centre.status()), (2.0, Status::Optimal));
}
