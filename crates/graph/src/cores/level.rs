//! What is left of a graph after some rounds of contraction.
//!
//! Two vertices list each other if an arc leads either way. A length is a pair, out and in, or where
//! those are always equal just one number; it is infinite for an arc that is not there.

use std::array::from_fn;
use std::borrow::Cow;
use std::hint::select_unpredictable;
use std::mem::replace;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::arcs::{Arcs, Link};
use crate::vertex::Vertex;

pub(super) const REMOVED: u32 = u32::MAX;

const VERTICES_PER_TASK: usize = 4096;

/// A detour is not looked for through a vertex with more neighbours, which would take quadratic time.
const MOST_WITNESS_DEGREE: usize = 32;

pub(super) struct Level<'a, const WAYS: usize> {
    first_arc: Cow<'a, [u32]>,
    heads: Cow<'a, [u32]>,
    lengths: Cow<'a, [[f64; WAYS]]>,
}

/// The arcs of a run of vertices.
struct Part<const WAYS: usize> {
    ends: Vec<u32>,
    heads: Vec<u32>,
    lengths: Vec<[f64; WAYS]>,
}

impl<'a> Level<'a, 1> {
    pub(super) fn of_edges(arcs: &'a Arcs) -> Self {
        let lengths = arcs.lengths.as_chunks().0.into();
        Self { first_arc: (&arcs.first_arc).into(), heads: (&arcs.heads).into(), lengths }
    }
}

impl Level<'_, 2> {
    pub(super) fn of_arcs(forward: &Arcs, backward: &Arcs) -> Self {
        Self::build(forward.vertex_count(), forward.heads.len() * 5 / 4, |vertices, part| {
            for vertex in vertices.map(|vertex| Vertex(vertex as u32)) {
                let start = part.heads.len();
                forward.from(vertex).for_each(|(to, out)| part.push(to.0, [out, f64::INFINITY]));
                backward.from(vertex).for_each(|(to, back)| part.push(to.0, [f64::INFINITY, back]));
                part.end_vertex_merging(start);
            }
        })
    }
}

impl<const WAYS: usize> Level<'_, WAYS> {
    /// `fill` gives the arcs of those in a range of `count` vertices that remain.
    fn build(
        count: usize,
        expected_arcs: usize,
        fill: impl Fn(Range<usize>, &mut Part<WAYS>) + Sync,
    ) -> Level<'static, WAYS> {
        let room = expected_arcs / count.max(1) * VERTICES_PER_TASK + VERTICES_PER_TASK;
        let task = |start: usize| {
            let (heads, lengths) = (Vec::with_capacity(room), Vec::with_capacity(room));
            let mut part = Part { ends: Vec::with_capacity(VERTICES_PER_TASK), heads, lengths };
            fill(start..count.min(start + VERTICES_PER_TASK), &mut part);
            part
        };
        let parts: Vec<_> =
            (0..count).into_par_iter().step_by(VERTICES_PER_TASK).map(task).collect();
        let arcs = parts.iter().map(|part| part.heads.len()).sum();
        let ((first_arc, heads), lengths) = rayon::join(
            || {
                let (mut first_arc, mut heads) = (vec![0], Vec::with_capacity(arcs));
                for part in &parts {
                    first_arc.extend(part.ends.iter().map(|end| end + heads.len() as u32));
                    heads.extend_from_slice(&part.heads);
                }
                (first_arc, heads)
            },
            || parts.iter().map(|part| &part.lengths[..]).collect::<Vec<_>>().concat(),
        );
        Level { first_arc: first_arc.into(), heads: heads.into(), lengths: lengths.into() }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.first_arc.len() - 1
    }

    pub(super) fn arc_count(&self) -> usize {
        self.heads.len()
    }

    /// The neighbours of `vertex`, and the lengths to them.
    #[inline]
    pub(super) fn around(&self, vertex: usize) -> (&[u32], &[[f64; WAYS]]) {
        let arcs = self.first_arc[vertex] as usize..self.first_arc[vertex + 1] as usize;
        (&self.heads[arcs.clone()], &self.lengths[arcs])
    }

    pub(super) fn links(&self) -> Vec<Link> {
        let from = |tail: Vertex| {
            let (heads, lengths) = self.around(tail.index());
            heads.iter().zip(lengths).map(move |(&head, length)| (tail, Vertex(head), length[0]))
        };
        Vertex::all(self.vertex_count()).flat_map(from).filter(|link| link.2.is_finite()).collect()
    }

    /// Remarks each path through a vertex whose new number is `REMOVED` by a shortcut. No two such
    /// vertices may be neighbours.
    pub(super) fn renumbered(&self, numbers: &[u32]) -> Level<'static, WAYS> {
        Self::build(self.vertex_count(), self.arc_count(), |vertices, part| {
            for tail in vertices.filter(|&tail| numbers[tail] != REMOVED) {
                let (start, (heads, lengths)) = (part.heads.len(), self.around(tail));
                for (&via, &first) in heads.iter().zip(lengths) {
                    if numbers[via as usize] != REMOVED {
                        part.push(numbers[via as usize], first);
                        continue;
                    }
                    let (beyond, seconds) = self.around(via as usize);
                    for (&head, &second) in beyond.iter().zip(seconds) {
                        let length = joined(first, second);
                        if head as usize != tail && exists(length) {
                            part.push(numbers[head as usize], length);
                        }
                    }
                }
                part.end_vertex_merging(start);
            }
        })
    }

    /// Drops each arc that two shorter ones can replace, within `tolerance` of its length. As those are shorter, they do not in turn
    /// rely on it. Both of its ends come to the same verdict.
    pub(super) fn without_detours(&self, tolerance: f64) -> Level<'static, WAYS> {
        let spare = Mutex::new(Vec::new());
        let spare = || spare.lock().unwrap_or_else(PoisonError::into_inner);
        Self::build(self.vertex_count(), self.arc_count(), |vertices, part| {
            // Only the entries of the tail's neighbours mean anything.
            let detours = spare().pop();
            let mut detours = detours.unwrap_or_else(|| vec![[0.0; WAYS]; self.vertex_count()]);
            for tail in vertices {
                let (heads, lengths) = self.around(tail);
                heads.iter().for_each(|&head| detours[head as usize] = [f64::INFINITY; WAYS]);
                for (&via, &first) in heads.iter().zip(lengths) {
                    let (beyond, seconds) = self.around(via as usize);
                    let count = if beyond.len() > MOST_WITNESS_DEGREE { 0 } else { beyond.len() };
                    for (&head, &second) in beyond.iter().zip(&seconds[..count]) {
                        detours[head as usize] =
                            shorter(detour(first, second, tolerance), detours[head as usize]);
                    }
                }
                for (&head, length) in heads.iter().zip(lengths) {
                    let detour = detours[head as usize];
                    let needed = |way: usize| {
                        if length[way] * (1.0 + tolerance) < detour[way] {
                            length[way]
                        } else {
                            f64::INFINITY
                        }
                    };
                    if exists(from_fn::<_, WAYS, _>(needed)) {
                        part.push(head, from_fn(needed));
                    }
                }
                part.ends.push(part.heads.len() as u32);
            }
            spare().push(detours);
        })
    }
}

