//! Every layout of a column against plain loops, and what a cost matrix refuses.

use flp_model::{Column, CostMatrix, Error, LANES, MAX_PAIRS, Table};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

#[test]
fn each_layout_gives_the_same_entries_below_the_limits() {
    let random = &mut Random::seed_from_u64(0);
    for tiles in [1, 2, 9, 140, 300] {
        let mut number =
            |none: f64| if random.gen_bool(0.3) { none } else { f64::from(random.gen_range(0..9)) };
        let costs: Vec<f64> = (0..tiles * LANES).map(|_| number(f64::INFINITY)).collect();
        let limits: Vec<f64> = costs.iter().map(|_| number(0.0)).collect();
        let entries = || costs.iter().copied().enumerate();
        let expected: Vec<_> = entries().filter(|&(client, cost)| cost < limits[client]).collect();
        let savings: f64 = expected.iter().map(|&(client, cost)| limits[client] - cost).sum();
        let mut tiled = Column::default();
        tiled.set_tiles_below(&costs, &limits);

        for mut column in
            [Column::dense(&costs[..]), entries().collect(), tiled, Column::compact(&expected)]
        {
            let (mut found, mut counts) = (Vec::new(), vec![0.0; costs.len()]);
            column.for_each_below(&limits, |client, cost| found.push((client, cost)));
            assert_eq!((&found, column.savings(&limits)), (&expected, savings));
            column.count_down_below(&limits, &mut counts);
            assert!(entries().all(|(at, cost)| counts[at] == -f64::from(cost < limits[at])));

            let table = Table::new(vec![Column::default(), column.clone()], limits.clone());
            let least: Vec<f64> = entries().map(|(at, cost)| cost.min(limits[at])).collect();
            assert_eq!(table.least_costs([1]), least);
            let by_client = table.by_client();
            assert!(expected.iter().all(|&(at, cost)| by_client.of(at).eq([(1, cost)])));
            column.retain(|client, cost| cost < limits[client]);
            assert!(column.entries().eq(expected.iter().copied()));
        }
    }
}

#[test]
fn a_cost_matrix_refuses_what_it_cannot_hold() {
    let pairs = |pairs: &[_]| CostMatrix::from_pairs(2, 2, pairs.iter().copied()).unwrap_err();
    assert_eq!(pairs(&[(1, 0, 1.0), (1, 0, 2.0)]), Error::RepeatedPair { client: 1, site: 0 });
    assert_eq!(pairs(&[(1, 0, -1.0)]), Error::BadCost { client: 1, site: 0, cost: -1.0 });
    assert!(matches!(pairs(&[(2, 0, 1.0)]), Error::Space(_)));
    assert!(matches!(CostMatrix::from_rows(1, 1, &[f64::NAN]), Err(Error::BadCost { .. })));
    assert!(matches!(CostMatrix::from_rows(1, 2, &[1.0]), Err(Error::WrongCount { .. })));
    let too_large = CostMatrix::from_rows(MAX_PAIRS / 2, 3, &[]).unwrap_err();
    assert!(too_large.to_string().contains("more than the limit"));
}
