//! The centre and the fewest sites, without regard to capacities. Both ask again and again whether
//! so many sites can cover everybody within a radius: the one lowers the radius, the other the count.

mod attempt;
mod bound;
mod capacities;
mod witnesses;

use flp_graph::{Reach, Space, Vertex};
use flp_model::{Instance, Objective, reach_of};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::evaluate::farthest;
use crate::set_cover::Verdict;
use crate::{Error, Stop};
pub(crate) use capacities::{Repair, sites_for_room};
use witnesses::Surveyor;
pub(crate) use witnesses::Witnesses;

/// The first goal is this share below the best cost. Each failure shrinks the step, and after the
/// last the goal is just below that cost.
const FIRST_STEP: f64 = 0.12;
const STEP_DECAY: f64 = 0.3;
const LAST_STEP: f64 = 0.002;

/// A radius that is lower by less than this share is no better. It is within the rounding of a proof.
const LEAST_GAIN: f64 = 4e-10;

/// So many places per site are considered at first, and at least so many in all.
const PLACES_PER_SITE: usize = 100;
const FEW_PLACES: usize = 6000;

/// After a failure, so many more are drawn around each site, within this share of the radius.
const NEW_PLACES_PER_SITE: usize = 8;
const NEW_PLACES_REACH: f64 = 0.2;

/// Work is counted in pairs read, so that a seed gives one answer on any machine. One descent may do
/// this much, or as much as this many searches of the whole space.
const WORK: f64 = 1.2e9;
const TREES: f64 = 200.0;
const WORK_PER_VISIT: f64 = 40.0;

pub(crate) struct Covering<'a> {
    instance: &'a Instance<'a>,
    surveyor: Surveyor<'a>,
    witnesses: Witnesses,
    /// Whether the witnesses list every place, so that what is impossible for them is so for all.
    has_every_place: bool,
    /// The best new sites, and the radius within which they cover all.
    sites: Vec<Vertex>,
    radius: f64,
    is_proven: bool,
    work: f64,
    random: Random,
    stop: Stop<'a>,
}

/// To cover all with `count` new sites, none farther than `reach`.
#[derive(Clone, Copy, PartialEq)]
struct Goal {
    reach: f64,
    count: usize,
}

impl<'a> Covering<'a> {
    /// `start` must serve every client. The `earlier` witnesses of the same clients and places spare
    /// their searches. A proof needs `every_place`.
    pub(crate) fn new(
        space: &'a dyn Space,
        instance: &'a Instance<'a>,
        start: &[Vertex],
        earlier: Option<Witnesses>,
        every_place: bool,
        seed: u64,
        stop: Stop<'a>,
    ) -> Result<Self, Error> {
        let (surveyor, mut random) = (Surveyor::new(space, instance)?, Random::seed_from_u64(seed));
        let sites: Vec<_> =
            start.iter().copied().filter(|at| surveyor.may_open[at.index()]).collect();
        let radius = farthest(instance, &surveyor.from_sites.nearest(start)?.distances);
        let reach = reach_of(instance.objective().radius().unwrap_or(radius));

        // The start for the fewest sites has about twice too many.
        let expected = if instance.is_count_free() { sites.len() / 2 } else { sites.len() };
        let (mut places, wanted) = (instance.places(), FEW_PLACES.max(PLACES_PER_SITE * expected));
        if !every_place && !space.is_bipartite() && places.len() > 2 * wanted {
            places = places.partial_shuffle(&mut random, wanted).0.to_vec();
            places.sort_unstable();
        }
        let earlier = earlier.filter(|earlier| {
            earlier.reach() >= reach
                && places.len() <= (2 - usize::from(every_place)) * earlier.place_count()
        });
        let witnesses =
            earlier.unwrap_or_else(|| Witnesses::new(space.vertex_count(), places, reach));
        let has_every_place = witnesses.place_count() == instance.candidate_count();
        let (is_proven, work) = (false, 0.0);
        Ok(Self {
            instance,
            surveyor,
            witnesses,
            has_every_place,
            sites,
            radius,
            is_proven,
            work,
            random,
            stop,
        })
    }

