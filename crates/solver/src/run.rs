//! From the first sites to a solution, by the chosen method.

use flp_graph::{Space, Vertex};

use crate::best_tree::BestTree;
use crate::covering::{Covering, Repair, sites_for_room};
use crate::evaluate::{assign, nearest};
use crate::memory::Memory;
use crate::sampling::add_sites;
use crate::start::Start;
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
            _ => self.lower_sum(&start.sites, memory),
        };
        match best {
            // Where not every site serves every client, no one choice of sites speaks for all.
            Err(error) if error.is_infeasible() && start.is_sampled => Err(Error::NoPackingFound),
            best => best?.with_cut_short((self.stop)()).checked(),
        }
    }

    /// The median and coverage.
    fn lower_sum(&self, start: &[Vertex], memory: &mut Memory) -> Result<Solution, Error> {
        let method = self.options.method;
        let mut best = match method {
            Method::FastMap => self.score(start)?,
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
                let sites = self.refine(&best.sites, round, &mut Memory::default())?;
                best = self.better_of(best, &sites)?;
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
        Ok(match flp_bound::bound(self.space, self.instance, &best.sites, self.stop)? {
            Some(bound) => best.with_lower_bound(bound.value()),
            None => best,
        })
    }

    fn prove(&self, best: Solution) -> Result<Solution, Error> {
        self.options.report(Stage::Proving);
        let outcome = flp_bound::prove(self.space, self.instance, &best.sites, self.stop)?;
        Ok(self.better_of(best, outcome.sites())?.with_lower_bound(outcome.lower_bound()))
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
        let (options, table) = (&self.refinement(round), &mut memory.table);
        Ok(flp_refine::improve_with(self.space, self.instance, start, options, table)?)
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