impl<const WAYS: usize> Part<WAYS> {
    #[inline]
    fn push(&mut self, head: u32, length: [f64; WAYS]) {
        self.heads.push(head);
        self.lengths.push(length);
    }

    /// Sorts the arcs from `start` on by head, and keeps the shortest of parallel ones.
    #[inline]
    fn end_vertex_merging(&mut self, start: usize) {
        let (heads, lengths) = (&mut self.heads[start..], &mut self.lengths[start..]);
        if heads.len() > MOST_WITNESS_DEGREE {
            let mut arcs: Vec<_> = heads.iter().copied().zip(lengths.iter().copied()).collect();
            arcs.sort_unstable_by_key(|arc| arc.0);
            arcs.into_iter().enumerate().for_each(|(at, arc)| (heads[at], lengths[at]) = arc);
        }
        let mut count = 0;
        for next in 0..heads.len() {
            let (head, length, mut at) = (heads[next], lengths[next], count);
            while at > 0 && heads[at - 1] > head {
                at -= 1;
            }
            if at > 0 && heads[at - 1] == head {
                lengths[at - 1] = shorter(lengths[at - 1], length);
                continue;
            }
            let mut arc = (head, length);
            for place in at..=count {
                arc = (replace(&mut heads[place], arc.0), replace(&mut lengths[place], arc.1));
            }
            count += 1;
        }
        self.heads.truncate(start + count);
        self.lengths.truncate(start + count);
        self.ends.push((start + count) as u32);
    }
}

#[inline]
fn joined<const WAYS: usize>(first: [f64; WAYS], second: [f64; WAYS]) -> [f64; WAYS] {
    from_fn(|way| first[way] + second[way])
}

/// [`joined`], but infinite unless that is longer than each part by more than `tolerance`.
#[inline]
fn detour<const WAYS: usize>(
    first: [f64; WAYS],
    second: [f64; WAYS],
    tolerance: f64,
) -> [f64; WAYS] {
    let sum = joined(first, second);
    from_fn(|way| {
        select_unpredictable(
            (sum[way] > first[way] * (1.0 + tolerance))
                & (sum[way] > second[way] * (1.0 + tolerance)),
            sum[way],
            f64::INFINITY,
        )
    })
}

#[inline]
fn shorter<const WAYS: usize>(a: [f64; WAYS], b: [f64; WAYS]) -> [f64; WAYS] {
    from_fn(|way| if a[way] < b[way] { a[way] } else { b[way] })
}

#[inline]
fn exists<const WAYS: usize>(length: [f64; WAYS]) -> bool {
    length.iter().any(|&way| way < f64::INFINITY)
}
