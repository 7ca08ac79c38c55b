//! A start that needs no embedding.

use flp_graph::{Reach, Searches, Space, Vertex};
use flp_model::Instance;
use rand::distributions::WeightedIndex;
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::reach::sites_that_reach_all;
use crate::{Error, Stop};

/// Chances only fall, so old ones serve, by rejection, until so many draws in a row fail.
const REJECTIONS: usize = 8;

/// K sites that reach every client, the existing ones first. Capacities play no part.
///
/// As in k-means++, each is the free place nearest to a client that is drawn by what it costs so
/// far. Once `stop` says so, the rest are drawn blindly.
pub fn sample_sites(
    space: &dyn Space,
    instance: &Instance<'_>,
    seed: u64,
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<Vertex>, Error> {
    let random = &mut Random::seed_from_u64(seed);
    match Sampler::new(space, instance).complete(instance.existing(), random, stop)? {
        (sites, true) => Ok(sites),
        _ => {
            let needed = sites_that_reach_all(space, instance, random, stop)?;
            Ok(Sampler::new(space, instance).complete(&needed, random, stop)?.0)
        }
    }
}

struct Sampler<'a> {
    instance: &'a Instance<'a>,
    from_sites: Searches<'a>,
    from_clients: Searches<'a>,
    sites: Vec<Vertex>,
    /// Per vertex: whether a site may still open there, and the distance to the nearest.
    is_free: Vec<bool>,
    distances: Vec<f64>,
    /// The chances of the vertices when they were last summed.
    chances: Option<(Vec<f64>, WeightedIndex<f64>)>,
}

impl<'a> Sampler<'a> {
    fn new(space: &'a dyn Space, instance: &'a Instance<'a>) -> Self {
        let count = instance.weights().len();
        let mut is_free = vec![false; count];
        instance.places().iter().for_each(|place| is_free[place.index()] = true);
        Self {
            instance,
            from_sites: Searches::new(space),
            from_clients: Searches::reverse(space),
            sites: Vec::new(),
            is_free,
            distances: vec![f64::INFINITY; count],
            chances: None,
        }
    }

    /// Adds to the `given` sites, and says whether they then reach every client.
    fn complete(
        mut self,
        given: &[Vertex],
        random: &mut Random,
        stop: Stop<'_>,
    ) -> Result<(Vec<Vertex>, bool), Error> {
        given.iter().try_for_each(|&site| self.open(site))?;
        let (mut unreached, mut spare) =
            (self.instance.clients().collect::<Vec<_>>(), self.instance.places());
        unreached.shuffle(random);
        spare.shuffle(random);
        while self.sites.len() < self.instance.site_count() {
            let is_unreached = |client: &Vertex| self.distances[client.index()].is_infinite();
            let client = std::iter::from_fn(|| unreached.pop()).find(is_unreached);
            let client = client.or_else(|| if stop() { None } else { self.draw(random) });
            let place = client.map(|client| self.nearest_place(client)).transpose()?.flatten();
            let any =
                || std::iter::from_fn(|| spare.pop()).find(|place| self.is_free[place.index()]);
            self.open(place.or_else(any).ok_or(Error::NoSites)?)?;
        }
        let reaches_all = self.instance.clients().all(|at| self.distances[at.index()].is_finite());
        Ok((self.sites, reaches_all))
    }

    fn open(&mut self, site: Vertex) -> Result<(), Error> {
        let nearer =
            self.from_sites.within(site, Reach::per_vertex(&self.distances), <[_]>::to_vec)?;
        nearer.into_iter().for_each(|(vertex, distance)| self.distances[vertex.index()] = distance);
        self.is_free[site.index()] = false;
        self.sites.push(site);
        Ok(())
    }

    /// A client, with a chance in proportion to its cost. `None` if none costs anything.
    fn draw(&mut self, random: &mut Random) -> Option<Vertex> {
        let (weights, distances) = (self.instance.weights(), &self.distances);
        let cost =
            |at: usize| if distances[at].is_finite() { weights[at] * distances[at] } else { 0.0 };
        loop {
            if let Some((chances, index)) = &self.chances {
                for _ in 0..REJECTIONS {
                    let at = index.sample(random);
                    if random.r#gen::<f64>() * chances[at] < cost(at) {
                        return Some(Vertex::new(at as u32));
                    }
                }
            }
            let chances: Vec<f64> = (0..weights.len()).map(cost).collect();
            let index = WeightedIndex::new(&chances).ok()?;
            self.chances = Some((chances, index));
        }
    }

    fn nearest_place(&self, client: Vertex) -> Result<Option<Vertex>, Error> {
        for radius in [0.0, self.distances[client.index()], f64::INFINITY] {
            let nearest = self.from_clients.within(client, Reach::radius(radius), |found| {
                let free = found.iter().filter(|(place, _)| self.is_free[place.index()]);
                free.min_by(|a, b| a.1.total_cmp(&b.1)).map(|&(place, _)| place)
            })?;
            if nearest.is_some() {
                return Ok(nearest);
            }
        }
        Ok(None)
    }
}
