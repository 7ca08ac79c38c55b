//! From the FastMap sites to a solution, by the chosen method.

use flp_graph::{Space, Vertex};
use flp_refine::Model;

use crate::best_tree::BestTree;
use crate::evaluate::{assign, nearest};
use crate::{Error, Instance, Method, Options, Solution, Stage, Status, Stop};

pub(crate) struct Run<'a> {
    pub(crate) space: &'a dyn Space,
    pub(crate) instance: &'a Instance<'a>,
    pub(crate) options: &'a Options,
    pub(crate) stop: Stop<'a>,
}

impl Run<'_> {
    pub(crate) fn finish(&self, start: Vec<Vertex>) -> Result<Solution, Error> {
        let method = self.options.method;
        let mut best = match method {
            Method::FastMap => self.score(&start)?,
            _ if start.len() == 1 => {
                let space = &BestTree::new(self.space, self.instance);
                Run { space, ..*self }.refine_once(&start)?
            }
            _ => self.refine_once(&start)?,
        };
        if best.cost == 0.0 {
            best = best.with_lower_bound(0.0);
        } else if method == Method::Exact {
            best = self.prove(best)?;
        } else if self.options.bound {
            best = self.bound(best)?;
        }

        if method == Method::Refined && self.options.time_limit.is_some() {
            for round in 1.. {
                if (self.stop)() || best.status() == Status::Optimal {
                    break;
                }
                let sites = self.refine(&best.sites, round)?;
                best = self.better_of(best, &sites)?;
            }
        }
        Ok(best.with_cut_short((self.stop)()))
    }

    /// The refined answer, which costs no more than `start` would.
    fn refine_once(&self, start: &[Vertex]) -> Result<Solution, Error> {
        let refined = self.refine(start, 0)?;
        if !self.instance.is_capacitated() {
            return self.score(&refined);
        }
        // With capacities, refinement judges by an estimate, and may even miss that nothing fits.
        let best = match self.score(&refined) {
            Err(error) if error.is_infeasible() => return self.score(start),
            scored => self.better_of(scored?, start)?,
        };
        if self.instance.has_site_capacities() {
            return self.better_of(best, &self.instance.roomiest_sites(start));
        }
        Ok(best)
    }

    fn refine(&self, start: &[Vertex], round: u32) -> Result<Vec<Vertex>, Error> {
        self.options.report(Stage::Refining);
        let instance = self.instance;
        let capacity = |site| instance.capacity(site);
        let mut model = Model::new(instance.weights()).existing(instance.existing());
        if let Some(candidates) = instance.candidates() {
            model = model.candidates(candidates);
        }
        if instance.is_capacitated() {
            model = model.capacities(instance.demands(), &capacity);
        }
        let seed = self.options.seed.wrapping_add(u64::from(round) << 32);
        let options =
            flp_refine::Options::default().seed(seed).extra_effort(round).stop_if(self.stop);
        Ok(flp_refine::refine(self.space, &model, start, &options)?)
    }

    /// The solution with these sites or, if the clients cannot be packed into them, with the
    /// roomiest there are.
    fn score(&self, sites: &[Vertex]) -> Result<Solution, Error> {
        self.options.report(Stage::Assigning);
        match assign(self.space, self.instance, sites) {
            Err(error) if error.is_infeasible() && self.instance.has_site_capacities() => {
                assign(self.space, self.instance, &self.instance.roomiest_sites(sites))
            }
            assigned => assigned,
        }
    }

    /// `best`, unless `sites` are feasible and cheaper. Its lower bound is kept.
    pub(crate) fn better_of(&self, best: Solution, sites: &[Vertex]) -> Result<Solution, Error> {
        let relaxed = nearest(self.space, self.instance, sites)?;
        if relaxed.cost >= best.cost || relaxed.sites == best.sites {
            return Ok(best);
        }
        match relaxed.respect_capacities(self.space, self.instance) {
            Ok(found) if found.cost < best.cost => Ok(match best.lower_bound {
                Some(bound) => found.with_lower_bound(bound),
                None => found,
            }),
            Err(error) if !error.is_infeasible() => Err(error),
            _ => Ok(best),
        }
    }
}
