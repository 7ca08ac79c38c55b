//! Removes vertices of low degree in rounds, with shortcuts that keep the distances of the others.
//!
//! No two vertices of one round are neighbours, so a round runs on all threads, and the graph thins
//! out evenly. Highways keep their junctions longest, since shortcuts pile up there.

use rayon::prelude::*;

use super::level::{Level, REMOVED};
use super::parts::{Core, CoreRequest, Shape, Share, Travel, threshold};
use crate::arcs::Arcs;
use crate::components::strong_components;
use crate::{Error, Vertex};

/// The first rounds remove vertices of up to the first degree. It rises after each round that
/// removes less than this share of them, up to where shortcuts would outnumber the arcs saved.
const FIRST_DEGREE: usize = 4;
const GOOD_PROGRESS: f64 = 0.3;
const MOST_DEGREE: usize = 10;

/// Contraction ends after a round that removes less than this share.
const LEAST_PROGRESS: f64 = 0.08;

/// A search spends about as long on a vertex as on this many arcs.
const ARCS_PER_VERTEX: usize = 4;

/// Below this mean degree, few arcs have a detour as short, and looking is not worth the time.
const DEGREE_WITH_DETOURS: f64 = 4.0;

pub(crate) fn contract(arcs: &Arcs, request: &CoreRequest<'_>) -> Result<Option<Core>, Error> {
    if !is_sparse(arcs.heads.len(), arcs.vertex_count()) {
        return Ok(None);
    }
    let contraction = Contraction::new(Level::of_edges(arcs), request)?;
    Ok(contraction.run(request.size, Travel::BothWays))
}

pub(crate) fn contract_directed(
    [forward, backward]: [&Arcs; 2],
    request: &CoreRequest<'_>,
    travel: Travel,
) -> Result<Option<Core>, Error> {
    if !forward.terminals.is_empty() || !is_sparse(forward.heads.len(), forward.vertex_count()) {
        return Ok(None);
    }
    let contraction = Contraction::new(Level::of_arcs(forward, backward), request)?;
    let mut weights = request.weights.iter().zip(&contraction.is_kept);
    let moves_weight = weights.any(|(&weight, &is_kept)| weight > 0.0 && !is_kept);
    // Weight might move to where the sites that reached it cannot follow.
    Ok(contraction
        .run(request.size, travel)
        .filter(|core| !moves_weight || is_strongly_connected(core)))
}

fn is_strongly_connected(core: &Core) -> bool {
    let Shape::Network(links, _) = &core.shape else { return true };
    let count = core.vertices.len();
    let forward = Arcs::of_checked(count, links.clone(), |a, b| [(a, b)]);
    let backward = Arcs::of_checked(count, links.clone(), |a, b| [(b, a)]);
    strong_components(&forward, &backward).windows(2).all(|pair| pair[0] == pair[1])
}

fn is_sparse(arcs: usize, vertices: usize) -> bool {
    arcs <= MOST_DEGREE * vertices
}

struct Contraction<'a, const WAYS: usize> {
    level: Level<'a, WAYS>,
    /// These three are by the level's vertices.
    vertices: Vec<Vertex>,
    weights: Vec<f64>,
    is_kept: Vec<bool>,
    shares: Vec<Share>,
    whole_count: usize,
}

impl<'a, const WAYS: usize> Contraction<'a, WAYS> {
    fn new(level: Level<'a, WAYS>, request: &CoreRequest<'_>) -> Result<Self, Error> {
        let count = level.vertex_count();
        let (vertices, is_kept) = (Vertex::all(count).collect(), request.kept_flags(count)?);
        let shares = Vec::with_capacity(3 * count);
        Ok(Self {
            level,
            vertices,
            weights: request.weights.to_vec(),
            is_kept,
            shares,
            whole_count: count,
        })
    }

    /// `None` unless a search of the core takes at most half as long.
    fn run(mut self, size: usize, travel: Travel) -> Option<Core> {
        let work = |it: &Level<'_, WAYS>| it.arc_count() + ARCS_PER_VERTEX * it.vertex_count();
        let (whole_work, mut most_degree) = (work(&self.level), FIRST_DEGREE);
        while self.vertices.len() > size && is_sparse(self.level.arc_count(), self.vertices.len()) {
            let numbers = self.choose(size, most_degree);
            let removed = numbers.iter().filter(|&&number| number == REMOVED).count();
            let progress = removed as f64 / numbers.len() as f64;
            if progress >= LEAST_PROGRESS {
                self.remove(&numbers);
            } else if most_degree == MOST_DEGREE {
                break;
            }
            most_degree = MOST_DEGREE.min(most_degree + usize::from(progress < GOOD_PROGRESS));
        }
        let Self { level, vertices, shares, whole_count, .. } = self;
        let links = (2 * work(&level) <= whole_work).then(|| level.links())?;
        let shape = Shape::Network(links, travel);
        Some(Core { shape, vertices, shares, whole_count, has_exact_distances: true })
    }

