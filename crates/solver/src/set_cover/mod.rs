//! The fewest places that cover every client, whatever covering means.

mod dominance;
mod proof;
mod weighting;

use std::collections::BinaryHeap;

pub(crate) use proof::Verdict;

/// Which places cover which clients. Both are numbered from 0.
#[derive(Clone, Default)]
pub(crate) struct SetCover {
    /// Per place, its clients in order.
    clients_of: Vec<Vec<u32>>,
    /// Per client, its places.
    places_of: Vec<Vec<u32>>,
    /// Per client, how much the search wants it covered.
    weights: Vec<u32>,
    pairs: usize,
}

impl SetCover {
    pub(crate) fn new(place_count: usize) -> Self {
        Self { clients_of: vec![Vec::new(); place_count], ..Self::default() }
    }

    /// Adds a client that these places cover, of which there must be one.
    pub(crate) fn add_client(&mut self, places: Vec<u32>) {
        let client = self.places_of.len() as u32;
        places.iter().for_each(|&place| self.clients_of[place as usize].push(client));
        self.pairs += places.len();
        self.places_of.push(places);
    }

    pub(crate) fn pairs(&self) -> usize {
        self.pairs
    }

    /// Takes the place that covers the most new clients, until none is left.
    pub(crate) fn greedy(&self) -> Vec<u32> {
        let (mut is_covered, mut cover) = (vec![false; self.places_of.len()], Vec::new());
        let mut queue: BinaryHeap<_> = self.clients_of.iter().map(Vec::len).zip(0_u32..).collect();
        while let Some((hoped, place)) = queue.pop() {
            let clients = &self.clients_of[place as usize];
            match clients.iter().filter(|&&client| !is_covered[client as usize]).count() {
                0 => {}
                gain if gain < hoped => queue.push((gain, place)),
                _ => {
                    clients.iter().for_each(|&client| is_covered[client as usize] = true);
                    cover.push(place);
                }
            }
        }
        cover
    }

    /// A number of clients of which no place covers two. Each takes a site of its own.
    pub(crate) fn disjoint_clients(&self) -> usize {
        let mut is_used = vec![false; self.clients_of.len()];
        let mut clients: Vec<&Vec<u32>> = self.places_of.iter().collect();
        clients.sort_by_key(|places| places.len());
        clients.retain(|places| {
            let is_apart = places.iter().all(|&place| !is_used[place as usize]);
            places.iter().take_while(|_| is_apart).for_each(|&at| is_used[at as usize] = true);
            is_apart
        });
        clients.len()
    }
}

#[test]
fn the_search_the_bound_and_the_proof_agree_with_enumeration() {
    use rand::{Rng, SeedableRng};
    let (random, never) = (&mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0), &|| false);
    for _ in 0..150 {
        let masks: Vec<u32> = (0..random.gen_range(1..40))
            .map(|_| (0..3).fold(0, |mask, _| mask | 1 << random.gen_range(0..12)))
            .collect();
        let mut cover = SetCover::new(12);
        for mask in &masks {
            cover.add_client((0..12).filter(|place| mask >> place & 1 == 1).collect());
        }
        let covers = |open: &u32| masks.iter().all(|mask| mask & open != 0);
        let fewest = (0..1 << 12).filter(covers).map(u32::count_ones).min().unwrap() as usize;

        let found = cover.search(&[], fewest, &mut 1_000_000, random, never).unwrap();
        assert!(found.len() == fewest && covers(&found.iter().map(|place| 1 << place).sum()));
        assert!(cover.search(&found, fewest - 1, &mut 10_000, random, never).is_none());
        assert_eq!(cover.lower_bound(usize::MAX, never).unwrap(), fewest);
        assert!(matches!(cover.decide(fewest, true, never), Ok(Verdict::Found(_))));
        assert!(matches!(cover.decide(fewest - 1, true, never), Ok(Verdict::Impossible)));
    }
}
