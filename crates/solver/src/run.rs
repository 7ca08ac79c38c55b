//! From the first sites to a solution, by the chosen method.

use std::collections::HashMap;

use flp_graph::{Space, Vertex};

use crate::best_tree::BestTree;
use crate::covering::{Covering, Repair, sites_for_room};
use crate::evaluate::{assign, assigned_by, nearest};
use crate::memory::Memory;
use crate::sampling::add_sites;
use crate::start::{Origin, Start};
use crate::{Error, Instance, Method, Objective, Options, Solution, Stage, Status, Stop};

/// Up to so many places and clients, a proof is as quick as a bound.
const FEW_PLACES: usize = 32;
const FEW_CLIENTS: usize = 1000;

pub(crate) struct Run<'a> {
    space: &'a dyn Space,
    instance: &'a Instance<'a>,
    options: &'a Options,
    stop: Stop<'a>,
}

impl<'a> Run<'a> {
    /// Fails before any work if the input is too large for the method.
    pub(crate) fn new(
        space: &'a dyn Space,
        instance: &'a Instance<'a>,
        options: &'a Options,
        stop: Stop<'a>,
    ) -> Result<Self, Error> {
        if options.method == Method::Exact {
            flp_bound::check_size(instance)?;
        }
        Ok(Self { space, instance, options, stop })
    }

    pub(crate) fn finish(&self, start: Start, memory: &mut Memory) -> Result<Solution, Error> {
        let best = match self.instance.objective() {
            Objective::Centre | Objective::Fewest { .. } => self.cover_all(&start.sites, memory),
            _ => self.lower_sum(&start, memory),
        };
        match best {
            // Where not every site serves every client, no one choice of sites speaks for all.
            Err(error) if error.is_infeasible() && start.origin == Origin::Sampled => {
                Err(Error::NoPackingFound)
            }
            best => best?.with_cut_short((self.stop)()).checked(),
        }
    }

    /// The median and coverage.
    fn lower_sum(&self, start: &Start, memory: &mut Memory) -> Result<Solution, Error> {
        let (method, origin, start) = (self.options.method, start.origin, &start.sites[..]);
        let mut best = match (method, origin) {
            (_, Origin::Core { shift }) => self.polish(start, shift, memory)?,
            (Method::FastMap, _) => self.score(start)?,
            _ if start.len() == 1
                && self.space.is_symmetric()
                && self.instance.is_plain_median()
                && !self.instance.is_capacitated() =>
            {
                let space = &BestTree::new(self.space, self.instance);
                Run { space, ..*self }.refine_once(start, memory)?
            }
            _ => self.refine_once(start, memory)?,
        };
        if method != Method::FastMap {
            best = self.regroup(best, 0)?;
        }
        if best.cost == 0.0 {
            best = best.with_lower_bound(0.0);
        } else if method == Method::Exact || self.options.bound && self.is_quick_to_prove() {
            best = self.prove(best)?;
        } else if self.options.bound {
            best = self.bound(best)?;
        }

        if method == Method::Refined && self.options.time_limit.is_some() {
            for round in 1.. {
                if (self.stop)() || best.status() == Status::Optimal {
                    break;
                }
                let before = best.cost;
                best = self.regroup(best, round)?;
                if best.cost == before {
                    let sites = self.refine(&best.sites, round, &mut Memory::default())?;
                    best = self.better_of(best, &sites)?;
                }
            }
        }
        Ok(best)
    }

