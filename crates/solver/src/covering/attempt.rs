//! One goal: cover the witnesses, see whom that misses, and make those witnesses too.

use flp_graph::Vertex;
use flp_model::reach_of;
use rand::seq::SliceRandom;

use super::{Covering, Goal, WORK_PER_VISIT};
use crate::Error;
use crate::evaluate::farthest;
use crate::set_cover::{SetCover, Verdict};

/// A search of full patience reads so many pairs, but each pair at most so many times.
const PATIENCE: f64 = 2e8;
const MOST_READINGS: f64 = 10_000.0;

/// Listing a pair takes about as long as reading this many.
const LISTING_WORK: f64 = 8.0;

impl Covering<'_> {
    /// Keeps any sites on the way that are the best so far. It gives up when `patience` or the
    /// `budget` of work runs out, unless it is to `persist` by branch and bound.
    pub(super) fn attempt(
        &mut self,
        goal: Goal,
        patience: f64,
        budget: f64,
        persist: bool,
    ) -> Result<Verdict<Vertex>, Error> {
        let (mut sites, mut cover, mut listed) = (self.sites.clone(), None, 0);
        let mut searched = 0.0;
        self.witnesses.add_places(&self.surveyor, sites.clone())?;
        while self.spent() < budget && !(self.stop)() {
            cover = self.updated(cover, listed, goal.reach)?;
            let Some(cover) = &mut cover else { return Ok(Verdict::Impossible) };
            listed = self.witnesses.len();

            let allowed = patience * PATIENCE.min(MOST_READINGS * cover.pairs() as f64);
            let allowed = (allowed - searched / 2.0).min(budget - self.spent()).max(1.0) as usize;
            let (start, mut left) = (self.witnesses.numbers_of(&sites), allowed);
            let found = match self.has_every_place && cover.disjoint_clients() > goal.count {
                true => return Ok(Verdict::Impossible),
                false => cover.search(&start, goal.count, &mut left, &mut self.random, self.stop),
            };
            searched += (allowed - left) as f64;
            self.work += (allowed - left) as f64;
            let found = match found {
                Some(found) => found,
                None if !self.has_every_place => break,
                None => match cover.decide(goal.count, persist, self.stop)? {
                    Verdict::Found(found) => found,
                    Verdict::Impossible => return Ok(Verdict::Impossible),
                    Verdict::Unknown => break,
                },
            };

            sites = self.witnesses.places_at(&found);
            let missed = self.check(&sites, goal)?;
            if missed.is_empty() {
                return Ok(Verdict::Found(sites));
            }
            self.witnesses.add(&self.surveyor, &missed)?;
            // A witness that seems covered from its end and not from the site's is lost in rounding.
            if self.witnesses.len() == listed {
                break;
            }
        }
        Ok(Verdict::Unknown)
    }

    /// `cover`, which has the first `listed` witnesses, with the others too; `None` if one of them
    /// has no place within `reach`.
    fn updated(
        &mut self,
        cover: Option<SetCover>,
        listed: usize,
        reach: f64,
    ) -> Result<Option<SetCover>, Error> {
        let before = self.witnesses.place_count();
        self.witnesses.add_places(&self.surveyor, self.witnesses.lacking_places(listed, reach))?;
        if let Some(mut cover) = cover.filter(|_| self.witnesses.place_count() == before) {
            return Ok(self.witnesses.fill(&mut cover, listed, reach).then_some(cover));
        }
        self.work += LISTING_WORK * self.witnesses.pairs() as f64;
        Ok(self.witnesses.set_cover(reach))
    }

    /// Keeps the new `sites` if they are the best so far, and returns some of the clients that they
    /// miss: the farthest of each site, and as many more at random.
    fn check(&mut self, sites: &[Vertex], goal: Goal) -> Result<Vec<Vertex>, Error> {
        let (all, weights) = ([self.instance.existing(), sites].concat(), self.instance.weights());
        let clients = Vertex::all(weights.len()).filter(|client| weights[client.index()] > 0.0);
        if all.is_empty() {
            return Ok(clients.take(1).collect());
        }
        let nearest = self.surveyor.from_sites.nearest(&all)?;
        self.work += WORK_PER_VISIT * weights.len() as f64;
        let (radius, distance) = (farthest(self.instance, &nearest.distances), |at: Vertex| {
            nearest.distances[at.index()]
        });
        if if self.is_centre() { radius < self.radius } else { radius <= goal.reach } {
            (self.sites, self.radius) = (sites.to_vec(), radius);
            if self.is_centre() {
                self.witnesses.narrow(reach_of(radius));
            }
        }

        let missed: Vec<_> = clients.filter(|&client| distance(client) > goal.reach).collect();
        let mut worst: Vec<Option<Vertex>> = vec![None; all.len()];
        for &client in &missed {
            let far = &mut worst[nearest.owners[client.index()] as usize];
            *far = far.filter(|&far| distance(far) >= distance(client)).or(Some(client));
        }
        let mut chosen: Vec<_> = worst.into_iter().flatten().collect();
        let unreached = missed.iter().filter(|&&client| distance(client).is_infinite()).count();
        let more = chosen.len().max(unreached.min(goal.count));
        chosen.extend(missed.choose_multiple(&mut self.random, more));
        Ok(chosen)
    }
}
