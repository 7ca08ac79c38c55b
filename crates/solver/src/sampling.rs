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

/// With a free count, sites are added until the last so many, and the last quarter, have not paid.
const TRIAL_SITES: usize = 4;

/// K sites that reach every client who needs one, the existing ones first. Capacities play no part.
///
/// As in k-means++, each is the free place nearest to a client that is drawn by its weight times its
/// distance so far. Once `stop` says so, the rest are drawn blindly. With a free count there are
/// about as many as pay for themselves, or as it takes to cover all.
pub fn sample_sites(
    space: &dyn Space,
    instance: &Instance<'_>,
    seed: u64,
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<Vertex>, Error> {
    let (random, count) = (&mut Random::seed_from_u64(seed), instance.spec().site_count);
    let sampled = |given: &[Vertex], random: &mut Random| {
        Sampler::new(space, instance).complete(given, count, random, stop)
    };
    match sampled(instance.existing(), random)? {
        (sites, true) => Ok(sites),
        _ => Ok(sampled(&sites_that_reach_all(space, instance, random, stop)?, random)?.0),
    }
}

/// The `given` sites, and then more up to `count`, drawn in the same way.
pub(crate) fn add_sites(
    space: &dyn Space,
    instance: &Instance<'_>,
    given: &[Vertex],
    count: usize,
    seed: u64,
    stop: Stop<'_>,
) -> Result<Vec<Vertex>, Error> {
    if given.len() >= count {
        return Ok(given.to_vec());
    }
    let random = &mut Random::seed_from_u64(seed);
    Ok(Sampler::new(space, instance).complete(given, Some(count), random, stop)?.0)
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

    /// Adds to the `given` sites, and says whether they then reach every client who needs one.
    fn complete(
        mut self,
        given: &[Vertex],
        count: Option<usize>,
        random: &mut Random,
        stop: Stop<'_>,
    ) -> Result<(Vec<Vertex>, bool), Error> {
        given.iter().try_for_each(|&site| self.open(site).map(drop))?;
        let (mut unreached, mut spare) =
            (self.instance.clients().collect::<Vec<_>>(), self.instance.places());
        unreached.shuffle(random);
        spare.shuffle(random);
        let Some(count) = count else { return self.complete_freely(unreached, random, stop) };
        while self.sites.len() < count {
            let is_unreached = |client: &Vertex| self.distances[client.index()].is_infinite();
            let client = std::iter::from_fn(|| unreached.pop()).find(is_unreached);
            let client = client.or_else(|| if stop() { None } else { self.draw(random) });
            let place = client.map(|client| self.nearest_place(client)).transpose()?.flatten();
            let any =
                || std::iter::from_fn(|| spare.pop()).find(|place| self.is_free[place.index()]);
            self.open(place.map(|it| it.0).or_else(any).ok_or(Error::NoSites)?)?;
        }
        let reaches_all = self.instance.objective().lets_clients_go()
            || self.instance.clients().all(|at| self.distances[at.index()].is_finite());
        Ok((self.sites, reaches_all))
    }

    fn complete_freely(
        mut self,
        clients: Vec<Vertex>,
        random: &mut Random,
        stop: Stop<'_>,
    ) -> Result<(Vec<Vertex>, bool), Error> {
        let (objective, weights) = (self.instance.objective(), self.instance.weights());
        for client in clients {
            let serves = |distance| objective.cost(weights[client.index()], distance).is_finite();
            if serves(self.distances[client.index()]) {
                continue;
            }
            match self.nearest_place(client)?.filter(|&(_, distance)| serves(distance)) {
                Some((place, _)) => _ = self.open(place)?,
                None => self.check_all_can_be_served()?,
            }
        }
        let mut profits = Vec::new();
        while objective.radius().is_none() && !stop() {
            let trial = TRIAL_SITES.max(profits.len() / 4);
            if profits.len() >= trial && profits.iter().rev().take(trial).sum::<f64>() <= 0.0 {
                self.sites.truncate(self.sites.len() - trial.div_ceil(2));
                break;
            }
            let Some(client) = self.draw(random) else { break };
            let Some((place, _)) = self.nearest_place(client)? else { break };
            profits.push(self.open(place)? - self.instance.opening_cost(place));
        }
        Ok((self.sites, true))
    }

    fn check_all_can_be_served(&self) -> Result<(), Error> {
        let (objective, weights) = (self.instance.objective(), self.instance.weights());
        let places = [self.instance.existing(), &self.instance.places()].concat();
        let distances = self.from_sites.nearest(&places)?.distances;
        let clients = self.instance.clients().map(|client| (client, distances[client.index()]));
        let lost: Vec<_> = clients
            .filter(|&(at, far)| objective.cost(weights[at.index()], far).is_infinite())
            .collect();
        match lost.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some(&(client, f64::INFINITY)) => Err(Error::OutOfReach { client }),
            Some(&(client, distance)) => {
                Err(Error::OutOfRadius { client, distance, count: lost.len() })
            }
            None => Ok(()),
        }
    }

    /// Returns what the clients who had a site before now save.
    fn open(&mut self, site: Vertex) -> Result<f64, Error> {
        let nearer =
            self.from_sites.within(site, Reach::per_vertex(&self.distances), <[_]>::to_vec)?;
        let mut saving = 0.0;
        for (vertex, distance) in nearer {
            let before = std::mem::replace(&mut self.distances[vertex.index()], distance);
            if before.is_finite() {
                saving += self.instance.weights()[vertex.index()] * (before - distance);
            }
        }
        self.is_free[site.index()] = false;
        self.sites.push(site);
        Ok(saving)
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

    fn nearest_place(&self, client: Vertex) -> Result<Option<(Vertex, f64)>, Error> {
        for radius in [0.0, self.distances[client.index()], f64::INFINITY] {
            let nearest = self.from_clients.within(client, Reach::radius(radius), |found| {
                let free = found.iter().filter(|(place, _)| self.is_free[place.index()]);
                free.min_by(|a, b| a.1.total_cmp(&b.1)).copied()
            })?;
            if nearest.is_some() {
                return Ok(nearest);
            }
        }
        Ok(None)
    }
}