    /// The centre and the fewest sites.
    fn cover_all(&self, start: &[Vertex], memory: &mut Memory) -> Result<Solution, Error> {
        let Self { space, instance, options, stop } = *self;
        let (method, earlier) = (options.method, memory.witnesses.take());
        let given = (method == Method::FastMap).then(|| self.score(start)).transpose()?;
        if let Some(given) = given.as_ref().filter(|_| !options.bound) {
            return Ok(given.clone());
        }
        let every_place = method == Method::Exact;
        let mut covering =
            Covering::new(space, instance, start, earlier, every_place, options.seed, stop)?;
        options.report(Stage::Refining);
        covering.improve(0)?;
        let mut bound = None;
        if options.bound || method == Method::Exact {
            options.report(Stage::Bounding);
            bound = Some(covering.lower_bound()?);
        }
        if method == Method::Exact && bound < Some(covering.cost()) {
            options.report(Stage::Proving);
            covering.prove()?;
        }
        let mut best = given.map_or_else(|| self.respect_capacities(&covering, 0), Ok)?;
        for round in (1..).take_while(|_| method == Method::Refined && options.time_limit.is_some())
        {
            let is_bound_by_capacities = best.cost > covering.cost();
            if stop()
                || !is_bound_by_capacities && (covering.is_proven() || bound >= Some(best.cost))
            {
                break;
            }
            options.report(Stage::Refining);
            if !is_bound_by_capacities {
                covering.improve(round)?;
            }
            match self.respect_capacities(&covering, round) {
                Ok(found) if found.cost < best.cost => best = found,
                Err(error) if !error.is_infeasible() => return Err(error),
                _ => {}
            }
        }
        bound = covering.is_proven().then(|| covering.cost()).or(bound);
        if instance.is_count_free() && instance.is_capacitated() {
            bound = bound.map(|bound| bound.max(sites_for_room(instance) as f64));
        }
        memory.witnesses = Some(covering.into_witnesses());
        Ok(bound.into_iter().fold(best, Solution::with_lower_bound))
    }

    /// The solution with the sites of `covering`, or with others if those have too little room.
    fn respect_capacities(&self, covering: &Covering<'_>, round: u32) -> Result<Solution, Error> {
        let Self { space, instance, stop, .. } = *self;
        let (count, seed) = (instance.spec().site_count.unwrap_or(0), self.seed(round));
        let sites = add_sites(space, instance, &covering.sites(), count, seed, stop)?;
        self.options.report(Stage::Assigning);
        if !instance.is_capacitated() {
            return assign(space, instance, &sites);
        }
        let repair = Repair { space, instance, options: self.refinement(round), seed, stop };
        match instance.objective().radius() {
            Some(radius) => repair.fewest(sites, radius),
            None => repair.centre(&sites, covering.cost()),
        }
    }

    /// The median's bound is nearly always tight on such an input, and the others' are not.
    fn is_quick_to_prove(&self) -> bool {
        self.options.method == Method::Refined
            && !self.instance.is_plain_median()
            && self.instance.candidate_count() <= FEW_PLACES
            && self.instance.clients().nth(FEW_CLIENTS).is_none()
    }

    fn bound(&self, best: Solution) -> Result<Solution, Error> {
        self.options.report(Stage::Bounding);
        let Self { space, instance, stop, .. } = *self;
        let progress = |bound: f64| {
            let listener = self.options.gap_progress.as_ref().filter(|_| bound > 0.0);
            listener.inspect(|listener| listener((best.cost / bound - 1.0).max(0.0)));
        };
        let bound =
            flp_bound::best_bound(space, instance, &best.sites, best.cost, stop, &progress)?;
        Ok(bound.into_iter().fold(best, Solution::with_lower_bound))
    }

    fn prove(&self, best: Solution) -> Result<Solution, Error> {
        self.options.report(Stage::Proving);
        let outcome = flp_bound::prove(self.space, self.instance, &best.sites, self.stop)?;
        Ok(self.better_of(best, outcome.sites())?.with_lower_bound(outcome.lower_bound()))
    }

    /// The answer from sites that the core has chosen.
    fn polish(&self, start: &[Vertex], shift: f64, memory: &mut Memory) -> Result<Solution, Error> {
        let Self { space, instance, .. } = *self;
        let before = nearest(space, instance, start)?;
        let (Solution { sites, owners, distances, .. }, options) = (&before, &self.refinement(0));
        let polished =
            flp_refine::polish(space, instance, sites, owners, distances, shift, options)?;
        if !instance.is_capacitated() {
            return self.better_of(before, &polished);
        }
        drop(before);
        match self.score(&polished) {
            // The core splits clients, and so may not see that they do not pack.
            Err(error) if error.is_infeasible() => self.refine_once(start, memory),
            scored => scored,
        }
    }

