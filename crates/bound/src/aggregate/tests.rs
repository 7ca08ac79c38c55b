use flp_clustering::{Item, Load};
use flp_graph::{Digraph, Grid, GridRule, Map};
use rand::Rng;
use rand::seq::IteratorRandom;

use super::*;

/// The Lagrangian bound by a tree and a knapsack per site.
fn plain_bound(space: &dyn Space, instance: &Instance<'_>, multipliers: &[f64]) -> f64 {
    let gain = |site: Vertex| {
        let mut tree = Vec::new();
        space.search().tree(site, &mut tree).unwrap();
        let profits =
            (0..tree.len()).map(|at| (at, multipliers[at] - instance.weights()[at] * tree[at]));
        let items = profits
            .filter(|it| it.1 > 0.0)
            .map(|(at, it)| Item::new(at, instance.demands()[at], it));
        Load::best(&mut items.collect::<Vec<_>>(), instance.capacity(site)).profit
            - instance.opening_cost(site)
    };
    let mut gains: Vec<_> = instance.places().into_iter().map(gain).collect();
    gains.sort_by(|a, b| b.total_cmp(a));
    gains.truncate(instance.site_count() - instance.existing().len());
    gains.extend(instance.existing().iter().map(|&site| gain(site)));
    multipliers.iter().sum::<f64>() - gains.iter().sum::<f64>()
}

#[test]
fn pricing_is_never_above_the_plain_bound_nor_below_it_by_more_than_its_slack() {
    let mut spared = 0;
    for case in 0..12 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(case);
        let map = Map::new(40, 40, (0..1600).map(|_| random.gen_bool(0.85)).collect()).unwrap();
        let grid = Grid::new(&map, GridRule::Octile).largest_component();
        let count = grid.vertex_count();
        let arcs = grid.edges().flat_map(|(a, b, length)| {
            [(a, b, length), (b, a, length * f64::from(1 + case as u8 % 2))]
        });
        let space = Digraph::from_arcs(count, arcs).unwrap();
        let start = Vertex::all(count).choose_multiple(random, 3);
        let mut spec = Spec::new(3);
        let mut amounts = || Some((0..count).map(|_| f64::from(random.gen_range(0..4))).collect());
        (spec.weights, spec.demands) = (amounts(), amounts());
        spec.existing = start[..case as usize % 3].to_vec();
        if case % 4 > 1 {
            spec.capacity = 0.6 * count as f64;
            spec.site_capacities =
                Vertex::all(count).step_by(3).map(|it| (it, count as f64)).collect();
            spec.site_opening_costs = Vertex::all(count).step_by(2).map(|it| (it, 200.0)).collect();
        }
        let instance = spec.check(count).unwrap();
        let all_free = with_existing_as_candidates(&instance);
        let problem =
            Residual::new(&space, &all_free.check(count).unwrap(), &start, &|| false).unwrap();
        let multipliers: Vec<_> =
            instance.weights().iter().map(|it| it * random.gen_range(10.0..20.0)).collect();
        let mut likely: Vec<_> = start.iter().map(|site| site.index()).collect();
        likely.sort_unstable();

        let (market, plain) = (
            Market::new(&problem, &instance).unwrap(),
            plain_bound(&space, &instance, &multipliers),
        );
        for slack in [0.0, 500.0] {
            let prices = market.price(&multipliers, &likely, slack).unwrap().unwrap();
            assert!(
                (plain - slack - 1e-4..=plain).contains(&prices.bound),
                "case {case}: {} for {plain}",
                prices.bound
            );
            spared += count - prices.ranking.len();
        }
    }
    assert!(spared > 1000, "{spared}");
}

#[test]
fn shared_multipliers_give_a_close_bound() {
    // Two open squares, each best served from its middle, joined by a long corridor.
    let is_free = |at: u32| at / 251 == 37 || !(75..176).contains(&(at % 251));
    let grid = Grid::new(
        &Map::new(251, 75, (0..251 * 75).map(is_free).collect()).unwrap(),
        GridRule::Octile,
    );
    let sites = [37, 213].map(|x| grid.vertex(x, 37).unwrap());
    let cost: f64 = flp_graph::Searches::new(&grid).nearest(&sites).unwrap().distances.iter().sum();
    let (spec, reported) = (Spec::new(2), std::sync::Mutex::new(Vec::new()));
    let (instance, progress) =
        (spec.check(grid.vertex_count()).unwrap(), |it| reported.lock().unwrap().push(it));
    let bound =
        aggregate_bound(&grid, &instance, &sites, cost, &|| false, &progress).unwrap().unwrap();
    assert!((0.98 * cost..=cost).contains(&bound), "{bound} for {cost}");
    assert!(
        reported.lock().unwrap().is_sorted() && reported.lock().unwrap().last() == Some(&bound)
    );

    let after_one = || !reported.lock().unwrap().is_empty();
    let first = reported.lock().unwrap().drain(..).next();
    assert_eq!(
        aggregate_bound(&grid, &instance, &sites, cost, &after_one, &progress).unwrap(),
        first
    );
}
