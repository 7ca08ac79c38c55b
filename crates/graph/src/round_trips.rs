//! The way there and back in a directed graph.
//!
//! That is a metric, but not the shortest paths of any sparse graph: every search is a pair.

use std::sync::Arc;

use crate::arcs::Arcs;
use crate::cores::{Travel, contract_directed};
use crate::dijkstra::Dijkstra;
use crate::flood::{Flood, Source, Visitor};
use crate::space::envelope;
use crate::{Core, CoreRequest, Error, MAX_LENGTH, Nearest, Reach, Search, Space, Vertex};

/// Keeps rounding from pruning a trip that ends exactly on a limit.
const WIDER: f64 = 1.0 + 1e-9;

/// The vertices of a [`Digraph`](crate::Digraph), with the length of the shortest round trip as
/// their distance.
///
/// A search within a [radius](Reach::radius) or an [envelope](Space::envelope) is exact. With
/// other limits it may miss vertices near the edge of its reach.
#[derive(Clone, Debug, PartialEq)]
pub struct RoundTrips {
    /// Without the arcs that lie on no cycle.
    pub(crate) forward: Arc<Arcs>,
    pub(crate) backward: Arc<Arcs>,
}

impl Space for RoundTrips {
    fn vertex_count(&self) -> usize {
        self.forward.vertex_count()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(ThereAndBack([&self.forward, &self.backward].map(|arcs| Leg {
            arcs,
            search: Dijkstra::new(&**arcs, arcs.vertex_count()),
            queue: Default::default(),
            distances: Vec::new(),
            touched: Vec::new(),
        })))
    }

    fn is_metric(&self) -> bool {
        self.forward.terminals.is_empty()
    }

    fn prunes_exactly(&self) -> bool {
        false
    }

    fn envelope(&self, radii: &[(Vertex, f64)]) -> Result<Vec<f64>, Error> {
        let along = |arcs: &Arcs| envelope(&mut Dijkstra::new(arcs, self.vertex_count()), radii);
        let [there, back] = both(|| along(&self.forward), || along(&self.backward))?;
        let legs = there.into_iter().zip(back);
        // A leg is sure to go only half as far as its limit.
        Ok(legs.map(|(there, back)| 2.0 * there.max(back)).collect())
    }

    fn core(&self, request: &CoreRequest<'_>) -> Result<Option<Core>, Error> {
        let arcs = [&*self.forward, &self.backward];
        contract_directed(arcs, request, Travel::RoundTrip)
    }

    fn fingerprint(&self) -> u64 {
        self.forward.fingerprint("round trips")
    }
}

/// Does the two legs side by side.
fn both<T: Send>(
    there: impl FnOnce() -> Result<T, Error> + Send,
    back: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<[T; 2], Error> {
    let (there, back) = rayon::join(there, back);
    Ok([there?, back?])
}

struct ThereAndBack<'a>([Leg<'a>; 2]);

struct Leg<'a> {
    arcs: &'a Arcs,
    search: Dijkstra<'a, Arcs>,
    queue: <Arcs as Flood>::Queue,
    /// All infinite between searches.
    distances: Vec<f64>,
    touched: Vec<usize>,
}

