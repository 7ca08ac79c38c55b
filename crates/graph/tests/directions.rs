//! Directed graphs, round trips and twins against Floyd and Warshall's all pairs.

use flp_graph::{Digraph, Reach, Space, Twins, Vertex};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

type Pairs = Vec<Vec<f64>>;

fn any_vertex(count: usize, random: &mut Random) -> Vertex {
    Vertex::new(random.gen_range(0..count as u32))
}

/// Whole lengths, so that sums are exact. It has zeros, loops and parallels, and often falls apart.
fn random_digraph(terminals: usize, random: &mut Random) -> (Digraph, Pairs) {
    let count = random.gen_range(1..40);
    let arcs: Vec<_> = (0..random.gen_range(count..4 * count))
        .map(|_| {
            let length = f64::from(random.gen_range(0..6_u32).pow(3));
            (any_vertex(count, random), any_vertex(count, random), length)
        })
        .collect();
    let mut pairs = vec![vec![f64::INFINITY; count]; count];
    for (tail, head, length) in arcs.iter().copied().chain(Vertex::all(count).map(|v| (v, v, 0.0)))
    {
        pairs[tail.index()][head.index()] = pairs[tail.index()][head.index()].min(length);
    }
    for via in terminals..count {
        pairs = table(count, |from, to| pairs[from][to].min(pairs[from][via] + pairs[via][to]));
    }
    (Digraph::from_arcs(count, arcs).unwrap().with_terminals(Vertex::all(terminals)), pairs)
}

fn table(count: usize, distance: impl Fn(usize, usize) -> f64) -> Pairs {
    (0..count).map(|from| (0..count).map(|to| distance(from, to)).collect()).collect()
}

fn assert_searches(space: &dyn Space, pairs: &Pairs, random: &mut Random) {
    let (count, mut search) = (pairs.len(), space.search());
    let (mut tree, mut found) = (Vec::new(), Vec::new());
    let lengths = |random: &mut Random| -> Vec<_> {
        (0..4).map(|_| (any_vertex(count, random), f64::from(random.gen_range(0..150)))).collect()
    };
    let radii = lengths(random);
    let limits = space.envelope(&radii).unwrap();
    for (source, row) in Vertex::all(count).zip(pairs) {
        search.tree(source, &mut tree).unwrap();
        assert_eq!(&tree, row);
        space.reverse_search().tree(source, &mut tree).unwrap();
        assert!(tree.iter().zip(pairs).all(|(&distance, row)| distance == row[source.index()]));

        let radius = row[any_vertex(count, random).index()];
        search.within(source, Reach::radius(radius), &mut found).unwrap();
        found.sort_by_key(|&(vertex, _)| vertex);
        let all = Vertex::all(count).zip(row.iter().copied());
        assert_eq!(found, all.filter(|&(_, d)| d <= radius && d.is_finite()).collect::<Vec<_>>());

        search.within(source, Reach::per_vertex(&limits), &mut found).unwrap();
        assert!(found.iter().all(|&(vertex, distance)| distance >= row[vertex.index()]));
        for &(vertex, radius) in &radii {
            let distance = row[vertex.index()];
            assert!(distance > radius || found.contains(&(vertex, distance)));
        }
    }
    for sources in [lengths(random), radii.iter().map(|&(vertex, _)| (vertex, 0.0)).collect()] {
        let (nearest, rough) = (search.nearest(&sources), search.nearest_roughly(&sources));
        let (nearest, rough) = (nearest.unwrap(), rough.unwrap());
        for (at, &distance) in nearest.distances.iter().enumerate() {
            let from = |&(source, handicap): &(Vertex, f64)| pairs[source.index()][at] + handicap;
            assert_eq!(distance, sources.iter().map(from).fold(f64::INFINITY, f64::min));
            assert_eq!(distance, from(&sources[nearest.owners[at] as usize]));
            assert!(rough.distances[at] <= distance);
            let is_reached = from(&sources[rough.owners[at] as usize]).is_finite();
            assert!(is_reached == distance.is_finite() || !space.is_metric());
        }
    }
}

#[test]
fn every_search_is_exact_in_each_direction_and_with_twins() {
    for seed in 0..300 {
        let random = &mut Random::seed_from_u64(seed);
        let (graph, pairs) = random_digraph([0, 0, 4][seed as usize % 3], random);
        let count = pairs.len();
        let spaces: [(&dyn Space, Pairs); 3] = [
            (&graph, pairs.clone()),
            (&graph.reversed(), table(count, |a, b| pairs[b][a])),
            (&graph.round_trips(), table(count, |a, b| pairs[a][b] + pairs[b][a])),
        ];
        for (space, pairs) in spaces {
            assert_searches(space, &pairs, random);
            let originals: Vec<_> = (0..5).map(|_| any_vertex(count, random)).collect();
            let place = |at: usize| at.checked_sub(count).map_or(at, |at| originals[at].index());
            let pairs = table(count + 5, |a, b| pairs[place(a)][place(b)]);
            assert_searches(&Twins::new(space, &originals).unwrap(), &pairs, random);
        }
    }
}

#[test]
fn the_largest_component_is_the_largest_set_of_round_trips() {
    for seed in 0..300 {
        let random = &mut Random::seed_from_u64(seed);
        let (graph, pairs) = random_digraph(0, random);
        let around = |a: usize| -> Vec<_> {
            let returns = |b: &Vertex| (pairs[a][b.index()] + pairs[b.index()][a]).is_finite();
            Vertex::all(pairs.len()).filter(returns).collect()
        };
        let (component, kept) = graph.largest_component();
        assert_eq!(Some(&kept), (0..pairs.len()).rev().map(around).max_by_key(Vec::len).as_ref());
        let pairs = table(kept.len(), |a, b| pairs[kept[a].index()][kept[b].index()]);
        assert_searches(&component, &pairs, random);
    }
}
