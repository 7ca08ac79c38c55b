//! Random inputs, and optima by enumeration.

use flp_anya::AnyAngle;
use flp_graph::{Graph, Grid, GridRule, Map, Space, Vertex};
use flp_solver::Problem;
use rand::{Rng, SeedableRng};
pub(crate) use rand_xoshiro::Xoshiro256PlusPlus as Random;

pub(crate) fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// A connected graph, whose lengths are whole numbers half of the time.
pub(crate) fn random_graph(count: u32, random: &mut Random) -> Graph {
    let whole = random.gen_bool(0.5);
    let edges = (1..count).chain(1..count).map(|from| {
        let length: f64 = random.gen_range(0.0..9.0);
        let to = Vertex::new(random.gen_range(0..from));
        (Vertex::new(from), to, if whole { length.floor() } else { length })
    });
    Graph::from_edges(count as usize, edges).unwrap()
}

pub(crate) fn random_plane(side: u32, random: &mut Random) -> AnyAngle {
    let map = Map::new(side, side, (0..side * side).map(|_| random.gen_bool(0.8)).collect());
    AnyAngle::new(&Grid::new(&map.unwrap(), GridRule::Corners).largest_component()).unwrap()
}

/// Per vertex, the distance to every vertex.
pub(crate) fn all_trees(space: &dyn Space) -> Vec<Vec<f64>> {
    let tree = |root| {
        let mut distances = Vec::new();
        space.search().tree(root, &mut distances).unwrap();
        distances
    };
    Vertex::all(space.vertex_count()).map(tree).collect()
}

pub(crate) fn cost(trees: &[Vec<f64>], weights: &[f64], sites: &[Vertex]) -> f64 {
    let nearest = |client: usize| {
        sites.iter().map(|site| trees[site.index()][client]).fold(f64::INFINITY, f64::min)
    };
    weights.iter().enumerate().map(|(client, weight)| weight * nearest(client)).sum()
}

/// The least cost of any sites and any assignment; infinite if nothing fits.
pub(crate) fn optimum(space: &dyn Space, problem: &Problem) -> f64 {
    let Ok(instance) = problem.check(space) else { return f64::INFINITY };
    let (trees, count) = (all_trees(space), space.vertex_count());
    let is_allowed = |sites: &Vec<Vertex>| {
        let is_place = |site| instance.candidates().is_none_or(|all| all.contains(site));
        instance.existing().iter().all(|site| sites.contains(site))
            && sites.iter().all(|site| is_place(site) || instance.existing().contains(site))
    };
    let price = |sites: Vec<Vertex>| {
        if !instance.is_capacitated() {
            return cost(&trees, instance.weights(), &sites);
        }
        let costs = sites.iter().map(|site| {
            trees[site.index()].iter().zip(instance.weights()).map(|(d, w)| d * w).collect()
        });
        let mut room: Vec<f64> = sites.iter().map(|&site| instance.capacity(site)).collect();
        best_packing(&costs.collect::<Vec<_>>(), instance.demands(), &mut room)
    };
    (0..1_u32 << count)
        .filter(|set| set.count_ones() as usize == instance.site_count())
        .map(|set| Vertex::all(count).filter(|site| set >> site.index() & 1 == 1).collect())
        .filter(is_allowed)
        .map(price)
        .fold(f64::INFINITY, f64::min)
}

fn best_packing(costs: &[Vec<f64>], demands: &[f64], room: &mut [f64]) -> f64 {
    let Some((&demand, others)) = demands.split_last() else { return 0.0 };
    let mut best = f64::INFINITY;
    for site in 0..room.len() {
        if demand <= room[site] {
            room[site] -= demand;
            best = best.min(costs[site][others.len()] + best_packing(costs, others, room));
            room[site] += demand;
        }
    }
    best
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-8 * expected.abs(), "{found} is not {expected}");
}