    /// The refined answer, which costs no more than `start` would.
    fn refine_once(&self, start: &[Vertex], memory: &mut Memory) -> Result<Solution, Error> {
        let refined = self.refine(start, 0, memory)?;
        if !self.instance.is_capacitated() {
            return self.score(&refined);
        }
        // With capacities, refinement judges by an estimate, and may even miss that nothing fits.
        let best = match self.score(&refined) {
            Err(error) if error.is_infeasible() => return self.score(start),
            scored => self.better_of(scored?, start)?,
        };
        if self.instance.has_site_capacities() && !self.instance.is_count_free() {
            return self.better_of(best, &self.instance.roomiest_sites(start));
        }
        Ok(best)
    }

    fn refine(
        &self,
        start: &[Vertex],
        round: u32,
        memory: &mut Memory,
    ) -> Result<Vec<Vertex>, Error> {
        self.options.report(Stage::Refining);
        let is_rough = flp_refine::suits_regrouping(self.instance, start.len());
        let (options, table) = (&self.refinement(round).rough(is_rough), &mut memory.table);
        Ok(flp_refine::improve_with(self.space, self.instance, start, options, table)?)
    }

    /// `best`, improved where the packing of whole clients matters. Its lower bound is kept.
    fn regroup(&self, best: Solution, round: u32) -> Result<Solution, Error> {
        let Self { space, instance, .. } = *self;
        if !flp_refine::suits_regrouping(instance, best.sites.len()) {
            return Ok(best);
        }
        self.options.report(Stage::Refining);
        let (Solution { sites, owners, distances, .. }, options) = (&best, self.refinement(round));
        let Some(groups) =
            flp_refine::regroup(space, instance, sites, owners, distances, &options)?
        else {
            return Ok(best);
        };
        let sites: Vec<_> = groups.iter().map(|group| group.0).collect();
        let pairs = groups.iter().flat_map(|(site, clients)| clients.iter().map(|&it| (it, *site)));
        let site_of: HashMap<_, _> = pairs.collect();
        let found = assigned_by(space, instance, &sites, |client| site_of.get(&client).copied())?;
        let found = match assign(space, instance, &sites) {
            Ok(evaluated) if evaluated.cost <= found.cost => evaluated,
            _ => found,
        };
        Ok(if found.cost < best.cost {
            Solution { lower_bound: best.lower_bound, ..found }
        } else {
            best
        })
    }

    fn seed(&self, round: u32) -> u64 {
        self.options.seed.wrapping_add(u64::from(round) << 32)
    }

    fn refinement(&self, round: u32) -> flp_refine::Options<'a> {
        flp_refine::Options::default().seed(self.seed(round)).extra_effort(round).stop_if(self.stop)
    }

    /// The solution with these sites or, if the clients cannot be packed into them, with the
    /// roomiest there are.
    fn score(&self, sites: &[Vertex]) -> Result<Solution, Error> {
        self.options.report(Stage::Assigning);
        match assign(self.space, self.instance, sites) {
            Err(error)
                if error.is_infeasible()
                    && (self.instance.has_site_capacities() || self.instance.is_count_free()) =>
            {
                assign(self.space, self.instance, &self.instance.roomiest_sites(sites))
            }
            assigned => assigned,
        }
    }

    /// `best`, unless `sites` are feasible and cheaper. Its lower bound is kept.
    fn better_of(&self, best: Solution, sites: &[Vertex]) -> Result<Solution, Error> {
        let found = nearest(self.space, self.instance, sites).and_then(|relaxed| {
            let is_new = relaxed.cost < best.cost && relaxed.sites != best.sites;
            is_new.then(|| relaxed.respect_capacities(self.space, self.instance)).transpose()
        });
        match found {
            Ok(Some(found)) if found.cost < best.cost => Ok(match best.lower_bound {
                Some(bound) => found.with_lower_bound(bound),
                None => found,
            }),
            Err(error) if !error.is_infeasible() => Err(error),
            _ => Ok(best),
        }
    }
}