impl Search for ThereAndBack<'_> {
    fn tree(&mut self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), Error> {
        let ([there, back], mut home) = (&mut self.0, Vec::new());
        both(|| there.search.tree(source, distances), || back.search.tree(source, &mut home))?;
        distances.iter_mut().zip(home).for_each(|(distance, home)| *distance += home);
        Ok(())
    }

    /// One leg of a trip is at most half of it. So each leg goes halfway, and on from there only
    /// through the vertices from which the other makes the trip short enough.
    fn within(
        &mut self,
        source: Vertex,
        reach: Reach<'_>,
        found: &mut Vec<(Vertex, f64)>,
    ) -> Result<(), Error> {
        if !self.0[0].arcs.terminals.is_empty() {
            self.trips(source, [reach; 2], found)?;
            found.retain(|&(vertex, trip)| reach.admits(vertex, trip));
            return Ok(());
        }
        let count = self.0[0].arcs.vertex_count();
        let vertex = source.index_in(count)?;
        reach.check(count)?;
        for leg in &mut self.0 {
            leg.distances.resize(count, f64::INFINITY);
            leg.touched.push(vertex);
        }
        let ([there, back], start) = (&mut self.0, [Source { vertex, distance: 0.0, label: 0 }]);
        back.extend(&start, reach, &there.distances);
        there.extend(&start, reach, &back.distances);
        let rim = back.touched.iter().filter_map(|&vertex| {
            let (distance, limit) = (back.distances[vertex], reach.limit(Vertex(vertex as u32)));
            let resumes =
                2.0 * distance > limit && distance + there.distances[vertex] <= limit * WIDER;
            resumes.then_some(Source { vertex, distance, label: 0 })
        });
        let mut rim: Vec<_> = rim.collect();
        rim.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        rim.iter().for_each(|source| back.distances[source.vertex] = f64::INFINITY);
        back.extend(&rim, reach, &there.distances);

        let trip = |&at: &usize| (Vertex(at as u32), there.distances[at] + back.distances[at]);
        found.clear();
        found.extend(there.touched.iter().map(trip).filter(|&(to, trip)| reach.admits(to, trip)));
        for leg in &mut self.0 {
            leg.touched.drain(..).for_each(|vertex| leg.distances[vertex] = f64::INFINITY);
        }
        Ok(())
    }

    /// Most vertices have the same nearest source both ways. Each of the others looks among the
    /// sources that are nearly its nearest both ways, with more slack until one is sure to be best.
    fn nearest(&mut self, sources: &[(Vertex, f64)]) -> Result<Nearest, Error> {
        let [out, home] = self.nearest_legs(sources)?;
        let least = |at: usize| out.distances[at] + home.distances[at];
        let mut best = out.clone();
        best.distances.iter_mut().enumerate().for_each(|(at, distance)| *distance = least(at));
        let mut doubtful: Vec<usize> = (0..out.owners.len())
            .filter(|&at| out.owners[at] != home.owners[at] && least(at).is_finite())
            .collect();
        doubtful.iter().for_each(|&at| best.distances[at] = f64::INFINITY);

        let mean = doubtful.iter().map(|&at| least(at)).sum::<f64>() / doubtful.len() as f64;
        let mut slack = (mean / 4.0).max(self.0[0].arcs.bucket_width);
        let mut found = Vec::new();
        while !doubtful.is_empty() {
            let radii = |leg: &Nearest| -> Vec<_> {
                let radius = |&at: &usize| {
                    let slack = slack.min((best.distances[at] - least(at)).max(0.0));
                    (Vertex(at as u32), (leg.distances[at] + slack).min(MAX_LENGTH))
                };
                doubtful.iter().map(radius).collect()
            };
            let [there, back] = &mut self.0;
            let limits = both(
                || envelope(&mut back.search, &radii(&out)),
                || envelope(&mut there.search, &radii(&home)),
            )?;
            for (owner, &(source, handicap)) in (0..).zip(sources) {
                let reaches =
                    limits.each_ref().map(|leg| Reach::per_vertex(leg).plus(-handicap / 2.0));
                self.trips(source, reaches, &mut found)?;
                for (at, trip) in found.iter().map(|(to, trip)| (to.index(), trip + handicap)) {
                    if trip < best.distances[at] {
                        (best.distances[at], best.owners[at]) = (trip, owner);
                    }
                }
            }
            doubtful.retain(|&at| best.distances[at] - least(at) > slack && slack < MAX_LENGTH);
            slack *= 4.0;
        }
        Ok(best)
    }

    fn nearest_roughly(&mut self, sources: &[(Vertex, f64)]) -> Result<Nearest, Error> {
        let [mut out, home] = self.nearest_legs(sources)?;
        out.distances.iter_mut().zip(home.distances).for_each(|(out, home)| *out += home);
        Ok(out)
    }
}

impl ThereAndBack<'_> {
    /// Each leg bears half of a source's handicap.
    fn nearest_legs(&mut self, sources: &[(Vertex, f64)]) -> Result<[Nearest; 2], Error> {
        let halved: Vec<_> = sources.iter().map(|&(at, handicap)| (at, handicap / 2.0)).collect();
        let [there, back] = &mut self.0;
        both(|| there.search.nearest(&halved), || back.search.nearest(&halved))
    }

    /// The trips to the vertices that each leg finds within its own reach.
    fn trips(
        &mut self,
        source: Vertex,
        [out, home]: [Reach<'_>; 2],
        found: &mut Vec<(Vertex, f64)>,
    ) -> Result<(), Error> {
        let ([there, back], mut first_legs) = (&mut self.0, Vec::new());
        both(
            || there.search.within(source, out, &mut first_legs),
            || back.search.within(source, home, found),
        )?;
        there.distances.resize(there.arcs.vertex_count(), f64::INFINITY);
        first_legs.iter().for_each(|&(to, distance)| there.distances[to.index()] = distance);
        found.iter_mut().for_each(|(to, trip)| *trip += there.distances[to.index()]);
        first_legs.iter().for_each(|(to, _)| there.distances[to.index()] = f64::INFINITY);
        Ok(())
    }
}

impl Leg<'_> {
    fn extend(&mut self, sources: &[Source], reach: Reach<'_>, other_leg: &[f64]) {
        let mut visitor = Halfway { reach, other_leg, touched: &mut self.touched };
        self.arcs.flood(&mut self.queue, sources, &mut self.distances, &mut visitor);
    }
}

struct Halfway<'a> {
    reach: Reach<'a>,
    other_leg: &'a [f64],
    touched: &'a mut Vec<usize>,
}

impl Visitor for Halfway<'_> {
    #[inline]
    fn improve(&mut self, _from: usize, to: usize, old: f64) {
        if old == f64::INFINITY {
            self.touched.push(to);
        }
    }

    #[inline]
    fn expand(&mut self, vertex: usize, distance: f64) -> bool {
        let rest = distance.min(self.other_leg[vertex]);
        distance + rest <= self.reach.limit(Vertex(vertex as u32)) * WIDER
    }
}