    /// What it costs to move the weight of `vertex` to its nearest neighbour.
    #[inline]
    fn moving_cost(&self, vertex: usize) -> f64 {
        let inward = self.level.around(vertex).1.iter().map(|length| length[WAYS - 1]);
        let nearest = inward.fold(f64::INFINITY, |a, b| if a < b { a } else { b });
        if self.weights[vertex] > 0.0 { self.weights[vertex] * nearest } else { 0.0 }
    }

    /// The number of each vertex in the next level. Those of the lowest degree go first, and those
    /// that are dearest to move never do: a remote client may be worth a site.
    fn choose(&self, size: usize, most_degree: usize) -> Vec<u32> {
        const STAYS: u8 = u8::MAX;
        const GOES: u8 = STAYS - 1;
        let count = self.vertices.len();
        let costs = (0..count).map(|vertex| self.moving_cost(vertex));
        let dearest = threshold(costs, size / 2).min(f64::MAX);
        let rank = |vertex: usize| match self.level.around(vertex).0.len() {
            degree if degree > most_degree || self.is_kept[vertex] => STAYS,
            _ if self.moving_cost(vertex) > dearest => STAYS,
            degree => degree as u8,
        };
        let mut ranks: Vec<u8> = (0..count).into_par_iter().with_min_len(4096).map(rank).collect();
        let mut waiting = vec![0; count + 1];
        for degree in 0..=most_degree as u8 {
            let mut found = 0;
            for (vertex, &rank) in (0..).zip(&ranks) {
                waiting[found] = vertex;
                found += usize::from(rank == degree);
            }
            for vertex in waiting[..found].iter().map(|&vertex: &u32| vertex as usize) {
                if ranks[vertex] == degree {
                    ranks[vertex] = GOES;
                    self.level.around(vertex).0.iter().for_each(|&it| ranks[it as usize] = STAYS);
                }
            }
        }
        let mut next = 0;
        let number = |&rank: &u8| {
            next += u32::from(rank != GOES);
            if rank == GOES { REMOVED } else { next - 1 }
        };
        ranks.iter().map(number).collect()
    }

    fn remove(&mut self, numbers: &[u32]) {
        let Self { level, vertices, weights, is_kept, shares, .. } = self;
        let next = || match level.renumbered(numbers) {
            next if next.arc_count() as f64 > DEGREE_WITH_DETOURS * next.vertex_count() as f64 => {
                next.without_detours(0.0)
            }
            next => next,
        };
        let hand_over = || {
            for vertex in (0..numbers.len()).filter(|&vertex| numbers[vertex] == REMOVED) {
                let ((heads, arcs), weight) = (level.around(vertex), weights[vertex]);
                let scale = arcs.iter().map(nearness).sum::<f64>().max(f64::MIN_POSITIVE).recip();
                for (&head, length) in heads.iter().zip(arcs) {
                    let (to, part) = (head as usize, nearness(length) * scale);
                    weights[to] += part * weight;
                    shares.push(Share {
                        from: vertices[vertex].0,
                        to: vertices[to].0,
                        part: part as f32,
                    });
                }
            }
            let mut count = 0;
            for (old, &number) in numbers.iter().enumerate() {
                (vertices[count], weights[count], is_kept[count]) =
                    (vertices[old], weights[old], is_kept[old]);
                count += usize::from(number != REMOVED);
            }
            vertices.truncate(count);
            weights.truncate(count);
            is_kept.truncate(count);
        };
        self.level = rayon::join(next, hand_over).0;
    }
}

/// A vertex is shared out among the neighbours that lead to it, in inverse proportion to their
/// distance. Along a road, that keeps the distance from any far site exact.
#[inline]
fn nearness<const WAYS: usize>(length: &[f64; WAYS]) -> f64 {
    /// Stands for a length of 0. A sum of a few of its inverse is still finite.
    const TINY: f64 = 1e-300;
    (length[WAYS - 1] + TINY).recip()
}