    /// The best sites so far, the existing ones first. The centre may need fewer than K.
    pub(crate) fn sites(&self) -> Vec<Vertex> {
        [self.instance.existing(), &self.sites].concat()
    }

    /// Their cost.
    pub(crate) fn cost(&self) -> f64 {
        if self.is_centre() { self.radius } else { self.sites().len() as f64 }
    }

    pub(crate) fn is_proven(&self) -> bool {
        self.is_proven
    }

    pub(crate) fn into_witnesses(self) -> Witnesses {
        self.witnesses
    }

    /// Lowers the cost in steps that shrink. Each `round` after the first is more patient.
    pub(crate) fn improve(&mut self, round: u32) -> Result<(), Error> {
        let effort = f64::from(1 << round.min(6));
        let visits = TREES * self.surveyor.may_open.len() as f64;
        let budget = self.spent() + effort * WORK.max(WORK_PER_VISIT * visits);
        let (mut step, mut failed) = (if round == 0 { FIRST_STEP } else { 2.0 * LAST_STEP }, None);
        while self.spent() < budget && !(self.stop)() {
            let Some(goal) = self.goal(step) else { break };
            // A bold goal is not worth a long search.
            let patience = effort * (LAST_STEP / step).clamp(0.1, 1.0).sqrt();
            let is_last = Some(goal) == self.goal(0.0);
            let key = Goal { reach: self.witnesses.distances_around(goal.reach).0, ..goal };
            if failed != Some(key) || is_last {
                match self.attempt(goal, if is_last { effort } else { patience }, budget, false)? {
                    Verdict::Found(_) => continue,
                    Verdict::Impossible if is_last => self.is_proven = true,
                    _ => self.add_places_near_sites(goal.reach)?,
                }
            }
            if is_last {
                break;
            }
            step = if step < LAST_STEP { 0.0 } else { STEP_DECAY * step };
            failed = Some(key);
        }
        Ok(())
    }

    /// Goes on until nothing better is possible, or it is stopped.
    pub(crate) fn prove(&mut self) -> Result<(), Error> {
        while let Some(goal) = self.goal(0.0) {
            match self.attempt(goal, 0.25, f64::INFINITY, true)? {
                Verdict::Found(_) => {}
                Verdict::Impossible => self.is_proven = true,
                Verdict::Unknown => break,
            }
        }
        Ok(())
    }

    fn is_centre(&self) -> bool {
        self.instance.objective() == Objective::Centre
    }

    fn spent(&self) -> f64 {
        self.work + WORK_PER_VISIT * self.witnesses.visits as f64 / 2.0
    }

    /// A goal this share below the best cost; `None` if that cost is known to be the least.
    fn goal(&mut self, step: f64) -> Option<Goal> {
        let goal = if self.is_centre() {
            let (floor, nearer) = (self.witnesses.floor(), self.radius * (1.0 - LEAST_GAIN));
            let count = self.instance.site_count() - self.instance.existing().len();
            let reach = reach_of((self.radius * (1.0 - step)).max(floor).min(nearer));
            (floor < nearer && count > 0).then_some(Goal { reach, count })
        } else {
            let fewer = ((step * self.sites.len() as f64) as usize).max(1);
            let count = self.sites.len().checked_sub(fewer);
            count.map(|count| Goal { reach: self.instance.objective().reach(), count })
        };
        self.is_proven |= goal.is_none();
        goal.filter(|_| !self.is_proven)
    }

    /// Where only some places are considered, lets the sites move in smaller steps.
    fn add_places_near_sites(&mut self, reach: f64) -> Result<(), Error> {
        let mut places = Vec::new();
        for &site in self.sites.iter().filter(|_| !self.has_every_place) {
            let near = Reach::radius(NEW_PLACES_REACH * reach);
            let mut found = self.surveyor.from_sites.within(site, near, <[_]>::to_vec)?;
            found.retain(|(place, _)| self.surveyor.may_open[place.index()]);
            let drawn = found.choose_multiple(&mut self.random, NEW_PLACES_PER_SITE);
            places.extend(drawn.map(|&(place, _)| place));
        }
        self.witnesses.add_places(&self.surveyor, places)
    }
}
