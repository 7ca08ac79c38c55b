//! The core of a point set: one point from each of many compact groups.
//!
//! The group whose members are dearest to bring together is halved again and again, so that heavy and
//! remote points end up alone.

use std::collections::BinaryHeap;

use super::parts::{Core, CoreRequest, Shape, Share};
use crate::{Error, PointSet, Space, Vertex};

/// In more dimensions no point lies near the middle of its group.
const MOST_DIMS: usize = 3;

/// Each point gains this share of the mean weight, since a site may belong where no client is.
const LEAST_WEIGHT: f64 = 0.05;

#[derive(Clone, Copy)]
struct Member {
    at: [f64; MOST_DIMS],
    weight: f64,
    vertex: Vertex,
}

struct Group<'a> {
    members: &'a mut [Member],
    centroid: [f64; MOST_DIMS],
    /// Per axis, the sum of weight times offset from the centroid.
    spread: [f64; MOST_DIMS],
}

pub(crate) fn thin(set: &PointSet, request: &CoreRequest<'_>) -> Result<Option<Core>, Error> {
    let (count, points) = (set.vertex_count(), &set.cartesian);
    let mut stays = request.kept_flags(count)?;
    let heaviest = request.weights.iter().copied().fold(0.0, f64::max);
    if points.dims > MOST_DIMS || !heaviest.is_normal() {
        return Ok(None);
    }
    let weights = request.weights.iter().map(|weight| weight.max(0.0) / heaviest);
    let least = LEAST_WEIGHT * weights.clone().sum::<f64>() / count as f64;
    let member = |(vertex, weight): (Vertex, f64)| {
        let at = std::array::from_fn(|axis| points.point(vertex).get(axis).map_or(0.0, |&it| it));
        Member { at, weight: weight + least, vertex }
    };
    let free = Vertex::all(count).zip(weights).filter(|(vertex, _)| !stays[vertex.index()]);
    let mut members: Vec<Member> = free.map(member).collect();

    let mut shares = Vec::with_capacity(members.len());
    for group in groups(&mut members, request.size) {
        let Some(middle) = group.middle() else { continue };
        stays[middle.index()] = true;
        let others = group.members.iter().filter(|it| it.vertex != middle);
        shares.extend(others.map(|it| Share { from: it.vertex.0, to: middle.0, part: 1.0 }));
    }
    let vertices: Vec<_> = Vertex::all(count).filter(|vertex| stays[vertex.index()]).collect();
    let shape = Shape::Points(set.subset(&vertices));
    Ok(Some(Core { shape, vertices, shares, whole_count: count, has_exact_distances: true }))
}

/// `count` groups, or fewer if the members are in fewer places.
fn groups(members: &mut [Member], count: usize) -> Vec<Group<'_>> {
    let mut groups = vec![Group::new(members)];
    let mut dearest = BinaryHeap::from([(0, 0)]);
    while let Some((_, at)) = dearest.pop().filter(|_| groups.len() < count) {
        if let Some(other) = groups[at].split_off() {
            groups.push(other);
            dearest.extend([at, groups.len() - 1].map(|at| (groups[at].cost().to_bits(), at)));
        }
    }
    groups
}

impl<'a> Group<'a> {
    fn new(members: &'a mut [Member]) -> Self {
        let sum = |term: &dyn Fn(&Member, usize) -> f64| {
            let add = |sums: [f64; MOST_DIMS], it: &Member| {
                std::array::from_fn(|axis| sums[axis] + it.weight * term(it, axis))
            };
            members.iter().fold([0.0; MOST_DIMS], add)
        };
        let weight: f64 = members.iter().map(|it| it.weight).sum();
        let centroid = sum(&|it, axis| it.at[axis]).map(|sum| sum / weight);
        let spread = sum(&|it, axis| (it.at[axis] - centroid[axis]).abs());
        Self { members, centroid, spread }
    }

    fn cost(&self) -> f64 {
        self.spread.iter().sum()
    }

    /// Gives up the members beyond the centroid on the widest axis, unless that is none or all.
    fn split_off(&mut self) -> Option<Self> {
        let axis = (0..MOST_DIMS).max_by_key(|&axis| self.spread[axis].to_bits())?;
        let mut below = 0;
        for at in 0..self.members.len() {
            self.members.swap(below, at);
            below += usize::from(self.members[below].at[axis] < self.centroid[axis]);
        }
        (1..self.members.len()).contains(&below).then(|| {
            let (near, far) = std::mem::take(&mut self.members).split_at_mut(below);
            *self = Self::new(near);
            Self::new(far)
        })
    }

    /// The member nearest to the centroid.
    fn middle(&self) -> Option<Vertex> {
        let offset = |member: &&Member| {
            let squares = member.at.iter().zip(self.centroid).map(|(a, b)| (a - b) * (a - b));
            squares.sum::<f64>().to_bits()
        };
        self.members.iter().min_by_key(offset).map(|it| it.vertex)
    }
}
